import path from 'node:path';
import { foldName, isJunkName } from '../../../api/index';

/** The `places` are spelled by `asFolder`. */
export function affectsAny(places: string[], fsPath: string): boolean {
  const file = toPathPrefix(fsPath);
  return places.some((place) =>
    file.startsWith(place)
      ? !file.slice(place.length).split(path.sep).some(isJunkName)
      : // Deleting or moving a folder is one event, for that folder alone.
        place.startsWith(file),
  );
}

/** A spelling in which one path lies in another just if it starts with it. */
export function toPathPrefix(file: string): string {
  return foldName(path.join(file, path.sep));
}

import path from 'node:path';
import { foldName, isJunkName } from '../../../api/text';

/** The `prefixes` come from `toPathPrefix`. */
export function affectsAny(prefixes: string[], fsPath: string): boolean {
  const file = toPathPrefix(fsPath);
  return prefixes.some((prefix) =>
    file.startsWith(prefix)
      ? !file.slice(prefix.length).split(path.sep).some(isJunkName)
      : // Deleting or moving a folder is one event, for that folder alone.
        prefix.startsWith(file),
  );
}

/** A spelling in which one path lies in another just if it starts with it. */
export function toPathPrefix(file: string): string {
  return foldName(path.join(file, path.sep));
}

import path from 'node:path';
import { relativeIfInside, withForwardSlashes } from '../base/paths';

/*
 * A user-wide path is spelled as on a machine where nothing is moved, such as `~/.claude/skills`.
 * A lock that holds it then fits every machine.
 */

/** Stands for the folder of VS Code's profile, which each system keeps elsewhere. */
export const editorProfile = '<vscode>';

/** Where those paths lead on this machine. */
export interface UserLocations {
  home: string;
  /** The folders and files that are not at their usual place in the home folder, by their usual paths. */
  moved: Record<string, string>;
}

export function isUserPath(file: string): boolean {
  return /^(~|<vscode>)(\/|$)/.test(file);
}

/** The absolute path, without following any link. */
export function locateUserPath(file: string, { home, moved }: UserLocations): string {
  const [start = '~'] = Object.keys(moved)
    .filter((each) => `${file}/`.startsWith(`${each}/`))
    .sort((left, right) => right.length - left.length);
  return path.join(moved[start] ?? home, file.slice(start.length));
}

/** As a person would write it on this machine: from `~` if it lies in the home folder. */
export function spellUserPath(file: string, locations: UserLocations): string {
  const absolute = locateUserPath(file, locations);
  const inside = relativeIfInside(locations.home, absolute);
  return inside === undefined ? withForwardSlashes(absolute) : `~/${inside}`;
}

import { posix } from 'node:path';
import { limits } from '../base/limits';
import { folderOf } from '../base/paths';
import type { Scope } from '../base/scope';
import { escapeRegExp } from '../base/text/textFormat';
import type { Kind } from '../catalog/kinds';
import {
  allLocations,
  isInScope,
  rootOf,
  sharedFilesIn,
  type PlacedLocation,
} from './assistantPaths';
import { defaultRuntimeDirectory, inRuntimeDirectory } from './location';

/** A folder in which the user may keep resources. The first group of `pattern` is a resource's name. */
export interface ScannedFolder {
  folder: string;
  kind: Kind;
  pattern: RegExp;
  /** How many levels of folders below it are read. */
  depth: number;
  defaultScope?: string;
}

const scanned = new Map(
  allLocations.flatMap(toScannedFolder).map((each) => [each.folder + each.kind, each]),
);

function toScannedFolder(row: PlacedLocation): ScannedFolder | [] {
  const { kind, container, fileName, namePattern, isRecursive, isListedWhole, defaultScope } = row;
  const { path } = row;
  if (isListedWhole) {
    const pattern = new RegExp(`^(${escapeRegExp(posix.basename(path, '.md'))})\\.md$`);
    return { folder: folderOf(path), kind, pattern, depth: 0, defaultScope };
  }
  if (fileName === undefined) return [];
  const pattern =
    namePattern ?? new RegExp(`([^/]+)${escapeRegExp(fileName.replace(/.*\}/, ''))}$`, 'i');
  // Whatever we put into a folder of skills, the user's own there are skills.
  if (container === 'folder') return { folder: path, kind: 'skill', pattern, depth: 1 };
  const depth = isRecursive ? limits.catalogDepth : 0;
  return { folder: path, kind, pattern, depth, defaultScope };
}

/** The runtime directory's come first, since the first name of a linked file counts. */
export function scannedFolders(runtimeDirectory: string, scope: Scope): ScannedFolder[] {
  const all = [...scanned.values()].filter(({ folder }) => isInScope(folder, scope));
  const inDefault = all.filter(({ folder }) => rootOf(folder) === defaultRuntimeDirectory);
  const inRuntime = [...new Set([runtimeDirectory, defaultRuntimeDirectory])].flatMap((root) =>
    inDefault.map((each) => ({ ...each, folder: inRuntimeDirectory(each.folder, root) })),
  );
  return [...inRuntime, ...all.filter((each) => !inDefault.includes(each))];
}

/** The folders and files in which a personal resource can appear. */
export function personalPaths(
  { runtimeDirectory }: { runtimeDirectory: string },
  scope: Scope = 'project',
): string[] {
  const folders = scannedFolders(runtimeDirectory, scope).map(({ folder }) => folder);
  return [...folders, ...sharedFilesIn(scope)];
}

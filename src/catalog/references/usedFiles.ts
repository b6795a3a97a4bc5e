import { stringNodesIn } from '../../base/json/jsonStrings';
import { parseJsonTree } from '../../base/json/parseJson';
import { baseNameOf, folderOf } from '../../base/paths';
import { tryOrUndefined } from '../../base/problem';
import type { Kind } from '../kinds';
import { findCommandPaths } from './commandPaths';
import { pathFrom, type FileTree } from './fileTree';
import { pluginFiles, pluginFolderOf, pluginRootOf } from './pluginTree';
import { findPathReferences } from './textReferences';
import { packageFileOf, scriptEnding, traceFiles } from './traceFiles';

/**
 * Every file that a resource may need as a support file in some workspace, and perhaps a few more.
 * A remote catalog must supply these. Call the result again once more of the tree can be read.
 */
export function usedFiles(
  tree: FileTree,
  kind: Kind,
  main: string,
  companions: string[],
): () => string[] {
  const isCommand = kind === 'hook' || kind === 'mcp';
  const texts = kind === 'skill' ? [main, ...companions.filter(mayRefer)] : [main];
  const named = isCommand
    ? namedByCommands(tree, main)
    : texts.flatMap((file) => findPathReferences(tree, file, tree.textOf(file) ?? ''));
  const starts = [...named.map(({ path }) => path), ...(isCommand ? companions : [])].filter(
    (path) => tree.has(path),
  );
  const plugin = isCommand ? pluginFolderOf(tree, main) : undefined;
  const startsHere = starts.length > 0 || /"cwd"/.test(tree.textOf(main) ?? '');
  const roots = new Set([...named.map(({ root }) => root), startsHere ? plugin : undefined]);
  if (isCommand && tree.textOf(main)?.includes('PLUGIN_ROOT')) roots.add(pluginRootOf(tree, main));
  const trees = [...roots].flatMap((root) =>
    root === undefined ? [] : (pluginFiles(tree, root) ?? []),
  );
  const packageFile = companions.some((file) => /\.js$/i.test(file))
    ? packageFileOf(tree, main)
    : undefined;
  return () => [...trees, ...traceFiles(tree, starts).files, ...(packageFile ? [packageFile] : [])];
}

/** A skill's documents and scripts, as opposed to its data. */
export function mayRefer(file: string): boolean {
  return /\.md$/i.test(file) || scriptEnding.test(file) || !baseNameOf(file).includes('.');
}

/** The files beside a script that a command's words name: it may start the one that it is given. */
export function namedNeighbours(tree: FileTree, scripts: string[], commands: string[]): string[] {
  const words = new Set(commands.flatMap((command) => command.match(/[\w.-]+/g) ?? []));
  return [...new Set(scripts.map(folderOf))]
    .flatMap((folder) => [...words].flatMap((word) => pathFrom(folder, word) ?? []))
    .filter((path) => tree.hasFile(path) && !/\.(json|md)$/i.test(path));
}

function namedByCommands(tree: FileTree, file: string): { path: string; root?: string }[] {
  const root = tryOrUndefined(() => parseJsonTree(tree.textOf(file) ?? '', file));
  const values = stringNodesIn(root).map(({ value }) => String(value));
  const named = values.flatMap((value) => findCommandPaths(tree, file, value, true));
  const neighbours = namedNeighbours(tree, [file, ...named.map(({ path }) => path)], values);
  return [...named, ...neighbours.map((path) => ({ path }))];
}

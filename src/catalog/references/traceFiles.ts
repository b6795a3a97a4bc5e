import { posix } from 'node:path';
import { limits } from '../../base/limits';
import { baseNameOf, folderOf } from '../../base/paths';
import { findFileLinks, maskBlocks, maskInlineCode } from '../../base/text/markdownText';
import { isCommonFile } from '../classify';
import { foldersAbove, pathFrom, type FileTree } from './fileTree';
import { autoLoadedPath } from './pluginTree';

export const scriptEnding = /\.(sh|bash|zsh|ps1|psm1|cmd|bat|py|rb|pl|php|lua|[cm]?[jt]s)$/i;

const markdownEnding = /\.mdc?$/i;
/** These may hold secrets, or git would obey them. A script that names one means the user's own. */
const privateFile = /(^|\/)(\.git\w+|\.env(\.local)?)$/i;
/** What an import may leave out. */
export const impliedEndings = [
  '.js',
  '.mjs',
  '.cjs',
  '.ts',
  '.json',
  '.rb',
  '/index.js',
  '/index.ts',
];
const pathLike = /[\p{L}\p{N}_.@/\\-]{1,300}/gu;
const pythonImport = /^[ \t]*(?:from[ \t]+([\w.]+)[ \t]+)?import[ \t]+\(?([\w., \t]+)/gm;

/**
 * These files and folders, with all that they link to, import, read or start, nearest first. Any
 * word of a script that names a neighbour counts, so that no language has to be parsed.
 */
export function traceFiles(
  tree: FileTree,
  starts: Iterable<string>,
): { files: Set<string>; isCut: boolean; heldBack: Set<string> } {
  /** What a script names, and assistants would load. At the catalog's top, it means the user's own. */
  const heldBack = new Set<string>();
  const files = new Set([...starts].flatMap((path) => filesAt(tree, path)));
  const most = Math.min(files.size + limits.tracedFiles, limits.skillFiles);
  // Source code that a document links to is there to be read, and needs nothing that it imports.
  const onlyLinked = new Set<string>();
  for (const file of files) {
    if (onlyLinked.has(file) && !markdownEnding.test(file)) continue;
    for (const next of neighboursOf(tree, file).flatMap((path) => filesAt(tree, path))) {
      const isDocument = markdownEnding.test(file);
      if (files.has(next)) continue;
      if (autoLoadedPath.test(posix.relative(folderOf(file), next))) {
        if (!isDocument && autoLoadedPath.test(baseNameOf(next)) && folderOf(next).length > 1)
          heldBack.add(next);
        continue;
      }
      if (files.size >= most) return { files, isCut: true, heldBack };
      files.add(next);
      if (isDocument) onlyLinked.add(next);
    }
  }
  return { files, isCut: false, heldBack };
}

/** The `package.json` that decides whether Node takes this file for a module. */
export function packageFileOf(tree: FileTree, file: string): string | undefined {
  return foldersAbove(file)
    .map((folder) => posix.join(folder, 'package.json'))
    .find((each) => tree.hasFile(each));
}

/** A folder that is too large to be meant whole stands for nothing. */
export function filesAt(tree: FileTree, path: string): string[] {
  if (tree.hasFile(path)) return privateFile.test(path) ? [] : [path];
  const below = tree.filesBelow(path);
  if (below.length > limits.namedFolderFiles) return [];
  return below.filter(
    (file) => !privateFile.test(file) && !autoLoadedPath.test(posix.relative(path, file)),
  );
}

function neighboursOf(tree: FileTree, file: string): string[] {
  const isMarkdown = markdownEnding.test(file);
  if (!isMarkdown && !scriptEnding.test(file) && baseNameOf(file).includes('.')) return [];
  const text = tree.textOf(file) ?? '';
  const folder = folderOf(file);
  if (isMarkdown) {
    const isFile = (target: string): boolean => tree.has(pathFrom(folder, target) ?? '..');
    const links = text.includes(']')
      ? findFileLinks(text, maskInlineCode(maskBlocks(text, 0)), isFile)
      : [];
    return [...links].flatMap(({ target }) => pathFrom(folder, target) ?? []);
  }
  const modules = /\.py$/i.test(file) ? pythonModules(text) : [];
  const named = [...new Set([...(text.match(pathLike) ?? []), ...modules])];
  const packageFile = /\.[jt]s$/i.test(file) ? packageFileOf(tree, file) : undefined;
  return [...named.flatMap((word) => namedBy(tree, folder, word)), packageFile ?? []].flat();
}

function namedBy(tree: FileTree, folder: string, word: string): string[] {
  const written = word.replaceAll('\\', '/');
  // What stands before the first slash is often a variable for the script's folder, or its parent.
  const rest = written.slice(written.indexOf('/') + 1);
  const isPath = rest !== written;
  const places = [
    pathFrom(folder, written),
    ...(isPath ? [pathFrom(folder, rest), pathFrom(folderOf(folder), rest)] : []),
  ].filter((path) => path !== undefined);
  const endings = written.startsWith('.') ? ['', ...impliedEndings] : [''];
  const file = places
    .flatMap((path) => endings.map((ending) => path + ending))
    .find((path) => tree.hasFile(path) && (written.startsWith('./') || !isCommonFile(path)));
  if (file !== undefined) return [file];
  if (/^(tests?|docs|src)$/.test(written)) return [];
  // A folder that holds the script itself would bring everything.
  return places.filter((path) => path !== '.' && !`${folder}/`.startsWith(`${path}/`)).slice(0, 2);
}

/** The files that its imports can stand for, from the script's folder. */
function pythonModules(text: string): string[] {
  const asPath = (name: string): string =>
    name.replace(/^(\.*)(.*)/, (_all, dots: string, rest: string) =>
      posix.join('../'.repeat(Math.max(dots.length - 1, 0)), rest.replaceAll('.', '/')),
    );
  return [...text.matchAll(pythonImport)].flatMap(([, from = '', names = '']) => {
    const modules = (names.match(/[\w.]+/g) ?? []).map((name) =>
      posix.join(asPath(from), asPath(name)),
    );
    return [asPath(from), ...modules].flatMap((path) => [`./${path}.py`, `./${path}/__init__.py`]);
  });
}

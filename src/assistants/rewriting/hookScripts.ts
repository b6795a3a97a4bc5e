import { posix } from 'node:path';
import type { Node } from 'jsonc-parser';
import { spanOfMatch } from '../../base/text/lines';
import type { CatalogResource } from '../../catalog/catalog';
import { pathWordPattern, type HookCommand } from '../../catalog/formats/hookFormat';
import {
  findCommandPaths,
  hookPathNodes,
  namesRootFolder,
  readsRootInline,
  type CommandPath,
} from '../../catalog/references/commandPaths';
import { pluginFolderOf, pluginRootOf } from '../../catalog/references/pluginTree';
import { withoutOverlaps } from '../../catalog/references/textReferences';
import { traceFiles } from '../../catalog/references/traceFiles';
import { namedNeighbours } from '../../catalog/references/usedFiles';
import { ownScriptFolder } from '../codecs/hookCodecs';
import { isFromValue, notInCatalog, type RewriteContext } from './rewriteContext';
import { SupportNeeds, supportPathOf } from './supportNeeds';

/** Which scripts a hook's commands name, and where those go. */
export interface HookScripts {
  /** By the string node of a command, an argument or a working folder. */
  named: Map<Node, (CommandPath & { destination: string })[]>;
  /** They go among the support files, since the hook's own folder would not give them all they use. */
  isInSupport: boolean;
  /** The workspace's copy of the plugin's root, if a script reads the variable for it. */
  exportedRoot?: string;
  readsProjectVariable: boolean;
}

export function placeHookScripts(context: RewriteContext, commands: HookCommand[]): HookScripts {
  const { input, destination, contents, needs } = context;
  const { resource: hook, options } = input;
  const { tree } = contents;
  const file = hook.main.catalogPath;
  // The scripts of an imported hook stay where its commands name them, for all its copies.
  if (options.pinned?.some(({ scripts }) => scripts)) {
    const own = new SupportNeeds();
    for (const { catalogPath } of hook.companions) own.paths.add(catalogPath);
    const readsProjectVariable = own.readsVariable(tree, 'CLAUDE_PROJECT_DIR');
    return { named: new Map(), isInSupport: true, readsProjectVariable };
  }
  const found = new Map(commands.flatMap((each) => pathsOf(context, each)));
  const all = [...found.values()].flat();
  const own = new Map(hook.companions.map(({ catalogPath, path }) => [catalogPath, path]));
  const wanted = options.isVerbatim ? new SupportNeeds() : needsOf(context, all, commands);
  const traced = wanted.roots.size > 0 ? [] : [...traceFiles(tree, wanted.paths).files];
  const keepsLayout = (path: string): boolean =>
    traced.length === 1 || path.endsWith(`/${own.get(path)}`);
  const isInSupport =
    wanted.roots.size > 0 ||
    // No variable moves that folder, so a command can name it alike on every machine.
    (options.scope === 'user' && traced.length > 0) ||
    traced.some((path) => path !== file && !(own.has(path) && keepsLayout(path)));
  if (isInSupport) needs.add(wanted);
  const folder = ownScriptFolder(destination, input);
  const named = new Map(
    [...found].map(([node, paths]) => [
      node,
      paths.flatMap((each) => {
        const written = String(node.value).slice(each.start, each.end);
        const inOwnFolder = hook.scriptWords?.get(written) ?? own.get(each.path);
        if (!tree.has(each.path)) needs.report('hook-script-missing', file, written, notInCatalog);
        if (isInSupport && (tree.has(each.path) || each.root !== undefined) && each.path !== '..')
          return { ...each, destination: supportPathOf(input, each.path) };
        return inOwnFolder === undefined
          ? []
          : { ...each, destination: posix.join(folder, inOwnFolder) };
      }),
    ]),
  );
  const [root] = wanted.roots;
  const isRootRead =
    root !== undefined &&
    (linesOf(commands).some(readsRootInline) || wanted.readsVariable(tree, 'PLUGIN_ROOT'));
  return {
    named,
    isInSupport,
    exportedRoot: isRootRead ? supportPathOf(input, root) : undefined,
    readsProjectVariable: wanted.readsVariable(tree, 'CLAUDE_PROJECT_DIR'),
  };
}

function pathsOf(context: RewriteContext, command: HookCommand): [Node, CommandPath[]][] {
  const { resource: hook, options } = context.input;
  const { tree } = context.contents;
  const found = hookPathNodes(command).map(([node, isOneWord]): [Node, CommandPath[]] => {
    const text = String(node.value);
    const general = options.isVerbatim
      ? []
      : findCommandPaths(tree, hook.main.catalogPath, text, isOneWord);
    const held = general.filter(({ path }) => tree.has(path));
    const paths = withoutOverlaps([...held, ...ownScripts(hook, text), ...general]);
    return [node, paths.filter(({ start, end }) => !isFromValue(context, text.slice(start, end)))];
  });
  const inCommand = found.flatMap(([node, paths]) => (node === command.cwd ? [] : paths));
  if (!namesRootFolder(tree, inCommand)) return found;
  return found.map(([node, paths]) => [node, paths.filter(({ isRooted }) => isRooted)]);
}

function linesOf(commands: HookCommand[]): string[] {
  return commands.flatMap(({ command, args }) =>
    [command, ...args].map(({ value }) => String(value)),
  );
}

/** The words that discovery has matched with the hook's own files. */
function ownScripts(hook: CatalogResource, text: string): CommandPath[] {
  return [...text.matchAll(pathWordPattern)].flatMap((match) => {
    const script = hook.scriptWords?.get(match[0]);
    if (script === undefined) return [];
    const companion = hook.companions.find(({ path }) => path === script);
    const folder =
      hook.path === hook.main.catalogPath ? hook.path.replace(/\.json$/i, '') : hook.path;
    return {
      ...spanOfMatch(match),
      path: companion?.catalogPath ?? posix.join(folder, script).replace(/\/$/, ''),
    };
  });
}

function needsOf(
  { input: { resource: hook }, contents: { tree } }: RewriteContext,
  named: CommandPath[],
  commands: HookCommand[],
): SupportNeeds {
  const needs = new SupportNeeds();
  for (const { path, root } of named.filter((each) => tree.has(each.path))) {
    needs.paths.add(path);
    if (root !== undefined) needs.roots.add(root);
  }
  const lines = linesOf(commands);
  if (lines.some(readsRootInline)) needs.roots.add(pluginRootOf(tree, hook.main.catalogPath));
  for (const path of namedNeighbours(tree, [...needs.paths], lines)) needs.paths.add(path);
  if (needs.roots.size > 0) return needs;
  for (const { catalogPath } of hook.companions) needs.paths.add(catalogPath);
  const plugin = pluginFolderOf(tree, hook.main.catalogPath);
  if (plugin !== undefined && needs.readsVariable(tree, 'PLUGIN_ROOT')) needs.roots.add(plugin);
  return needs;
}

import { posix } from 'node:path';
import { findNodeAtLocation, type Node } from 'jsonc-parser';
import { appendJsonItems, removeJsonItems, replaceNodeText } from '../../base/json/jsonEdits';
import { editsInString, keyOf, stringNodesIn } from '../../base/json/jsonStrings';
import { parseJsonTree, propertyNode } from '../../base/json/parseJson';
import { spanOfMatch, type TextEdit } from '../../base/text/lines';
import {
  findCommandPaths,
  namesRootFolder,
  readsRootInline,
  serverPathKeys,
  type CommandPath,
} from '../../catalog/references/commandPaths';
import { pathFrom } from '../../catalog/references/fileTree';
import { pluginRootOf } from '../../catalog/references/pluginTree';
import { withoutOverlaps } from '../../catalog/references/textReferences';
import { projectVariable } from '../../catalog/references/variables';
import { readersOf } from '../assistantPaths';
import { formatAssistantTitles } from '../assistantRegistry';
import {
  isFromValue,
  noteLoaderVariables,
  notInCatalog,
  type RewriteContext,
} from './rewriteContext';
import { withForwardSlashes } from '../../base/paths';
import type { RenderInput } from '../renderInput';
import { locateUserPath } from '../userPaths';
import { supportPathOf } from './supportNeeds';

/** The codecs turn this into each assistant's own spelling. */
const workspaceFolder = '${workspaceFolder}';

/** Points the commands of a file's servers at their programs among the support files. */
export function rewriteServers(context: RewriteContext): TextEdit[] {
  const { text, servers, resource } = context.input;
  const root = parseJsonTree(text, resource.main.location);
  const nodes = servers.paths
    .filter((_path, index) => servers.entries[index]?.section === 'servers')
    .flatMap((path) => (root && findNodeAtLocation(root, path)) ?? []);
  return nodes.flatMap((server) => {
    noteLoaderVariables(
      context,
      resource.main.catalogPath,
      text.slice(server.offset, server.offset + server.length),
    );
    return rewriteServer(context, server);
  });
}

function rewriteServer(context: RewriteContext, server: Node): TextEdit[] {
  const { input, destination, contents, needs } = context;
  const { text, resource } = input;
  const cwd = propertyNode(server, 'cwd');
  const nodes = serverPathKeys.flatMap((key) => stringNodesIn(propertyNode(server, key)));
  const found = nodes.map((node) => [node, pathsIn(context, node)] as const);
  const inCommand = found.flatMap(([node, paths]) => (keyOf(node) === 'args' ? paths : []));
  const isMoved = namesRootFolder(contents.tree, inCommand);
  const named = new Map(
    found.map(([node, paths]) => [node, paths.filter(({ isRooted }) => isRooted ?? !isMoved)]),
  );
  const all = [...named.values()].flat();
  const start = cwd && workingFolderOf(context, cwd, all);
  // Paths start at the working folder only where every reader starts the server there.
  const ignoring = readersOf(
    destination.file,
    'mcp',
    input.options.assistants,
    (row) => row.ignoresCwd,
  );
  const keepsStart = start !== undefined && (ignoring.length === 0 || all.length === 0);
  const spell = (path: string): string =>
    keepsStart
      ? `./${posix.relative(`/${start.path}`, `/${path}`)}`.replace(/\/$/, '')
      : installedPath(input, path);
  for (const { path, root } of [...all, ...(start ? [start] : [])]) {
    needs.paths.add(path);
    if (root !== undefined) needs.roots.add(root);
  }
  const edits = [...named].flatMap(([node, paths]) => {
    if (keyOf(node) === 'command' && paths[0]?.start === 0) needs.started.add(paths[0].path);
    const value = String(node.value);
    const variables = [...value.matchAll(new RegExp(projectVariable, 'g'))].map((match) => ({
      ...spanOfMatch(match),
      text: workspaceFolder,
    }));
    const own = paths.map(({ start, end, path }) => ({ start, end, text: spell(path) }));
    return editsInString(text, node, withoutOverlaps([...own, ...variables]));
  });
  const isReadInline = nodes.some(({ value }) => readsRootInline(String(value)));
  const root =
    start?.root ??
    all.find((each) => each.root !== undefined)?.root ??
    (isReadInline ? pluginRootOf(contents.tree, resource.main.catalogPath) : undefined);
  if (root !== undefined) needs.roots.add(root);
  const env = propertyNode(server, 'env');
  const key = resource.vendor === 'cursor' ? 'CURSOR_PLUGIN_ROOT' : 'CLAUDE_PLUGIN_ROOT';
  const items = (resource.vendor === 'codex' ? [key, 'PLUGIN_ROOT'] : [key])
    .filter((each) => !propertyNode(env, each))
    .flatMap((each) =>
      root !== undefined &&
      propertyNode(server, 'command') &&
      (isReadInline || needs.readsVariable(contents.tree, 'PLUGIN_ROOT'))
        ? { key: each, value: spell(root) }
        : [],
    );
  const variables = Object.fromEntries(items.map((each) => [each.key, each.value]));
  const isDropped = start !== undefined && !keepsStart;
  if (isDropped) {
    const reason = `as its working folder, but ${formatAssistantTitles(ignoring)} would not start it there, so in ${destination.file} it starts in the workspace`;
    needs.report('conversion-loss', resource.main.catalogPath, String(cwd?.value), reason);
  }
  if (env?.type === 'object') edits.push(...appendJsonItems(text, env, items));
  // In the place of the dropped key, since two edits must not both touch the last comma.
  if (isDropped && cwd?.parent && !env && items.length > 0)
    return [...edits, replaceNodeText(cwd.parent, `"env": ${JSON.stringify(variables)}`)];
  if (!env && items.length > 0)
    edits.push(...appendJsonItems(text, server, [{ key: 'env', value: variables }]));
  if (isDropped && cwd?.parent) edits.push(...removeJsonItems(text, server, new Set([cwd.parent])));
  else if (cwd && start)
    edits.push(replaceNodeText(cwd, JSON.stringify(installedPath(input, start.path))));
  return edits;
}

/** No variable for the home folder works in every assistant, so a user's server gets a whole path. */
function installedPath(input: RenderInput, path: string): string {
  const file = supportPathOf(input, path);
  const { userLocations } = input.options;
  return userLocations
    ? withForwardSlashes(locateUserPath(file, userLocations))
    : `${workspaceFolder}/${file}`;
}

/** What the catalog lacks is reported, and still pointed at its plugin's copy: the server may make it. */
function pathsIn(context: RewriteContext, node: Node): CommandPath[] {
  const { input, contents, needs } = context;
  const file = input.resource.main.catalogPath;
  const value = String(node.value);
  return findCommandPaths(contents.tree, file, value, true).filter(({ start, end, path, root }) => {
    const written = value.slice(start, end);
    if (isFromValue(context, written)) return false;
    if (!contents.tree.has(path)) needs.report('plugin-root', file, written, notInCatalog);
    // A catalog that lies in the workspace has its own files where its paths say.
    if (root === undefined)
      return contents.tree.has(path) && input.options.residentAt === undefined;
    return path !== '..';
  });
}

/** Present if it lies in the plugin. Codex takes a relative one from the plugin's root. */
function workingFolderOf(
  context: RewriteContext,
  cwd: Node,
  named: CommandPath[],
): CommandPath | undefined {
  const { resource } = context.input;
  const { tree } = context.contents;
  const [rooted] = pathsIn(context, cwd);
  if (rooted?.root !== undefined) return rooted;
  const isPlugins = named.some(({ root }) => root !== undefined) || resource.vendor === 'codex';
  if (!isPlugins || !resource.plugins || !/^\.(\/|$)/.test(String(cwd.value))) return undefined;
  const root = pluginRootOf(tree, resource.main.catalogPath);
  const path = pathFrom(root, String(cwd.value));
  return path !== undefined && tree.has(path) ? { start: 0, end: 0, path, root } : undefined;
}

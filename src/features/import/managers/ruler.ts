import { posix } from 'node:path';
import { asRecord, asText, asTextList, type JsonObject } from '../../../base/jsonValues';
import { limits } from '../../../base/limits';
import { isBelow, pathBelow, slugOf } from '../../../base/paths';
import { copyFinder } from './installedCopies';
import type { ManagerFiles } from './managerFiles';
import type { ManagerSetup } from './managerSetup';
import {
  markdownFilesBelow,
  ownRule,
  ownSkills,
  readMarkdown,
  stemOf,
  type OwnContent,
} from './ownResources';
import { addOwnServers } from './ownServers';
import { assistantOfTarget, SetupBuilder } from './setupBuilder';

const usualOutputs = ['AGENTS.md', 'CLAUDE.md', 'GEMINI.md', '.github/copilot-instructions.md'];
const sourceMark = /^<!-- Source: .*ruler[\\/].* -->$/im;

/** ruler has no lock and no remote sources: all that it writes comes from its own folders. */
export function readRuler(disk: ManagerFiles): ManagerSetup | undefined {
  const { isUser } = disk.place;
  const folder = disk.find(
    isUser ? posix.join(disk.userFolder('XDG_CONFIG_HOME', '~/.config'), 'ruler') : '.ruler',
  );
  if (!folder) return undefined;
  const builder = new SetupBuilder('ruler', disk);
  const file = disk.find(`${folder}/ruler.toml`);
  const config = disk.values(file) ?? {};
  if (file) builder.addTargets(targetsIn(config), file);
  const folders = [folder, ...(config.nested === true && !isUser ? nestedFolders(disk, '.') : [])];
  const findCopies = copyFinder(disk);
  for (const each of folders) {
    const project = isUser ? '.' : posix.dirname(each);
    for (const own of contentOf(disk, each, project)) {
      const isJoined = own.kind === 'instruction' || isUser;
      const copies = isJoined ? [] : findCopies(own.kind, own.name);
      builder.setup.ownResources.push({ ...own, copies });
    }
    if (!isUser) builder.setup.generated.push(...outputsIn(disk, project, config));
    if (each !== folder) leaveOutNestedServers(builder, each);
  }
  if (asRecord(config.mcp).enabled !== false) addServers(builder, folder, file, config);
  return builder.finish(folders);
}

function targetsIn(config: JsonObject): string[] {
  const agents = Object.entries(asRecord(config.agents));
  const switched = (to: boolean): string[] =>
    agents.flatMap(([name, table]) => (asRecord(table).enabled === to ? name : []));
  // Without a list it writes for every assistant, which says nothing of those in use.
  const off = switched(false).map((name) => assistantOfTarget(name) ?? name);
  return [...asTextList(config.default_agents), ...switched(true)].filter(
    (name) => !off.includes(assistantOfTarget(name) ?? name),
  );
}

function nestedFolders(disk: ManagerFiles, parent: string, depth = 0): string[] {
  if (depth >= limits.catalogDepth) return [];
  return disk.list(parent).flatMap((entry) => {
    if (disk.isLink(entry) || disk.stat(entry)?.type !== 'folder') return [];
    const name = posix.basename(entry).toLowerCase();
    if (name === '.ruler') return depth > 0 ? entry : [];
    return name.startsWith('.') ? [] : nestedFolders(disk, entry, depth + 1);
  });
}

function contentOf(disk: ManagerFiles, folder: string, project: string): OwnContent[] {
  const [skills, agents] = ['skills', 'agents'].map((name) => disk.find(`${folder}/${name}`));
  const isRule = (file: string): boolean => ![skills, agents].some((f) => f && isBelow(f, file));
  const rules = markdownFilesBelow(disk, folder)
    .filter(isRule)
    .flatMap((file) => {
      const markdown = readMarkdown(disk, file);
      if (!markdown?.body.trim()) return [];
      const below = pathBelow(folder, file).replace(/\.md$/i, '');
      const stem = /^(agents|instructions)$/i.test(below) ? 'general' : below;
      const globs = project === '.' ? [] : [`${project}/**`];
      return ownRule(file, slugOf(posix.join(project, stem)), markdown, globs);
    });
  const subagents = markdownFilesBelow(disk, agents).flatMap((origin): OwnContent[] => {
    const [name, content] = [stemOf(origin), disk.bytes(origin)];
    const path = `agents/${name}.md`;
    return content ? [{ kind: 'agent', name, origin, files: [{ path, content }] }] : [];
  });
  return [...rules, ...subagents, ...ownSkills(disk, skills)];
}

/** It marks each rule in what it joins, so a file without a mark is somebody's own. */
function outputsIn(disk: ManagerFiles, project: string, config: JsonObject): string[] {
  const chosen = Object.values(asRecord(config.agents))
    .map(asRecord)
    .flatMap((table) => asText(table.output_path_instructions ?? table.output_path) ?? [])
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => !/^\/|^[a-z]:|(^|\/)\.\.(\/|$)/i.test(file));
  const candidates = new Set([...usualOutputs, ...chosen].map((f) => posix.join(project, f)));
  return disk.findAll(...candidates).filter((file) => sourceMark.test(disk.text(file) ?? ''));
}

function addServers(
  builder: SetupBuilder,
  folder: string,
  file: string | undefined,
  config: JsonObject,
): void {
  const { disk } = builder;
  const current = asRecord(config.mcp_servers);
  if (file) addOwnServers(builder, file, current);
  const oldFile = disk.find(`${folder}/mcp.json`);
  const old = Object.entries(asRecord(disk.values(oldFile)?.mcpServers));
  const others = old.filter(([name]) => !Object.hasOwn(current, name));
  if (oldFile) addOwnServers(builder, oldFile, Object.fromEntries(others));
  for (const [agent, table] of Object.entries(asRecord(config.agents)))
    if (file && asRecord(table).mcp_servers) builder.leaveOut(file, `servers for ${agent} alone`);
}

function leaveOutNestedServers(builder: SetupBuilder, folder: string): void {
  const file = builder.disk.find(`${folder}/ruler.toml`);
  if (file && builder.disk.values(file)?.mcp_servers)
    builder.leaveOut(file, 'servers for one subfolder');
}

import { posix } from 'node:path';
import {
  asList,
  asRecord,
  asText,
  asTextList,
  isRecord,
  type JsonObject,
} from '../../../base/jsonValues';
import { foldName } from '../../../base/paths';
import { redactSource } from '../../../catalog/sources/remoteAddress';
import { copyFinder } from './installedCopies';
import type { ManagerFiles } from './managerFiles';
import type { ManagedResource, ManagerSetup } from './managerSetup';
import { addOwnServers } from './ownServers';
import { rulesyncContent } from './rulesyncContent';
import { assistantOfTarget, keywordOf, SetupBuilder } from './setupBuilder';
import { gitSource, normalFolder } from './sourceSpelling';

/** The files into which it joins rules, for the targets that we know. */
const joinedFiles = [
  ...['AGENTS.md', 'CLAUDE.md', 'CLAUDE.local.md', 'GEMINI.md'],
  ...['.claude/CLAUDE.md', '.github/copilot-instructions.md'],
];
const joinedUserFiles = [
  ...['~/.claude/CLAUDE.md', '~/.codex/AGENTS.md', '~/.gemini/GEMINI.md'],
  '~/.copilot/copilot-instructions.md',
];

/** Files of hooks that it writes whole, and has git ignore. */
const hookFiles = ['.cursor/hooks.json', '.codex/hooks.json', '.github/hooks/copilot-hooks.json'];

/** What else its folder may hold, by the start of the name. */
const otherContent: [RegExp, string][] = [
  [/^hooks\./i, 'one file of hooks for all assistants'],
  [/^hooks$/i, 'the scripts that its hooks run'],
  [/^permissions\./i, 'permissions'],
  [/^\.aiignore$/i, 'files that assistants are to ignore'],
  [/^checks$/i, 'checks'],
];

/** It has no fixed folder for the user's own set-up, so that is found only in the home folder. */
export function readRulesync(disk: ManagerFiles): ManagerSetup | undefined {
  const find = (name: string): string | undefined => disk.find(posix.join(disk.top, name));
  const [folder, file] = [find('.rulesync'), find('rulesync.jsonc')];
  if (!folder && !file) return undefined;
  const builder = new SetupBuilder('rulesync', disk);
  const config = disk.values(file) ?? {};
  const { isUser } = disk.place;
  if (file && config.global === true && !isUser) {
    builder.leaveOut(file, 'output for the user (`contextshare import -g` takes what it wrote)');
    return builder.finish([]);
  }
  if (file) addConfig(builder, file, config);

  const findCopies = copyFinder(disk);
  for (const own of folder ? rulesyncContent(builder, folder) : [])
    builder.setup.ownResources.push({ ...own, copies: findCopies(own.kind, own.name) });
  const [localFile, lockFile] = [find('rulesync.local.jsonc'), find('rulesync.lock')];
  const locked = asRecord(disk.values(lockFile)?.sources);
  for (const [declaredIn, values] of [
    [file, config],
    [localFile, disk.values(localFile)],
  ] as const)
    for (const entry of asList(values?.sources).filter(isRecord))
      if (declaredIn) addSource(builder, entry, locked, declaredIn, declaredIn === localFile);
  for (const resource of builder.setup.sources.flatMap(({ installed }) => installed))
    resource.copies = findCopies(resource.kind, resource.name);

  const entries = folder ? disk.list(folder) : [];
  const servers = entries.filter((entry) => /\/mcp\.jsonc?$/i.test(entry)).at(-1);
  if (servers) addServers(builder, servers);
  for (const entry of entries) {
    const [, what] = otherContent.find(([name]) => name.test(posix.basename(entry))) ?? [];
    if (what) builder.leaveOut(entry, what);
  }
  const hasEvents = (hooks: string): boolean =>
    Object.keys(asRecord(disk.values(hooks)?.hooks)).length > 0;
  const hasHooks = !isUser && entries.some((entry) => /\/hooks\.jsonc?$/i.test(entry));
  builder.setup.generated = [
    ...joinedOutputs(builder),
    ...(hasHooks ? disk.findAll(...hookFiles).filter(hasEvents) : []),
  ];
  const known = entries.filter((entry) => /\/(rules|commands|subagents|skills)$/i.test(entry));
  const isAllRead = known.length + (servers ? 1 : 0) === entries.length;
  const own = isAllRead ? [folder] : [...known, servers];
  return builder.finish(
    own.flatMap((each) => each ?? []),
    [file, localFile, lockFile].flatMap((each) => each ?? []),
  );
}

function addConfig(builder: SetupBuilder, file: string, config: JsonObject): void {
  const targets = isRecord(config.targets) ? Object.keys(config.targets) : config.targets;
  // A star is for every assistant, which says nothing of those in use.
  const named = asTextList(targets).filter((target) => target !== '*');
  builder.addTargets(named, file);
  const roots = asTextList(config.outputRoots ?? config.baseDirs).map(normalFolder);
  for (const root of roots.filter(Boolean)) builder.leaveOut(file, `the output folder ${root}`);
  if (config.inputRoots ?? config.inputRoot) builder.leaveOut(file, 'further input folders');
}

function addSource(
  builder: SetupBuilder,
  entry: JsonObject,
  locked: JsonObject,
  file: string,
  isPersonal: boolean,
): void {
  const written = asText(entry.source) ?? '';
  const transport = keywordOf(entry.transport) ?? 'github';
  if (transport === 'npm')
    return builder.leaveOut(file, `the npm package ${redactSource(written)}`);
  const short = /^(?:github:)?([\w.-]+\/[\w.-]+)(?:@([^:]+))?(?::(.*))?$/i.exec(written);
  const [, repository = written, shortRef, shortPath] = short ?? [];
  const keys = [written, repository].map(lockKeyOf);
  const [, record] = Object.entries(locked).find(([key]) => keys.includes(lockKeyOf(key))) ?? [];
  const pin = asRecord(record);
  const ref = asText(pin.resolvedRef) ?? asText(entry.ref) ?? shortRef;
  const source = builder.addSource(gitSource(builder.disk, repository, { ref }), file, isPersonal);

  const names = (key: 'skills' | 'rules'): string[] =>
    record ? Object.keys(asRecord(pin[key])) : asTextList(entry[key]).filter((n) => n !== '*');
  const skills = normalFolder(
    typeof entry.path === 'string' ? entry.path : (shortPath ?? 'skills'),
  );
  const rules = normalFolder(asText(entry.rulesPath) ?? 'rules');
  const found = [
    ...names('skills').map((name) => ({ kind: 'skill', name, path: posix.join(skills, name) })),
    ...names('rules')
      .map((name) => name.replace(/\.md$/i, ''))
      .map((name) => ({ kind: 'instruction', name, path: posix.join(rules, `${name}.md`) })),
  ] as Omit<ManagedResource, 'copies'>[];
  // The project's own namesake wins, and then that of the first source.
  const { ownResources, sources } = builder.setup;
  const taken = [...ownResources, ...sources.flatMap(({ installed }) => installed)];
  for (const each of found)
    if (!taken.some(({ kind, name }) => kind === each.kind && name === each.name))
      source?.installed.push({ ...each, copies: [] });
}

/** The lock drops the parts of an address that do not tell repositories apart. */
function lockKeyOf(source: string): string {
  return foldName(source).replace(
    /^(https:\/\/(www\.)?git(hub|lab)\.com\/|github:)|(\.git)?\/*$/g,
    '',
  );
}

function addServers(builder: SetupBuilder, file: string): void {
  const values = builder.disk.values(file) ?? {};
  const servers = Object.entries(asRecord(values.mcpServers)).map(([name, value]) => {
    if (!isRecord(value)) return [name, value];
    const { targets, ...server } = value;
    if (asTextList(targets).some((target) => target !== '*'))
      builder.leaveOut(file, `the targets of the server ${name}`);
    return [name, server];
  });
  addOwnServers(builder, file, Object.fromEntries(servers));
  for (const [key, value] of Object.entries(values))
    if (assistantOfTarget(key) && asRecord(value).mcpServers)
      builder.leaveOut(file, `servers for ${key} alone`);
}

/** It leaves no mark in what it joins, so such a file is known by holding one of its rules. */
function joinedOutputs({ disk, setup }: SetupBuilder): string[] {
  const rules = setup.ownResources.filter(({ kind }) => kind === 'instruction');
  const texts = rules.map(({ files }) => String(files[0]?.content));
  const bodies = texts.map((text) => text.slice(text.indexOf('\n---\n') + 5).trim());
  const nested = texts.flatMap((text) => /^applyTo: ([\w/.-]+)\/\*\*/m.exec(text)?.[1] ?? []);
  const candidates = disk.place.isUser
    ? joinedUserFiles
    : [...joinedFiles, ...nested.filter((f) => !/\.\.|^\//.test(f)).map((f) => `${f}/AGENTS.md`)];
  return disk.findAll(...new Set(candidates)).filter((file) => {
    const text = disk.text(file) ?? '';
    return bodies.some((body) => body && text.includes(body));
  });
}

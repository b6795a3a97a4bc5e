import { filterOrAll } from '../../base/collections';
import { frontMatterSpan } from '../../base/text/frontMatter';
import { spanOfMatch, type TextSpan } from '../../base/text/lines';
import type { CatalogResource } from '../catalog';
import type { Kind } from '../kinds';
import type { CatalogContents } from './catalogContents';
import { withoutOverlaps } from './textReferences';

/** A place where a text calls an agent, a skill or a command by its name. */
export interface Call extends TextSpan {
  /** Absent if the catalog has none of that name. */
  target?: CatalogResource;
  /** It has its plugin's name in front, which means nothing outside the plugin. */
  isQualified?: boolean;
}

const name = String.raw`[a-z\d](?:[\w-]{0,99}[a-z\d])?`;
/* Each pattern starts with a sign or a word that is rare, and looks back from there: that is far quicker. */
const qualified = new RegExp(
  String.raw`:(?<=(?:(?<![\w.:-])(?!agent-(?<=@agent-))|@agent-)(${name}):):?(${name}(?::${name})*)(?![\w-]|[./]\w)`,
  'dgi',
);
/** In quotes it may have spaces. Without them it ends the line or has a hyphen, or else it is prose. */
const agentArgument = new RegExp(
  String.raw`(?<=agent_type[\x60"'*]{0,3} ?[:=] ?[\x60"'])[a-z\d][\w -]{0,99}(?=[\x60"'])|(?<=agent_type[\x60"'*]{0,3} ?[:=] ?)(?:${name}(?=[,)]|\s*$)|\w+-${name}(?![\w:-]))`,
  'gim',
);
/**
 * Each stands where a name is certainly meant, so that ordinary words stay as they are. A text
 * without any of its `signs` need not be searched.
 */
const mentions: { kinds: Kind[]; signs: string[]; pattern: RegExp }[] = [
  { kinds: ['agent'], signs: ['@'], pattern: new RegExp(`@agent-(${name})`, 'dgi') },
  {
    kinds: ['agent'],
    signs: ['Task(', 'Agent('],
    pattern: new RegExp(String.raw`\((?<=\b(?:Task|Agent)\()(${name})(?=[,)])`, 'dg'),
  },
  {
    kinds: ['skill', 'prompt'],
    signs: ['Skill('],
    pattern: new RegExp(String.raw`\bSkill\((?:skill ?[:=] ?)?["']?(${name})(?![\w=-])`, 'dg'),
  },
  { kinds: ['agent'], signs: ['gent', 'GENT'], pattern: beforeNoun('agent', ' (?:sub-?)?') },
  { kinds: ['skill'], signs: ['kill', 'KILL'], pattern: beforeNoun('skill', ' ') },
  {
    kinds: ['prompt', 'skill'],
    signs: ['/'],
    pattern: new RegExp(
      String.raw`/(?<=(?:^|[ \x60(])/)(${name}(?::${name})*)(?![\w/-]|\.\w)`,
      'dgm',
    ),
  },
];
const callingKey = /(?<![\w-])(agent|agents|skills):[ \t]*(\[[^\]]*\]|(?:\r?\n[ \t]*- .*)+|.*)/dg;
const builtInAgents =
  /^(general(-?purpose)?|explore|plan|bash|shell|statusline-setup|claude-code-guide|task|default|worker|explorer|fork)$/i;

export function findCalls(
  contents: CatalogContents,
  caller: CatalogResource,
  text: string,
): Call[] {
  const targetOf = (written: string, kinds: Kind[]): CatalogResource | undefined => {
    const all = contents.named(written).filter(({ kind }) => kinds.includes(kind));
    const near = filterOrAll(all, (each) => each.id === caller.id || sharesPlugin(each, caller));
    return near.length === 1 ? near[0] : undefined;
  };
  const calls = contents.pluginNames.size > 0 ? qualifiedCalls(contents, text) : [];
  if (text.includes('agent_type')) {
    for (const match of text.matchAll(agentArgument)) {
      const target = targetOf(match[0], ['agent']);
      // Other programs have an `agent_type` too.
      const isCall = text
        .slice(Math.max(0, match.index - 24), match.index)
        .includes('subagent_type');
      const isKnown =
        !isCall || builtInAgents.test(match[0]) || contents.named(match[0]).length > 0;
      if (target ?? !isKnown) calls.push({ ...spanOfMatch(match), target });
    }
  }
  for (const { span, written, kind } of namesInFrontMatter(text)) {
    const target = targetOf(written, [kind]);
    if (target) calls.push({ ...span, target });
  }
  for (const { kinds, signs, pattern } of mentions) {
    if (!signs.some((each) => text.includes(each))) continue;
    for (const { indices } of text.matchAll(pattern)) {
      const [start = 0, end = 0] = indices?.[1] ?? indices?.[2] ?? [];
      const target = targetOf(text.slice(start, end), kinds);
      if (target) calls.push({ start, end, target });
    }
  }
  return withoutOverlaps(calls);
}

/** The `plugin_kit_docs` in `mcp__plugin_kit_docs__search`: how a plugin's server is named in a tool. */
export function findServerCalls(
  contents: CatalogContents,
  text: string,
): (Call & { server: string })[] {
  if (!text.includes('mcp__plugin_')) return [];
  const pattern = /(?<=mcp__)plugin_([a-z\d-]+)_([a-z\d][\w-]{0,99}?)(?=__|[^\w-]|$)/gi;
  return [...text.matchAll(pattern)].flatMap((match) => {
    const [, plugin = '', server = ''] = match;
    if (!contents.pluginNames.has(plugin)) return [];
    return { ...spanOfMatch(match), server, target: contents.serverOf(plugin, server) };
  });
}

function qualifiedCalls(contents: CatalogContents, text: string): Call[] {
  return [...text.matchAll(qualified)].flatMap((match) => {
    const [, plugin = '', member = ''] = match;
    if (!contents.pluginNames.has(plugin)) return [];
    const members = contents
      .named(member)
      .filter(({ plugins }) => plugins?.some((each) => each.name === plugin));
    const [start = 0] = match.indices?.[1] ?? [];
    const isCommand = text[start - 1] === '/';
    const [target] = filterOrAll(members, ({ kind }) => (kind === 'prompt') === isCommand);
    // In Gemini, the plugin's name is often the command's own namespace.
    const isNamespace = target?.namespace?.[0] === plugin && !member.includes(':');
    return target ? { ...spanOfMatch(match), start, target, isQualified: !isNamespace } : [];
  });
}

/** A name in code or bold, or one with a hyphen, before a word such as "agent". */
function beforeNoun(noun: string, gap: string): RegExp {
  const marked = String.raw`[\x60*"](${name})[\x60*"]{1,2}`;
  const hyphenated = String.raw`(?<![\w:/.-])([a-z\d]{1,40}-${name})`;
  return new RegExp(String.raw`${noun}(?<=(?:${marked}|${hyphenated})${gap}${noun})s?\b`, 'dgi');
}

function* namesInFrontMatter(
  text: string,
): Generator<{ span: TextSpan; written: string; kind: Kind }> {
  const head = text.slice(0, frontMatterSpan(text)?.end ?? 0);
  for (const { 1: key, 2: list = '', indices } of head.matchAll(callingKey)) {
    const offset = indices?.[2]?.[0] ?? 0;
    for (const { 0: written, index } of list.matchAll(/[\p{L}\p{N}][^\r\n,"'\]]*(?<! )/gu)) {
      const span = { start: offset + index, end: offset + index + written.length };
      yield { span, written, kind: key === 'skills' ? 'skill' : 'agent' };
    }
  }
}

function sharesPlugin({ plugins }: CatalogResource, other: CatalogResource): boolean {
  return plugins?.some(({ name }) => other.plugins?.some((each) => each.name === name)) ?? false;
}

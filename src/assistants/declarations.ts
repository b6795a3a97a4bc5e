import { asList, asText, isRecord, type JsonObject } from '../base/jsonValues';
import { baseNameOf } from '../base/paths';
import { tryOrCollect } from '../base/problem';
import { frontMatterSpan, readFrontMatterValues } from '../base/text/frontMatter';
import { splitLines } from '../base/text/lines';
import { escapeRegExp } from '../base/text/textFormat';
import { parseToml } from '../base/text/toml';
import type { Kind } from '../catalog/kinds';
import { allLocations } from './assistantPaths';

/* The hooks and servers that an agent, a skill or a prompt declares. Consent, policy and lint all ask here. */

type Declared = Extract<Kind, 'hook' | 'mcp'>;

/** Every spelling that one of the assistants reads, in front matter or in an agent's TOML. */
const declaringKeys = new Map<string, Declared>([
  ['hooks', 'hook'],
  // Copilot
  ['mcp-servers', 'mcp'],
  // Claude Code
  ['mcpServers', 'mcp'],
  // Gemini CLI and Codex
  ['mcp_servers', 'mcp'],
]);

/** Codex offers to install the servers that a skill's `agents/openai.yaml` depends on. */
const skillMetadata = /\/agents\/openai\.yaml$/i;

/** Our parser leaves YAML's merge key alone, and an assistant's may not. */
const mergeKey = '<<';

export const declarableKinds: Kind[] = [...new Set(declaringKeys.values())];

export interface Declaration {
  kind: Declared;
  /** A hook's event, or a server's name. */
  name: string;
  value: unknown;
}

export interface Declarations {
  found: Declaration[];
  /** An assistant may make more of a faulty file than we could: what that may be, and its lines. */
  suspected?: { kinds: Kind[]; lines: string[] };
}

const declaringFolders = allLocations
  .filter(({ kind, container }) => container === 'file' && (kind === 'agent' || kind === 'prompt'))
  .map(({ path }) => escapeRegExp(baseNameOf(path)));

/** By a path that has at least one slash before the file's name. */
export const declaringFilePattern = new RegExp(
  String.raw`\.(agent|chatmode|prompt)\.md$|/SKILL\.md$|/(${[...new Set(declaringFolders)].join('|')})/[^/]+\.(md|toml)$|/commands/.+\.(md|toml)$|${skillMetadata.source}`,
  'i',
);

/** Whether what stands at this path of keys in front matter runs, and does not only describe. */
export function isBelowDeclaringKey(path: (string | number)[]): boolean {
  const key = path.find((step) => typeof step === 'string' && step !== mergeKey);
  return declaringKeys.has(String(key));
}

export function declarationsInValues(values: unknown): Declaration[] {
  return withMerged(values).flatMap((each) =>
    [...declaringKeys].flatMap(([key, kind]) =>
      asList(each[key] || undefined).flatMap((group) =>
        Object.entries(isRecord(group) ? group : { [key]: group }).flatMap(([name, members]) =>
          asList(members ?? {}).map((value) => ({ kind, name, value })),
        ),
      ),
    ),
  );
}

/** `file` tells the format. `shownAs` names it in an error. */
export function declarationsInFile(file: string, text: string, shownAs = file): Declarations {
  if (skillMetadata.test(file)) return declaredByMetadata(text, shownAs);
  if (/\.toml$/i.test(file)) {
    const values = tryOrCollect(() => parseToml(text, shownAs), []);
    return {
      found: declarationsInValues(values),
      suspected: values ? undefined : suspectedIn(text),
    };
  }
  const { values, problems } = readFrontMatterValues(text, shownAs);
  const span = problems.length > 0 ? frontMatterSpan(text) : undefined;
  return {
    found: declarationsInValues(values),
    suspected: span && suspectedIn(text.slice(span.start, span.end), values),
  };
}

function declaredByMetadata(text: string, file: string): Declarations {
  // As one document between two fences, it gets the limits of front matter.
  const fenced = `---\n${text.replace(/^---[ \t]*$/gm, '')}\n---\n`;
  const { values, problems } = readFrontMatterValues(fenced, file);
  const found = withMerged(values)
    .flatMap(({ dependencies }) => withMerged(dependencies))
    .flatMap(({ tools }) => asList(tools))
    .map((tool) => Object.assign({}, ...withMerged(tool).toReversed()) as JsonObject)
    .filter(({ type }) => asText(type)?.trim().toLowerCase() === 'mcp')
    .map(({ value: name, ...keys }): Declaration => {
      const value = Object.fromEntries(Object.entries(keys).filter(([key]) => key !== 'type'));
      return { kind: 'mcp', name: asText(name) ?? '', value };
    });
  const isSuspect = problems.length > 0 && /\bdependencies\b/.test(text);
  return { found, suspected: isSuspect ? { kinds: ['mcp'], lines: linesIn(text) } : undefined };
}

/** The object itself, then those that it merges in. */
function withMerged(values: unknown): JsonObject[] {
  return isRecord(values) ? [values, ...asList(values[mergeKey]).flatMap(withMerged)] : [];
}

/** The keys that the text seems to have, and of which `values` have nothing. */
function suspectedIn(text: string, values: JsonObject = {}): Declarations['suspected'] {
  // A key may follow a list's dash, an anchor or a tag.
  const lead = String.raw`(^|[[{,])[ \t]*([-?&!]\S{0,64}[ \t]+){0,3}["']?`;
  const kinds = [...declaringKeys]
    .filter(([key]) => declarationsInValues({ [key]: values[key] }).length === 0)
    .filter(([key]) => new RegExp(String.raw`${lead}${key}["']?\s*[:=.\]]`, 'm').test(text))
    .map(([, kind]) => kind);
  return kinds.length > 0 ? { kinds, lines: linesIn(text) } : undefined;
}

function linesIn(text: string): string[] {
  return splitLines(text).filter((line) => line.trim());
}

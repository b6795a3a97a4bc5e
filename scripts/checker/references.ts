import { posix } from 'node:path';

export interface Reference {
  kind: 'link' | 'plugin-root' | 'agent' | 'qualified-name' | 'script';
  written: string;
  /** A path or a name. That of a link counts from its file, and that of a root from the plugin. */
  target: string;
}

export const rootVariable = String.raw`\$\{?(?:(?:CLAUDE_|CURSOR_|CODEX_)?PLUGIN_ROOT|extensionPath)\b\}?`;

const pathTail = String.raw`["']?((?:/[\w@.+-]*)*)`;
/** Without a path or a `cd`, a text only speaks of the variable. */
const rootPath = new RegExp(
  String.raw`(?:${rootVariable}(?=["']?/[\w.])|(?<=\bcd "?)${rootVariable})${pathTail}`,
  'g',
);
const supportPath = new RegExp(
  String.raw`(?<!\.\./)(\.contextshare-support/[\w.-]+)${pathTail}`,
  'g',
);
const link = /\]\((?:<([^>\n]+)>|([^\s()]+))(?:\s+"[^"\n]*")?\)/g;
const agentCall = /(?:subagent_type["'`*]* ?[:=] ?["'`]|@agent-)(\w[\w:-]*\w)(?![\w:-]| \w+["'`])/g;
const qualifiedName = /(?<![\w.:-])([a-z\d][\w-]*)::?([a-z\d][\w-]*)(?![\w-]|[./]\w)/gi;
const builtInAgent = /^(general-?purpose|explore|plan)$/i;

/** Of the qualified names, only those of `members` count, since prose has many colons. */
export function referencesIn(text: string, members: Set<string>): Reference[] {
  const all: Reference[] = [];
  for (const [, bracketed, bare] of withoutCode(text).matchAll(link)) {
    const written = bracketed ?? bare ?? '';
    const target = decoded(written.replace(/[#?].*/, ''));
    if (target && !/^([a-z][\w+.-]*:|[/~${])/i.test(target))
      all.push({ kind: 'link', written, target });
  }
  const plain = text.replaceAll('${/}', '/');
  const cleaned = (path: string): string => posix.join('.', path.replace(/(?<=\w)\.+$/, ''));
  for (const [written, tail = ''] of plain.matchAll(rootPath))
    all.push({ kind: 'plugin-root', written, target: cleaned(tail) });
  for (const [written, root = '', tail = ''] of plain.matchAll(supportPath))
    all.push({ kind: 'plugin-root', written, target: cleaned(root + tail) });
  for (const [, written = ''] of text.matchAll(agentCall))
    if (!builtInAgent.test(written)) all.push({ kind: 'agent', written, target: written });
  for (const [written, plugin, member] of text.matchAll(qualifiedName)) {
    const target = `${plugin}:${member}`;
    if (members.has(target)) all.push({ kind: 'qualified-name', written, target });
  }
  return [...new Map(all.map((each) => [each.written, each])).values()];
}

/** A link in code is an example. */
function withoutCode(text: string): string {
  let fence: string | undefined;
  const lines = text.split('\n').filter((line) => {
    const [, marks, rest = ''] = /^[\s>]*(`{3,}|~{3,})(.*)/.exec(line) ?? [];
    if (fence === undefined) fence = rest.includes('`') ? undefined : marks;
    else if (marks?.startsWith(fence) && rest.trim() === '') fence = undefined;
    return fence === undefined && marks === undefined;
  });
  return lines.join('\n').replace(/(`+)[^`\n].*?\1/g, '');
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

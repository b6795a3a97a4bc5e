import { getNodePath, type Node } from 'jsonc-parser';
import { isPair, isScalar, parseAllDocuments, visit } from 'yaml';
import { editsInString, keyOf, stringNodesIn } from '../../base/json/jsonStrings';
import { parseJsonTree, propertyNode } from '../../base/json/parseJson';
import { tryOrUndefined } from '../../base/problem';
import { frontMatterSpan } from '../../base/text/frontMatter';
import { applyEdits, spanOfMatch, type TextEdit, type TextSpan } from '../../base/text/lines';
import { escapeIn, quotingAt, type Shell } from '../../base/text/shellQuoting';
import { toSingleLine } from '../../base/text/textFormat';
import { parseToml } from '../../base/text/toml';
import { placeholderPattern } from '../../catalog/formats/requirements';
import type { Kind } from '../../catalog/kinds';
import { scriptEnding } from '../../catalog/references/traceFiles';

/* A parameter's value is text. Each function here spells it so that its reader takes it for that. */

type Values = ReadonlyMap<string, string>;
type Placeholder = TextSpan & { value: string };

export const tomlString =
  /"""(?:\\[^]|[^\\])*?"{3,5}|'''[^]*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*/g;

const innerCommand =
  /\b(eval|(?:ba|z|da)?sh(?: +-\w+)* +-\w*c|(?:pwsh|powershell)(?:\.exe)?(?: +-\w+)* +-c(?:ommand)?) +("(?:\\[^]|[^"\\])*|'[^']*)$/i;

/** `kind` is given for a resource's main file. */
export function placeholderEdits(
  file: string,
  text: string,
  values: Values,
  kind?: Kind,
): TextEdit[] {
  if (!text.includes('param.')) return [];
  if (/\.jsonc?$/i.test(file)) return inJson(text, values, kind);
  if (/\.ya?ml$/i.test(file)) return inYaml(text, values);
  if (/\.toml$/i.test(file)) return inToml(text, values, kind === 'prompt');
  if (/\.ps[dm]?1$/i.test(file)) return inShell(text, values, 'powershell');
  if (/\.(sh|bash|zsh)$/i.test(file) || /^#!.*\b(ba|z|da)?sh\b/.test(text))
    return inShell(text, values, 'posix');
  if (/\.(cmd|bat)$/i.test(file))
    return filled(text, values, (value) =>
      toSingleLine(value)
        .replace(/[\^&|<>()"]/g, '^$&')
        .replaceAll('%', '%%'),
    );
  if (scriptEnding.test(file) || text.startsWith('#!')) return filled(text, values, inCodeString);
  const { start = 0, end = 0, bodyStart = 0 } = frontMatterSpan(text) ?? {};
  return [
    ...shifted(inYaml(text.slice(start, end), values), start),
    ...shifted(
      inProse(text.slice(bodyStart), values, kind === 'prompt' || kind === 'skill'),
      bodyStart,
    ),
  ];
}

function placeholdersIn(text: string, values: Values): Placeholder[] {
  return [...text.matchAll(placeholderPattern)].flatMap((match) => {
    const value = values.get(match[1] ?? '');
    return value === undefined ? [] : { ...spanOfMatch(match), value };
  });
}

function filled(
  text: string,
  values: Values,
  spell: (value: string, offset: number) => string,
): TextEdit[] {
  return placeholdersIn(text, values).map(({ start, end, value }) => ({
    start,
    end,
    text: spell(value, start),
  }));
}

function inShell(text: string, values: Values, shell: Shell): TextEdit[] {
  return filled(text, values, (value, offset) => forShell(value, text.slice(0, offset), shell));
}

/** `before` is the command line up to the value. A quoted command for a second shell is read twice. */
function forShell(value: string, before: string, shell: Shell): string {
  const quoting = quotingAt(before, before.length, shell);
  const [, program = '', quoted] = innerCommand.exec(before.slice(-2_000)) ?? [];
  if (quoted === undefined || (quoting !== 'single' && quoting !== 'double'))
    return escapeIn(value, quoting, shell);
  const inner =
    quoting === 'double' ? quoted.slice(1).replace(/\\(["\\$`])/g, '$1') : quoted.slice(1);
  return escapeIn(
    forShell(value, inner, /^p/i.test(program) ? 'powershell' : 'posix'),
    quoting,
    shell,
  );
}

/** A command or a skill can hold commands that the assistant runs, and a value must not add one. */
function inProse(text: string, values: Values, canRun: boolean): TextEdit[] {
  if (!canRun) return filled(text, values, (value) => value);
  const commands = [
    ...text.matchAll(
      /(?<=(?<!\S)!`)[^`\n]+|(?<=```!)[^]*?(?=```)|(?<=!\{)(?:\{\{[^{}]*\}\}|\{[^{}]*\}|[^{}])+/g,
    ),
  ];
  let next = 0;
  return filled(text, values, (value, offset) => {
    while (next < commands.length && spanOfMatch(commands[next] as RegExpExecArray).end <= offset)
      next++;
    const command = commands[next];
    if (!command || command.index > offset) {
      const gap = /[!@]/.test(text[offset - 1] ?? '') && /^[`{]/.test(value) ? ' ' : '';
      return gap + value.replace(/!(?=[`{])|@(?=\{)|```(?=!)/g, '$& ');
    }
    // These would end the command before the shell sees it.
    return forShell(
      toSingleLine(value).replace(/[`{}]/g, ''),
      text.slice(command.index, offset),
      'posix',
    );
  });
}

function inJson(text: string, values: Values, kind: Kind | undefined): TextEdit[] {
  const root = tryOrUndefined(() => parseJsonTree(text, ''));
  const lines = stringNodesIn(root).flatMap((node) => {
    const shell = shellOf(node, kind);
    return shell
      ? [{ node, edits: editsInString(text, node, inShell(String(node.value), values, shell)) }]
      : [];
  });
  const isInCommand = ({ start }: TextEdit): boolean =>
    lines.some(({ node }) => node.offset <= start && start < node.offset + node.length);
  return [
    ...lines.flatMap(({ edits }) => edits),
    ...filled(text, values, inJsonString).filter((edit) => !isInCommand(edit)),
  ];
}

/** The shell that reads this string, if one does. */
function shellOf(node: Node, kind: Kind | undefined): Shell | undefined {
  const key = keyOf(node);
  if (node.parent?.type === 'array') {
    const siblings = node.parent.children ?? [];
    const flag = String(siblings[siblings.indexOf(node) - 1]?.value);
    const program = String(propertyNode(node.parent.parent?.parent, 'command')?.value);
    if (key !== 'args') return undefined;
    if (/(^|[/\\])(ba|z|da)?sh$/.test(program) && /^-\w*c$/.test(flag)) return 'posix';
    return /(pwsh|powershell)(\.exe)?$/i.test(program) && /^-c(ommand)?$/i.test(flag)
      ? 'powershell'
      : undefined;
  }
  const holder = node.parent?.parent;
  const isWindows = getNodePath(node).some((step) => step === 'windows' || step === 'powershell');
  const shell =
    isWindows || propertyNode(holder, 'shell')?.value === 'powershell' ? 'powershell' : 'posix';
  if (key === 'headersHelper') return shell;
  if (kind === 'task')
    return key === 'command' && propertyNode(holder, 'type')?.value !== 'process'
      ? shell
      : undefined;
  const isLine =
    key === 'command'
      ? !propertyNode(holder, 'args')
      : /^(bash|powershell|windows|linux|osx)$/.test(key ?? '');
  return kind === 'hook' && isLine ? shell : undefined;
}

function inYaml(text: string, values: Values): TextEdit[] {
  const placeholders = placeholdersIn(text, values);
  if (placeholders.length === 0) return [];
  // Braces would open a map, so a word of the same length stands in while the text is parsed.
  const masks = placeholders.map(
    ({ start, end }, index) => `${`zq${index}`.padEnd(end - start - 1, '_')}z`,
  );
  const masked = applyEdits(
    text,
    placeholders.map((each, index) => ({ ...each, text: masks[index] ?? '' })),
  );
  const edits: TextEdit[] = [];
  const open = new Set(placeholders);
  for (const document of parseAllDocuments(masked)) {
    visit(document, {
      Scalar(_key, { range, value: parsed, type }, path) {
        const [start = 0, end = 0] = range ?? [];
        const own = placeholders.filter((each) => start <= each.start && each.end <= end);
        if (own.length === 0 || document.errors.length > 0) return;
        const written = placeholders.reduce(
          (rest, each, index) =>
            rest.replace(masks[index] ?? '', () => text.slice(each.start, each.end)),
          String(parsed),
        );
        const pair = path.at(-1);
        const isCommand =
          isPair(pair) && isScalar(pair.key) && /^(command|bash)$/.test(String(pair.key.value));
        const isHook = path.some(
          (each) => isPair(each) && isScalar(each.key) && each.key.value === 'hooks',
        );
        const fill =
          isCommand && isHook
            ? inShell(written, values, 'posix')
            : filled(written, values, (value) => value);
        const result = applyEdits(written, fill);
        const isWord = own.every(({ value }) => /^[\p{L}\p{N}][\p{L}\p{N}_./-]*$/u.test(value));
        if (
          isWord &&
          (type !== 'PLAIN' ||
            !/^([\d._-]+(e\d+)?|0[xo]\w+|true|false|null|yes|no|on|off|y|n)$/i.test(result))
        )
          return;
        for (const each of own) open.delete(each);
        const lineEnd = /\s*$/.exec(text.slice(start, end))?.[0] ?? '';
        edits.push({ start, end, text: JSON.stringify(result) + lineEnd });
      },
    });
  }
  return [
    ...edits,
    ...[...open].map(({ start, end, value }) => ({ start, end, text: toSingleLine(value) })),
  ];
}

function inToml(text: string, values: Values, isCommand: boolean): TextEdit[] {
  return [...text.matchAll(tomlString)].flatMap(({ 0: written, index }) => {
    if (written.startsWith('#')) return [];
    const edits = inProse(written, values, isCommand);
    if (written.startsWith('"'))
      return shifted(
        edits.map((edit) => ({ ...edit, text: inJsonString(edit.text) })),
        index,
      );
    if (edits.every((edit) => !/['\n]/.test(edit.text))) return shifted(edits, index);
    // A literal string has no escapes, so it becomes one that has.
    const value = String(parseToml(`value = ${written}`, '').value);
    const result = applyEdits(value, inProse(value, values, isCommand));
    return { start: index, end: index + written.length, text: JSON.stringify(result) };
  });
}

/** Most languages read `\x22`, and it can neither end a string nor start an expression in one. */
function inCodeString(value: string): string {
  return value.replace(
    /["'`\\$#@{}\n\t]/g,
    (sign) => `\\x${sign.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

function inJsonString(value: string): string {
  return JSON.stringify(value).slice(1, -1);
}

function shifted(edits: TextEdit[], by: number): TextEdit[] {
  return edits.map(({ start, end, text }) => ({ start: start + by, end: end + by, text }));
}

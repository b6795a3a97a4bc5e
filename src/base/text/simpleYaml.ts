/*
 * The few forms of YAML that nearly all front matter keeps to, read some fifty times faster than
 * by the library. Anything else, and every fault, is left to that. A property test checks that
 * both give the same values.
 */

const unusual = /[^\P{Cc}\r\n]|\r(?!\n)|[\ufeff\u2028\u2029]/u;
const pair = /^([A-Za-z][\w-]{0,99}):(?: +(.*))?$/;
const plain = /^[A-Za-z](?!.*(?:: | #|:$))/;
const singleQuoted = /^'(?:[^']|'')*'$/;
const doubleQuoted = /^"[^"\\]*"$/;
const flowItem = / *('[^']*'|"[^"\\]*"|[A-Za-z][\w./*-]*) *(?:,|$)/y;
const keyword = /^(?:[Nn]ull|NULL|[Tt]rue|TRUE|[Ff]alse|FALSE)$/;

export function parseSimpleYaml(source: string): Record<string, unknown> | undefined {
  if (unusual.test(source)) return undefined;
  const lines = source.includes('\r') ? source.split(/\r?\n/) : source.split('\n');
  return lines.pop() === '' ? mapOf(lines) : undefined;
}

function mapOf(lines: string[], mayNest = true): Record<string, unknown> | undefined {
  const values: Record<string, unknown> = {};
  for (let index = 0; index < lines.length;) {
    const line = lines[index++] ?? '';
    if (line === '') continue;
    const match = pair.exec(line);
    const key = match?.[1];
    if (key === undefined || keyword.test(key) || Object.hasOwn(values, key)) return undefined;
    const start = index;
    while (mayNest && /^[ -]/.test(lines[index] ?? '')) index++;
    const written = withoutEndSpaces(match?.[2] ?? '');
    const value = index > start ? blockOf(written, lines.slice(start, index)) : lineOf(written);
    if (value === undefined) return undefined;
    values[key] = value;
  }
  return values;
}

/** What stands on the lines below a key. */
function blockOf(header: string, indented: string[]): unknown {
  const indent = indented[0]?.search(/[^ ]/) ?? -1;
  if (indent < 0 || indented.some((line) => line.search(/[^ ]/) !== indent)) return undefined;
  const lines = indented.map((line) => line.slice(indent));
  if (header !== '') {
    if (indent === 0 || !/^[>|]-?$/.test(header)) return undefined;
    return lines.join(header.startsWith('>') ? ' ' : '\n') + (header.endsWith('-') ? '' : '\n');
  }
  if (!lines.every((line) => line.startsWith('- '))) return mapOf(lines, false);
  const items = lines.map((line) => scalarOf(withoutEndSpaces(line.slice(2))));
  return items.includes(undefined) ? undefined : items;
}

function lineOf(written: string): unknown {
  if (!written.startsWith('[') || !written.endsWith(']')) return scalarOf(written);
  const inside = written.slice(1, -1);
  const items: unknown[] = [];
  for (flowItem.lastIndex = 0; flowItem.lastIndex < inside.length;) {
    const item = scalarOf(flowItem.exec(inside)?.[1] ?? '');
    if (item === undefined) return undefined;
    items.push(item);
  }
  return items;
}

function scalarOf(written: string): string | boolean | undefined {
  if (written.startsWith("'"))
    return singleQuoted.test(written) ? written.slice(1, -1).replaceAll("''", "'") : undefined;
  if (doubleQuoted.test(written)) return written.slice(1, -1);
  if (written === 'true' || written === 'false') return written === 'true';
  return plain.test(written) && !keyword.test(written) ? written : undefined;
}

/** Not `trimEnd`: YAML does not count Unicode's other spaces as white space. */
function withoutEndSpaces(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

import { posix } from 'node:path';
import { stableStringify, type JsonObject } from '../../base/jsonValues';
import { folderOf } from '../../base/paths';
import { decodeText } from '../../base/text/encoding';
import { readFrontMatterValues } from '../../base/text/frontMatter';
import { applyEdits } from '../../base/text/lines';
import { findFileLinks, maskBlocks, maskInlineCode } from '../../base/text/markdownText';
import { parseToml } from '../../base/text/toml';
import { renderMarkdown, renderToml } from '../codecs/codecHelpers';
import { BodyRewriter } from '../dialects/bodyRewriter';
import { isFilePath, mayImport, rewriteImports } from '../dialects/ruleImports';
import { RenderInput, type Codec } from '../renderInput';
import type { PinnedCopy, RenderOutput } from '../renderTypes';
import { splitPassages, withoutPassages } from './passages';

/* How one pinned copy differs from what its location's codec would write. */

/** They start programs, so only a catalog may supply them, where policy and lint see them. */
export const executableKeys = ['hooks', 'mcpServers', 'mcp-servers', 'mcp_servers'];

export const tomlBodyKeys = ['prompt', 'developer_instructions'];

/** Stored with spaces between them. */
export function digestsIn(list = ''): string[] {
  return list.split(' ').filter(Boolean);
}

/** Whether its readers have all that the text says from other files. */
export function isAllOmitted(copy: PinnedCopy, { original }: RenderInput): boolean {
  const omitted = omittedBy(copy);
  return (
    omitted.size > 0 &&
    splitPassages(original.body).every(({ isFrame, digest }) => isFrame || omitted.has(digest))
  );
}

/** Without the omitted passages, and with relative paths that start at the copy's folder. */
export function withFittedText(codec: Codec, copy: PinnedCopy): Codec {
  const omitted = omittedBy(copy);
  if (omitted.size === 0 && copy.from === undefined) return codec;
  return (input, file) => {
    const { resource, options, read } = input;
    let content: Buffer | undefined;
    const fitted = (): Buffer => {
      const { location } = resource.main;
      const text = decodeText(read(resource.main), location).text.replace(/\r\n?/g, '\n');
      const { bodyStart } = readFrontMatterValues(text, location);
      const whole = text.slice(bodyStart);
      const body = omitted.size > 0 ? withoutPassages(whole, omitted) : whole;
      const moved = rebased(body, copy.from ?? folderOf(file), folderOf(file), mayImport(input));
      return Buffer.from(text.slice(0, bodyStart) + moved);
    };
    const own = new RenderInput(resource, options, () => (content ??= fitted()));
    return { substitutions: [], ...codec(own, file) };
  };
}

/** With the keys that the copy had of its own, so that one which `sync` restores has them too. */
export function withOwnKeys(codec: Codec, { keys }: PinnedCopy): Codec {
  if (!keys) return codec;
  // In the order in which the lock will give them back.
  const sorted = JSON.parse(stableStringify(keys)) as JsonObject;
  const own = Object.fromEntries(
    Object.entries(sorted).filter(([key]) => ![...executableKeys, ...tomlBodyKeys].includes(key)),
  );
  return (input, file) => {
    const variant = codec(input, file);
    const render = (): RenderOutput => {
      const { files, entries, notes } = variant.render();
      return {
        files: files.map((each) =>
          each.file === file
            ? { ...each, content: Buffer.from(withKeys(each.content.toString(), file, own)) }
            : each,
        ),
        entries: entries.map((each) =>
          each.section === 'blocks'
            ? { ...each, value: { text: withKeys(String(each.value.text), file, own) } }
            : each,
        ),
        notes,
      };
    };
    return { substitutions: [], ...variant, render };
  };
}

function withKeys(text: string, file: string, keys: JsonObject): string {
  if (!/\.toml$/i.test(file)) {
    const { values, bodyStart } = readFrontMatterValues(text, file);
    const body = text.slice(bodyStart).replace(/^\s*\n/, '');
    // Cursor takes quotes for a part of the pattern, so that line stays as it is written.
    const [globs] = (/\.mdc$/i.test(file) && /^globs:.*$/m.exec(text.slice(0, bodyStart))) || [];
    const whole = renderMarkdown({ ...values, ...keys, ...(globs && { globs: '' }) }, body);
    return globs ? whole.replace(/^globs:.*$/m, () => globs) : whole;
  }
  const values = parseToml(text, file);
  const bodyKey = tomlBodyKeys.find((key) => key in values) ?? '';
  const { [bodyKey]: body, ...others } = values;
  return renderToml({ ...others, ...keys }, bodyKey, String(body));
}

function omittedBy({ omits, borrows = {} }: PinnedCopy): Set<string> {
  return new Set([omits, ...Object.values(borrows)].flatMap((each) => digestsIn(each)));
}

function rebased(text: string, from: string, to: string, hasImports: boolean): string {
  if (from === to) return text;
  const moved = (path: string): string => posix.relative(`/${to}`, posix.join('/', from, path));
  const links = [...findFileLinks(text, maskInlineCode(maskBlocks(text, 0)))];
  const edits = links.map(({ start, end }) => {
    const [, path = '', rest = ''] = /^([^#?]*)(.*)$/.exec(text.slice(start, end)) ?? [];
    return { start, end, text: (moved(path) || '.') + (path.endsWith('/') ? '/' : '') + rest };
  });
  const body = new BodyRewriter(applyEdits(text, edits));
  if (hasImports)
    rewriteImports(body, (word) =>
      isFilePath(word) && !/^[/~]/.test(word)
        ? `@${moved(word).replace(/^(?!\.\.\/)/, './')}`
        : `@${word}`,
    );
  return body.text;
}

import MarkdownIt from 'markdown-it';
import { escapeLine } from '../../../../api/text';

/* A bundle of its own, loaded with the first details page. */

/** The attributes of a button that follows a relative link. Undefined if that leads nowhere. */
export type LinkResolver = (target: string) => string | undefined;

/** The page's own headings have the levels above. */
const firstHeadingLevel = 3;

/** A short text can make a table of millions of empty cells. */
const mostCells = 200_000;

/**
 * Renders untrusted Markdown. An assistant reads all of it, so nothing is hidden: raw HTML, comments
 * and link definitions show as text. No image is loaded, and only a web address becomes a link.
 * Undefined if words would be missing all the same, as in a table's surplus cells.
 */
export function renderMarkdown(text: string, resolveLink: LinkResolver): string | undefined {
  // An entity could stand for an invisible character.
  const markdown = new MarkdownIt({ html: false }).disable(['reference', 'entity']);
  const lines = text.split('\n');
  const columns = lines.reduce((most, line) => Math.max(most, line.split('|').length), 0);
  if (columns * lines.length > mostCells) markdown.disable('table');
  const { rules } = markdown.renderer;
  const { escapeHtml } = markdown.utils;
  const aside = (...parts: (string | null | undefined)[]): string => {
    const words = parts.filter(Boolean).join(' ');
    return words && ` <span class="muted">(${escapeHtml(escapeLine(words))})</span>`;
  };
  const closers: string[] = [];
  // The rules below decide what a link becomes.
  markdown.validateLink = () => true;
  markdown.normalizeLink = markdown.normalizeLinkText = (target) => target;
  rules.link_open = (tokens, index) => {
    const [target = '', title] = ['href', 'title'].map(
      (name) => tokens[index]?.attrGet(name) ?? '',
    );
    const address = escapeHtml(escapeLine(target));
    const hasText = tokens[index + 1]?.type !== 'link_close';
    const button = resolveLink(target);
    // A link to a heading of the same text says nothing more.
    const other = /^#[\w-]*$/.test(target) ? '' : aside(target);
    const [open, close] = /^https?:\/\/\S+$/i.test(target)
      ? [`<a href="${address}" title="${address}">`, '</a>']
      : button
        ? [`<button class="link" title="${address}" ${button}>`, '</button>']
        : [`<span title="${address}">`, `</span>${other}`];
    closers.push(close + aside(title));
    return open + (hasText ? '' : address);
  };
  rules.link_close = () => closers.pop() ?? '';
  rules.image = (tokens, index) => {
    const image = tokens[index];
    const label = escapeHtml(image?.content ? `Image: ${image.content}` : 'Image');
    return `[${label}]${aside(image?.attrGet('src'), image?.attrGet('title'))}`;
  };
  rules.fence = (tokens, index) => {
    const { info = '', content = '' } = tokens[index] ?? {};
    const label = info.trim() && `<span class="muted">${escapeHtml(info.trim())}</span>\n`;
    return `<pre>${label}<code>${escapeHtml(content)}</code></pre>`;
  };
  // A wide table scrolls, which the keyboard can do only with the focus on it.
  rules.table_open = () => '<div class="table" tabindex="0"><table>';
  rules.table_close = () => '</table></div>';

  const tokens = markdown.parse(text, {});
  const levels: number[] = [];
  let tag = '';
  for (const [index, token] of tokens.entries()) {
    if (token.type === 'heading_open') {
      // Screen readers expect no level to be skipped, and no heading to be empty.
      const level = Number(token.tag.slice(1));
      const isEmpty = !tokens[index + 1]?.content;
      while (!isEmpty && (levels.at(-1) ?? 0) >= level) levels.pop();
      tag = isEmpty ? 'p' : `h${Math.min(6, firstHeadingLevel + levels.push(level) - 1)}`;
    }
    if (token.type === 'th_open') tag = tokens[index + 1]?.content ? 'th' : 'td';
    if (/^(heading|th)_/.test(token.type)) token.tag = tag;
    // The alignment of a cell is an inline style, which the page's policy forbids.
    if (/^t[hd]_open$/.test(token.type)) token.attrs = null;
  }
  const rendered = markdown.renderer.render(tokens, markdown.options, {});
  return hasAllWords(rendered, text) ? rendered : undefined;
}

function hasAllWords(rendered: string, text: string): boolean {
  const counts = new Map<string, number>();
  const count = (source: string, step: number): void => {
    for (const [word] of source.matchAll(/\p{L}+/gu))
      counts.set(word, (counts.get(word) ?? 0) + step);
  };
  count(rendered, 1);
  count(text, -1);
  return [...counts.values()].every((surplus) => surplus >= 0);
}

import MarkdownIt from 'markdown-it';

/* A bundle of its own, loaded with the first details page. */

/** The attributes of a button that follows a relative link. Undefined if that leads nowhere. */
export type LinkResolver = (target: string) => string | undefined;

/** The page's own headings have the levels above. */
const firstHeadingLevel = 3;

/**
 * Renders untrusted Markdown. Raw HTML and comments show as text, since an assistant reads them.
 * No image is loaded, and only a web address becomes a link.
 */
export function renderMarkdown(text: string, resolveLink: LinkResolver): string {
  const markdown = new MarkdownIt({ html: false });
  const { rules } = markdown.renderer;
  const { escapeHtml } = markdown.utils;
  const closers: string[] = [];
  // The rules below decide what a link becomes.
  markdown.validateLink = () => true;
  rules.link_open = (tokens, index) => {
    const target = tokens[index]?.attrGet('href') ?? '';
    const address = escapeHtml(target);
    const hasText = tokens[index + 1]?.type !== 'link_close';
    const button = resolveLink(target);
    const [open, close] = /^https?:\/\//i.test(target)
      ? [`<a href="${address}" title="${address}">`, '</a>']
      : button
        ? [`<button class="link" ${button}>`, '</button>']
        : [`<span title="${address}">`, '</span>'];
    closers.push(close);
    return open + (hasText ? '' : address);
  };
  rules.link_close = () => closers.pop() ?? '';
  rules.image = (tokens, index) => {
    const image = tokens[index];
    const label = escapeHtml(image?.content ? `Image: ${image.content}` : 'Image');
    return `<span title="${escapeHtml(image?.attrGet('src') ?? '')}">[${label}]</span>`;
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
    // The name of a language would become a class.
    if (token.type === 'fence') token.info = '';
  }
  return markdown.renderer.render(tokens, markdown.options, {});
}

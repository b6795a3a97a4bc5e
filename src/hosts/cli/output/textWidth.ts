import stringWidth from 'fast-string-width';

/* Text measured in a terminal's columns, of which a Chinese character or an emoji takes two. */

const narrowText = /^[ -~…→·]*$/;

let graphemes: Intl.Segmenter | undefined;

/** Colour codes take no room. */
export function widthOf(text: string): number {
  // Nearly all text is narrow, and measuring the rest first has to load Unicode's tables.
  return narrowText.test(text) ? text.length : stringWidth(text);
}

export function padToWidth(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}

export function cutToWidth(text: string, width: number): string {
  if (width === Infinity || widthOf(text) <= width) return text;
  return `${startOf(text, width - 1).trimEnd()}…`;
}

/**
 * Breaks at spaces. A name or a path is never broken, nor a quoted command that fits on a line, so
 * that each can be copied. Text without spaces, such as Chinese, is broken anywhere.
 */
export function wrapWords(text: string, width: number): string[] {
  if (width === Infinity || widthOf(text) <= width) return [text];
  const words = (text.match(/ *(?:"[^"]*"|[^ ])+/g) ?? []).flatMap((word) =>
    widthOf(word.trimStart()) > width ? (word.match(/ *[^ ]+/g) ?? []) : word,
  );
  const lines: string[] = [];
  let line = '';
  for (const word of words) {
    if (line && widthOf(line + word) > width) {
      lines.push(line);
      line = word.trimStart();
    } else line += word;
    while (widthOf(line) > Math.max(width, 2) && !narrowText.test(line) && !/[/:]/.test(line)) {
      const start = startOf(line, Math.max(width, 2)) || line;
      lines.push(start);
      line = line.slice(start.length);
    }
  }
  return [...lines, line];
}

/** Indents each line after the first. */
export function wrapHanging(text: string, width: number): string[] {
  if (width === Infinity || widthOf(text) <= width) return [text];
  return wrapWords(text, width - 2).map((line, index) => (index > 0 ? `  ${line}` : line));
}

/** The longest start that fits, without splitting an emoji or parting a letter from its accent. */
function startOf(text: string, width: number): string {
  if (narrowText.test(text)) return text.slice(0, Math.max(0, width));
  let used = 0;
  for (const { segment, index } of (graphemes ??= new Intl.Segmenter()).segment(text)) {
    used += widthOf(segment);
    if (used > width) return text.slice(0, index);
  }
  return text;
}

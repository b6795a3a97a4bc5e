/**
 * Control codes, direction marks, zero-width spaces and tag characters: they act on a display or
 * hide in it. Joiners stay, since emoji and several scripts are written with them.
 */
const unprintable = /[\p{Cc}\p{Bidi_Control}\u200b\u2028\u2029\u2060\ufeff\u{e0000}-\u{e007f}]/gu;

/** One line in which every character is visible, so that catalog text cannot forge a display. */
export function escapeLine(text: string): string {
  return text.replace(unprintable, escapeCharacter);
}

/** Like `escapeLine`, but keeps line ends and tabs. */
export function escapeLines(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(unprintable, (found) => ('\n\t'.includes(found) ? found : escapeCharacter(found)));
}

export function toSingleLine(text: string): string {
  return (/[^\S ]| {2}/.test(text) ? text.replace(/\s+/g, ' ') : text).trim();
}

export function truncate(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Adds commas to an integer. `toLocaleString` takes longer to load than many a command runs. */
export function formatNumber(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function pluralize(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatNumber(count)} ${count === 1 ? singular : plural}`;
}

/** `a, b, c and 4 more`. */
export function formatList(items: string[], most = 3): string {
  const shown = items.slice(0, most).join(', ');
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

export function formatIds(items: { id: string }[], most?: number): string {
  const ids = items.map(({ id }) => id);
  return formatList(ids, most);
}

/** For a command that a message suggests: one argument, whatever a catalog has put in it. */
export function shellQuote(text: string): string {
  return /^[\p{L}\p{N}_.:/@+][\p{L}\p{N}_.:/@+-]*$/u.test(text)
    ? text
    : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Such as `3 hours ago`. */
export function describeAge(milliseconds: number): string {
  const minutes = Math.floor(milliseconds / 60_000);
  if (minutes < 1) return 'less than a minute ago';
  if (minutes < 120) return `${pluralize(minutes, 'minute')} ago`;
  const hours = Math.floor(minutes / 60);
  return `${hours < 48 ? pluralize(hours, 'hour') : pluralize(Math.floor(hours / 24), 'day')} ago`;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

/** Such as `U+200B`. */
export function codePointName(point: number): string {
  return `U+${point.toString(16).toUpperCase().padStart(4, '0')}`;
}

function escapeCharacter(character: string): string {
  if (character === '\n') return '\\n';
  return `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;
}

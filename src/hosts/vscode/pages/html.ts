import { escapeLines } from '../../../api/text';

/** Markup that is safe to show. Only `html` and the Markdown renderer make one. */
export class Html {
  constructor(readonly markup: string) {}
}

/** `false` and `undefined` show nothing, so that a part can be left out with `&&`. */
export type Content = Html | string | number | false | undefined | Content[];

/** Every value is escaped, in text and inside double quotes alike, unless it is `Html` already. */
export function html(template: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(template.reduce((all, part, index) => all + markupOf(values[index - 1]) + part));
}

/** The attributes that make a control call one of its page's actions. */
export function action(name: string, argument = ''): Html {
  return html`data-action="${name}" data-argument="${encode(argument)}"`;
}

/** By its id, an element keeps its focus and its state when the page is drawn again. */
export function elementId(prefix: string, key: string): string {
  return `${prefix}-${encode(key)}`;
}

/** Escaping would change a text that has an invisible character. */
function encode(text: string): string {
  return Buffer.from(text, 'utf16le').toString('base64url');
}

export function decodeArgument(encoded: string): string {
  return Buffer.from(encoded, 'base64url').toString('utf16le');
}

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  if (content === false || content === undefined) return '';
  return escapeLines(String(content)).replace(/[&<>"']/g, (each) => `&#${each.charCodeAt(0)};`);
}

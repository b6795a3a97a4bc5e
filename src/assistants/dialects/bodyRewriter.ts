import { replaceEach } from '../../base/text/replaceEach';
import type { Substitutions } from '../renderTypes';

/** A text in conversion, with a record of what has been put in for what. */
export class BodyRewriter {
  readonly lost: string[] = [];

  constructor(
    public text: string,
    readonly substitutions: Substitutions = [],
  ) {}

  /** True if anything was replaced. */
  replace(pattern: RegExp, spell: (found: string, ...groups: string[]) => string): boolean {
    const before = this.text;
    // Repeats share one record, as a long text can have millions.
    const alike = new Map<string, Substitutions[number]>();
    this.text = replaceEach(before, pattern, (found, ...groups) => {
      const converted = spell(found, ...groups);
      if (converted === found) return found;
      const substitution = alike.get(found);
      const own: Substitutions[number] =
        substitution?.[0] === converted ? substitution : [converted, found];
      alike.set(found, own);
      this.substitutions.push(own);
      return converted;
    });
    return this.text !== before;
  }

  prepend(paragraph: string): void {
    this.substitutions.push([`${paragraph}\n\n`, '']);
    this.text = `${paragraph}\n\n${this.text}`;
  }

  /** So that the text after this one does not count as code. */
  closeOpenCodeSpan(): void {
    let open: RegExpExecArray | undefined;
    for (const span of this.text.matchAll(/(`{1,100})(?:[^]*?\1|([^]*))/g)) open = span;
    if (open?.[2] === undefined) return;
    const closing = `\n\n<!-- ${open[1]} -->`;
    this.substitutions.push([closing, '']);
    this.text += closing;
  }
}

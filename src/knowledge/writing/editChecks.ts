import { ContextShareError } from '../../base/problem';
import { toSingleLine } from '../../base/text/textFormat';
import { scopedName } from '../artifact';
import type { Convention, CreateContext } from '../conventions/convention';
import type { Knowledge } from '../knowledge';
import { MarkdownDocument } from '../markdownDocument';
import type { ConventionEdit, FileEdit } from './markdownEdits';

/* Checks on the edits that a convention has planned. */

/** Text that is added behind an open fence would never be read. */
export function assertBlocksClosed({ edits }: ConventionEdit): void {
  for (const { file, after = '' } of edits) {
    const { unclosed } = new MarkdownDocument(file, after);
    if (!unclosed) continue;
    const message = `${file} would have a ${unclosed} that is never closed, so nothing was written. Close it, in the file or in your text.`;
    throw new ContextShareError('usage', message, { file });
  }
}

/** Refuses a write that would drop its text or paths, as a list item may. */
export function assertInputWritten(
  edits: FileEdit[],
  what: string,
  { text = '', paths }: Pick<CreateContext, 'text' | 'paths'>,
): void {
  const written = toSingleLine(edits.map(({ after }) => after).join(' '));
  const isLost = (given: string): boolean =>
    ![given, JSON.stringify(given)].some((each) => written.includes(toSingleLine(each)));
  const lost = isLost(text) ? 'text' : paths.some(isLost) ? 'paths' : undefined;
  if (!lost) return;
  const message = `${what} has no place for ${lost}, so nothing was written. Try again without that input; an "@spec" comment can link code to any artifact.`;
  throw new ContextShareError('not-supported', message);
}

/** Added text may end a section early, and take from it what follows. */
export function assertNoArtifactLost(
  knowledge: Knowledge,
  convention: Convention,
  { edits, removes }: ConventionEdit,
): void {
  for (const { file, before, after } of edits) {
    if (before === undefined || after === undefined) continue;
    const left = new Set(convention.read(new MarkdownDocument(file, after)).map(scopedName));
    const lost = knowledge
      .artifactsIn(file)
      .find((each) => each !== removes && !left.has(scopedName(each)));
    if (!lost) continue;
    const message = `That text would hide ${lost.id} in ${file}, so nothing was written. Remove the headings and code fences from the text, and try again.`;
    throw new ContextShareError('usage', message, { file });
  }
}

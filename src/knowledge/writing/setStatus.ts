import { ContextShareError } from '../../base/problem';
import { readFrontMatter, setFrontMatterKey } from '../../base/text/frontMatter';
import { applyEdits } from '../../base/text/lines';
import { capitalize } from '../../base/text/textFormat';
import type { Artifact } from '../artifact';
import { normaliseStatus, statusByEmoji, taskClassOf } from '../artifactStatus';
import type { Knowledge } from '../knowledge';
import type { MarkdownDocument } from '../markdownDocument';
import { editDocument, escapeUserLine, formatYamlString, type FileEdit } from './markdownEdits';

const plainKeyLine = /^([^:]*:[ \t]+)(["']?)([\p{L}\p{N}_ -]*[\p{L}\p{N}])\2(?:[ \t]+#.*|[ \t]*)$/u;

/** The words that an artifact's status can be set to. Undefined where any will do. */
export function statusChoicesOf({
  statusSlot,
  statusChoices,
}: Artifact): readonly string[] | undefined {
  if (statusSlot?.style === 'box') return ['todo', 'done'];
  return statusSlot?.style === 'sign' ? [...statusByEmoji.values()] : statusChoices;
}

/** A task also accepts a status class, such as `doing`, and gets its convention's word for it. */
export function planStatusChange(
  knowledge: Knowledge,
  artifact: Artifact,
  wanted: string,
): { edits: FileEdit[]; status: string } {
  const { id, kind, file, line, statusSlot: slot } = artifact;
  if (!slot) {
    const message = `${id} is a ${kind}, which has no status of its own in ${file}. Set the status of its spec or task instead.`;
    throw new ContextShareError('not-supported', message, { file, line });
  }
  if (artifact.isArchived && normaliseStatus(artifact.status ?? '') !== 'archived') {
    const message = `${id} in ${file} is archived, so its status is ignored. Move its file back, or set the status of its spec.`;
    throw new ContextShareError('not-supported', message, { file, line });
  }
  const choices = statusChoicesOf(artifact);
  const wantedClass = kind === 'task' || kind === 'backlog' ? taskClassOf(wanted) : undefined;
  const status = choices
    ? (choices.find((each) => normaliseStatus(each) === normaliseStatus(wanted)) ??
      choices.find((each) => wantedClass && taskClassOf(each) === wantedClass))
    : escapeUserLine(wanted);
  if (!status) {
    const message = `${id} in ${file} cannot be "${wanted}". Use one of: ${choices?.join(', ')}.`;
    throw new ContextShareError('usage', message, { file, line });
  }
  if (normaliseStatus(status) === normaliseStatus(artifact.status ?? ''))
    return { edits: [], status };

  const document = knowledge.documentOf(artifact);
  if (slot.style === 'key') return { edits: [setStatusKey(document, status)], status };
  const spellings = {
    box: status === 'done' ? 'x' : ' ',
    sign: [...statusByEmoji].find(([, word]) => word === status)?.[0] ?? '',
    word: /^\p{Ll}/u.test(artifact.status ?? '') ? status : capitalize(status),
  };
  const { start, end, style, before = '', after = '' } = slot;
  const old = document.text.slice(start, end);
  const text = style === 'word' ? withRemarkOf(old, spellings.word) : spellings[style];
  const edit = editDocument(document, { start, end, text: before + text + after });
  return { edits: text === old ? [] : [edit], status };
}

/** Keeps a date or a link that follows the old status. */
function withRemarkOf(old: string, status: string): string {
  const remark = /^[^[(]*?((?: *[,;:(]| [-–—] ).*)/.exec(old)?.[1];
  if (remark) return status + remark;
  if (!/[\d[]/.test(old)) return status;
  return normaliseStatus(old).startsWith(normaliseStatus(status)) ? old : `${status} (was: ${old})`;
}

export function setStatusKey({ file, text }: MarkdownDocument, status: string): FileEdit {
  return { file, before: text, after: setKeyInPlace(text, file, 'status', status) };
}

/** Only the value changes: the key's spelling, its quotes and a comment behind it stay. */
export function setKeyInPlace(text: string, file: string, key: string, value: string): string {
  const { spans, newKeySlot } = readFrontMatter(text, file);
  const [name = key, span] = [...spans].find(([each]) => each.toLowerCase() === key) ?? [];
  const line = span ? text.slice(span.start, span.end) : '';
  const [, lead, quote, old = ''] = plainKeyLine.exec(line) ?? [];
  if (formatYamlString(value) === value && span && lead) {
    const start = span.start + lead.length + (quote?.length ?? 0);
    return applyEdits(text, [{ start, end: start + old.length, text: value }]);
  }
  if (formatYamlString(value) === value && !span && newKeySlot?.after.trim() === '') {
    const { offset, before, after } = newKeySlot;
    return `${text.slice(0, offset)}${before}${key}: ${value}${after}${text.slice(offset)}`;
  }
  return setFrontMatterKey(text, file, { key: name, value });
}

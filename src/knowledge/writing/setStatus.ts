import { ContextShareError } from '../../base/problem';
import { readFrontMatter, setFrontMatterKey } from '../../base/text/frontMatter';
import { applyEdits } from '../../base/text/lines';
import { capitalize } from '../../base/text/textFormat';
import type { Artifact } from '../artifact';
import { normaliseStatus, statusByEmoji, taskClassOf } from '../artifactStatus';
import type { Knowledge } from '../knowledge';
import { editDocument, escapeUserLine, formatYamlString, type FileEdit } from './markdownEdits';

/** The words that an artifact's status can be set to. Undefined where any will do. */
export function statusChoicesOf({
  statusPlace,
  statusChoices,
}: Artifact): readonly string[] | undefined {
  if (statusPlace?.style === 'box') return ['todo', 'done'];
  return statusPlace?.style === 'sign' ? [...statusByEmoji.values()] : statusChoices;
}

/** A task also takes the name of a class, and gets its convention's word for that. */
export function planStatusChange(
  knowledge: Knowledge,
  artifact: Artifact,
  wanted: string,
): { edits: FileEdit[]; status: string } {
  const { id, kind, file, line, statusPlace: place } = artifact;
  if (!place) {
    const message = `${id} is a ${kind}, which has no status of its own in ${file}. Set that of its spec or its task.`;
    throw new ContextShareError('not-supported', message, { file, line });
  }
  if (artifact.isArchived && normaliseStatus(artifact.status ?? '') !== 'archived') {
    const message = `${id} in ${file} lies in an archive, where a status does not count. Move its file back, or set the status of its spec.`;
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
  if (place.style === 'key')
    return {
      edits: [
        {
          file,
          before: document.text,
          after: setKeyInPlace(document.text, file, 'status', status),
        },
      ],
      status,
    };
  const spellings = {
    box: status === 'done' ? 'x' : ' ',
    sign: [...statusByEmoji].find(([, word]) => word === status)?.[0] ?? '',
    word: /^\p{Ll}/u.test(artifact.status ?? '') ? status : capitalize(status),
  };
  const { start, end, style, before = '', after = '' } = place;
  const old = document.text.slice(start, end);
  const text = style === 'word' ? withRemarkOf(old, spellings.word) : spellings[style];
  return {
    edits:
      text === old ? [] : [editDocument(document, { start, end, text: before + text + after })],
    status,
  };
}

/** A date or a link that stands with a status is not ours to drop. */
function withRemarkOf(old: string, status: string): string {
  const remark = /^[^[(]*?((?: *[,;:(]| [-–—] ).*)/.exec(old)?.[1];
  if (remark) return status + remark;
  if (!/[\d[]/.test(old)) return status;
  return normaliseStatus(old).startsWith(normaliseStatus(status)) ? old : `${status} (was: ${old})`;
}

/** Only the value changes: the key's spelling, its quotes and a comment behind it stay. */
export function setKeyInPlace(text: string, file: string, key: string, value: string): string {
  const { spans, vacancy } = readFrontMatter(text, file);
  const [name = key, span] = [...spans].find(([each]) => each.toLowerCase() === key) ?? [];
  const [, lead, quote, old = ''] =
    (span &&
      /^([^:]*:[ \t]+)(["']?)([\p{L}\p{N}_ -]*[\p{L}\p{N}])\2(?:[ \t]+#.*|[ \t]*)$/u.exec(
        text.slice(span.start, span.end),
      )) ??
    [];
  if (formatYamlString(value) === value && span && lead) {
    const start = span.start + lead.length + (quote?.length ?? 0);
    return applyEdits(text, [{ start, end: start + old.length, text: value }]);
  }
  if (formatYamlString(value) === value && !span && vacancy?.after.trim() === '') {
    const { offset, before, after } = vacancy;
    return applyEdits(text, [
      { start: offset, end: offset, text: `${before}${key}: ${value}${after}` },
    ]);
  }
  return setFrontMatterKey(text, file, { key: name, value });
}

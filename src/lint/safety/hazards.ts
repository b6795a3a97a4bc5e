import { increment } from '../../base/collections';
import { tryDecodeText } from '../../base/text/encoding';
import type { TextSpan } from '../../base/text/lines';
import { isClaudePluginManifest } from '../../catalog/classify';
import { jsonData, walkValues, type LintData } from '../lintData';
import { catchAsFindings, flatMapCapped, wholeFileSpan, type Finding } from '../lintFinding';
import { commandFindings, credentialFindings, invisibleFindings } from './textRules';
import { valueFindings } from './valueRules';

/* The safety rules, for each form in which a catalog can hold text. */

export function textHazards(text: string): Finding[] {
  return [...invisibleFindings(text), ...credentialFindings(text), ...commandFindings(text)];
}

/** Hazards in parsed values that `inText` lacks, since an escape can encode any character. */
export function dataHazards(data: LintData, inText: Finding[]): Finding[] {
  const written = new Map<string, number>();
  for (const { message } of inText) increment(written, message);
  const isNew = ({ message }: Finding): boolean => increment(written, message, -1) < 0;
  // One rule at a time, so that many findings of the one cannot crowd out the other.
  const decoded = [invisibleFindings, credentialFindings].flatMap((rule) =>
    flatMapCapped(walkValues(data.value), ([value, path]) =>
      [path.at(-1), value]
        .filter((each) => typeof each === 'string')
        .flatMap((text) => rule(text))
        .filter(isNew)
        .map((each) => ({ ...each, ...data.spanOf(path), fixes: undefined })),
    ),
  );
  return [...decoded, ...valueFindings(data)].filter(
    (each) => !inText.some((other) => other.code === each.code && overlap(other, each)),
  );
}

/**
 * A file that comes with a resource is copied as it is, and an assistant reads it as UTF-8 even
 * where a stray byte makes it something else to us.
 */
export function companionHazards(
  content: Buffer,
  isPluginData = false,
): { text: string; findings: Finding[] } {
  const decoded = tryDecodeText(content);
  const isUnicode = decoded && decoded.encoding !== 'windows-1252';
  const text = isUnicode ? decoded.text : content.toString();
  const strays = decoded ? 0 : (text.slice(0, 100_000).match(/\ufffd/g)?.length ?? 0);
  if (strays > 10) return { text, findings: binaryHazards(text) };
  const asUtf8 = decoded?.encoding.startsWith('utf-16') ? binaryHazards(content.toString()) : [];
  const unlocated = asUtf8.map((each) => ({ ...each, ...wholeFileSpan, fixes: undefined }));
  return { text, findings: [...companionTextHazards(text, isPluginData), ...unlocated] };
}

export function companionTextHazards(text: string, isPluginData: boolean): Finding[] {
  const inText = textHazards(text);
  const inData = isPluginData
    ? catchAsFindings(text, () => dataHazards(jsonData(text), inText))
    : [];
  return [...inText, ...inData];
}

/** The companion files from which a Claude plugin may start hooks and servers. */
export function findPluginJsonFiles(paths: string[]): string[] {
  return paths.some(isClaudePluginManifest) ? paths.filter((path) => /\.json$/i.test(path)) : [];
}

/** In a picture or a font, a few such bytes in a row are chance; a spelt word is not. */
function binaryHazards(text: string): Finding[] {
  return [...invisibleFindings(text, 8), ...credentialFindings(text)];
}

/** A name goes into links and lists that a model reads, and can pass one file off as another. */
export function nameHazards(path: string): Finding[] {
  return invisibleFindings(path).map((each) => ({
    ...each,
    ...wholeFileSpan,
    message: each.message.replace('Invisible text', "Invisible text in the file's name"),
    fixes: undefined,
  }));
}

function overlap(left: TextSpan, right: TextSpan): boolean {
  return left.start < right.end && right.start < left.end;
}

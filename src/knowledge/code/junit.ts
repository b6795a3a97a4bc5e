import type { FileService } from '../../base/disk/fileService';
import { asList, asText, isRecord, type JsonObject } from '../../base/jsonValues';
import { limits } from '../../base/limits';
import { ContextShareError } from '../../base/problem';
import { decodeText } from '../../base/text/encoding';
import type { TestCase } from './codeReferences';

const entities = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** The test cases of one JUnit file. */
export async function readJunitReport(files: FileService, file: string): Promise<TestCase[]> {
  const { XMLParser, XMLValidator } = await import('fast-xml-parser');
  const { text } = decodeText(files.readFile(file, limits.testResultBytes), file);
  const refusal = (cause: string, line?: number): ContextShareError => {
    const message = `${file} is not a JUnit report (${cause}). Run the tests again with JUnit output.`;
    return new ContextShareError('invalid-results', message, { file, line });
  };
  const verdict = XMLValidator.validate(text);
  if (verdict !== true)
    throw refusal(`its XML is invalid at line ${verdict.err.line}`, verdict.err.line);
  let root: unknown;
  try {
    // A document's own entities could expand without end, and no runner declares any.
    root = new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      processEntities: false,
      parseTagValue: false,
    }).parse(text);
  } catch {
    throw refusal('its XML is nested too deeply, or has unsupported declarations');
  }
  if (!isRecord(root) || !('testsuites' in root || 'testsuite' in root))
    throw refusal('it has no testsuite');
  return casesIn(root, []);
}

function casesIn(suite: JsonObject, groups: string[], file?: string): TestCase[] {
  const own = asList(suite.testcase)
    .filter(isRecord)
    .map((each): TestCase => ({
      // Node 20 escapes a quotation mark twice.
      name: attribute(each, 'name')?.replaceAll('&quot;', '"') ?? '',
      groups: [attribute(each, 'classname') ?? [], groups].flat(),
      file: attribute(each, 'file') ?? file,
      outcome:
        'failure' in each || 'error' in each ? 'failed' : 'skipped' in each ? 'skipped' : 'passed',
    }));
  const inner = [...asList(suite.testsuites), ...asList(suite.testsuite)].filter(isRecord);
  const nested = inner.flatMap((each) => {
    const innerGroups = groups.concat(attribute(each, 'name') ?? []);
    return casesIn(each, innerGroups, attribute(each, 'file') ?? file);
  });
  return [...own, ...nested];
}

function attribute(element: JsonObject, name: string): string | undefined {
  return asText(element[`@${name}`])?.replace(
    /&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi,
    (whole, code?: string, word?: string) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : (entities.get(word ?? '') ?? whole),
  );
}

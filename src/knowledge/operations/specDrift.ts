import pLimit from 'p-limit';
import { isRecord } from '../../base/jsonValues';
import { ContextShareError, problemOf, type Problem } from '../../base/problem';
import { hashRaw } from '../../base/text/contentHash';
import { pluralize, toSingleLine } from '../../base/text/textFormat';
import { scopedName, type Artifact, type ParsedArtifact } from '../artifact';
import type { CodeReference } from '../code/codeReferences';
import type { CodeScan } from '../code/codeScanner';
import { GitHistory } from '../code/gitHistory';
import type { Knowledge } from '../knowledge';
import { MarkdownDocument } from '../markdownDocument';
import type { KnowledgeEdit } from '../writing/markdownEdits';
import { RecordFile } from './recordFile';
import { referencesBySpec, testsBySpec, type SpecDrift } from './specCoverage';

/** By an artifact's key: the hash of its criteria when its tests were last held against them. */
const links = new RecordFile<Record<string, string>>(
  '.contextshare/links.json',
  'criteria',
  (value) =>
    isRecord(value) && Object.values(value).every((each) => typeof each === 'string')
      ? (value as Record<string, string>)
      : undefined,
);

/** Asks our own record, then the convention's, and then the commit that added the newest annotation. */
export async function detectSpecDrift(
  knowledge: Knowledge,
  tested: Map<Artifact, CodeReference[]>,
  /** Without them, git is not run. */
  gitVariables: NodeJS.ProcessEnv | undefined,
): Promise<{ drifts: Map<Artifact, SpecDrift>; problems: Problem[] }> {
  const problems: Problem[] = [];
  let recorded: Record<string, string> = {};
  try {
    recorded = links.read(knowledge.files) ?? {};
  } catch (error) {
    problems.push(problemOf(error));
  }
  const history = gitVariables && new GitHistory(knowledge.root, gitVariables);
  const limit = pLimit(4);
  const judge = async ([artifact, tests]: [Artifact, CodeReference[]]): Promise<
    [Artifact, SpecDrift]
  > => {
    const reader = knowledge.conventions.find(({ name }) => name === artifact.convention);
    const theirs = reader?.testRecords?.find(({ name }) => name === artifact.name)?.criteriaHash;
    const now = hashNow(knowledge, artifact);
    let then = recorded[artifact.key];
    if (!then && theirs)
      return [artifact, matchesConventionHash(knowledge, artifact, theirs) ? 'fresh' : 'drifted'];
    if (!then && history && reader) {
      const text = await limit(() => history.textWhenLinked(artifact.file, tests));
      const document = text === undefined ? undefined : oldDocument(artifact.file, text);
      const items = document ? reader.read(document) : [];
      const item = items.find((each) => scopedName(each) === scopedName(artifact));
      then = document && item && criteriaHash(item, items, document);
    }
    return [artifact, then ? (then === now ? 'fresh' : 'drifted') : 'unknown'];
  };
  return { drifts: new Map(await Promise.all([...tested].map(judge))), problems };
}

export function planLinkRecord(knowledge: Knowledge, code: CodeScan, ids: string[]): KnowledgeEdit {
  const tested = testsBySpec(referencesBySpec(knowledge, code));
  const chosen = ids.length > 0 ? ids.map((id) => knowledge.find(id)) : [...tested.keys()];
  const untested = chosen.find((each) => !tested.has(each));
  if (untested) {
    const message = `No test is linked to ${untested.id}. Put "@spec ${untested.id}" in a comment above one.`;
    throw new ContextShareError('no-test', message, { file: untested.file, line: untested.line });
  }
  const record = {
    ...(ids.length > 0 && links.read(knowledge.files)),
    ...Object.fromEntries(chosen.map((each) => [each.key, hashNow(knowledge, each)])),
  };
  return {
    label: ['Record', `the criteria of ${pluralize(chosen.length, 'spec')} in ${links.file}`],
    edits: links.edit(knowledge.files, Object.keys(record).length > 0 ? record : undefined),
  };
}

function hashNow(knowledge: Knowledge, artifact: Artifact): string {
  return criteriaHash(
    artifact,
    knowledge.artifactsIn(artifact.file),
    knowledge.documentOf(artifact),
  );
}

/** mk-spec-master hashes the first line of each item, or the body where it finds none. */
function matchesConventionHash(knowledge: Knowledge, artifact: Artifact, hash: string): boolean {
  const lines = artifact.criteria?.map(({ text }) => text.split('\n')[0]) ?? [];
  return [lines.join('\n'), knowledge.textOf(artifact)]
    .map((text) => hashRaw(text))
    .includes(`sha256:${hash}`);
}

/** Of the items, however their lines are broken, or else of the body. */
function criteriaHash(
  item: ParsedArtifact,
  inFile: ParsedArtifact[],
  { text }: MarkdownDocument,
): string {
  const criteria = (item.isWholeFile ? inFile : [item]).flatMap((each) => each.criteria ?? []);
  const body = text.slice(item.start, item.end).replace(/\r\n?/g, '\n').trim();
  return hashRaw(
    criteria.length > 0 ? criteria.map((each) => toSingleLine(each.text)).join('\n') : body,
  );
}

function oldDocument(file: string, text: string): MarkdownDocument | undefined {
  try {
    return new MarkdownDocument(file, text);
  } catch (error) {
    // What was past a limit then says nothing about its criteria.
    problemOf(error);
    return undefined;
  }
}

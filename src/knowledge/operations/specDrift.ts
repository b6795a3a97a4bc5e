import pLimit from 'p-limit';
import { isRecord } from '../../base/jsonValues';
import { ContextShareError, tryOrCollect, tryOrUndefined, type Problem } from '../../base/problem';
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
import {
  referencesBySpec,
  testsBySpec,
  type DriftResult,
  type SpecDrift,
  type SpecReferences,
} from './specCoverage';

/** By artifact key: the hash of its criteria when its tests were last confirmed. */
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
  tested: SpecReferences,
  /** Without these, git is not run. */
  gitVariables: NodeJS.ProcessEnv | undefined,
): Promise<DriftResult> {
  const problems: Problem[] = [];
  const recorded = tryOrCollect(() => links.read(knowledge.files), problems) ?? {};
  const history = gitVariables && new GitHistory(knowledge.root, gitVariables);
  const limit = pLimit(4);
  const driftOf = async (artifact: Artifact, tests: CodeReference[]): Promise<SpecDrift> => {
    const convention = knowledge.conventions.find(({ name }) => name === artifact.convention);
    const theirs = convention?.testRecords?.find(
      ({ name }) => name === artifact.name,
    )?.criteriaHash;
    const now = hashNow(knowledge, artifact);
    let then = recorded[artifact.key];
    if (!then && theirs)
      return matchesConventionHash(knowledge, artifact, theirs) ? 'fresh' : 'drifted';
    if (!then && history && convention) {
      const text = await limit(() => history.textWhenLinked(artifact.file, tests));
      // A text that was over a limit then says nothing about its criteria.
      const document =
        text === undefined
          ? undefined
          : tryOrUndefined(() => new MarkdownDocument(artifact.file, text));
      const items = document ? convention.read(document) : [];
      const item = items.find((each) => scopedName(each) === scopedName(artifact));
      then = document && item && criteriaHash(item, items, document);
    }
    return then ? (then === now ? 'fresh' : 'drifted') : 'unknown';
  };
  const drifts = [...tested].map(
    async ([spec, tests]) => [spec, await driftOf(spec, tests)] as const,
  );
  return { drifts: new Map(await Promise.all(drifts)), problems };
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
  const inFile = knowledge.artifactsIn(artifact.file);
  return criteriaHash(artifact, inFile, knowledge.documentOf(artifact));
}

/** mk-spec-master hashes the first line of each item, or the body where it finds none. */
function matchesConventionHash(knowledge: Knowledge, artifact: Artifact, hash: string): boolean {
  const lines = artifact.criteria?.map(({ text }) => text.split('\n')[0]) ?? [];
  return [lines.join('\n'), knowledge.textOf(artifact)]
    .map((text) => hashRaw(text))
    .includes(`sha256:${hash}`);
}

/** Hashes the criteria, ignoring line breaks, or the body if there are none. */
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

import { increment } from '../../base/collections';
import { asText, isRecord } from '../../base/jsonValues';
import { compareText } from '../../base/paths';
import { problem, problemOf, type Problem } from '../../base/problem';
import { pluralize } from '../../base/text/textFormat';
import type { KnowledgeFinding } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import type { KnowledgeEdit } from '../writing/markdownEdits';
import { RecordFile } from './recordFile';

/**
 * Without a line, so that an edit above a finding does not make it new. The values are only
 * compared, so a code from a newer release is harmless.
 */
type Accepted = { file?: unknown; code?: unknown; subject?: unknown };

/** `problems` lists what could not be checked. The baseline never accepts those. */
export type KnowledgeFindings = { findings: KnowledgeFinding[]; problems: Problem[] };

const baseline = new RecordFile<Accepted[]>('.contextshare/baseline.json', 'findings', (value) =>
  Array.isArray(value) && value.every((each) => isRecord(each) && asText(each.code))
    ? value.filter(isRecord)
    : undefined,
);

export interface KnowledgeCheck {
  problems: Problem[];
  /** The subset of `problems` about what could not be read. */
  unread: Problem[];
  /** How many more the baseline holds back. */
  baselined: number;
}

export function applyBaseline(
  { findings, problems }: KnowledgeFindings,
  files: ProjectFiles | undefined,
): KnowledgeCheck {
  const left = new Map<string, number>();
  const unread = [...problems];
  try {
    for (const each of (files && baseline.read(files)) ?? []) increment(left, fingerprint(each));
  } catch (error) {
    unread.push(problemOf(error));
  }
  // Each accepted entry holds back one finding.
  const fresh = findings.filter(
    (each) => left.size === 0 || increment(left, fingerprint(each), -1) < 0,
  );
  const shown = fresh.map(({ severity, code, message, file, line }) =>
    problem(severity, code, message, { file, line }),
  );
  return { problems: [...unread, ...shown], unread, baselined: findings.length - fresh.length };
}

export function planBaselineUpdate(
  { findings, problems }: KnowledgeFindings,
  files: ProjectFiles,
): KnowledgeEdit {
  const accepted = findings
    .map(({ file, code, subject }) => ({ file, code, subject }))
    .sort((left, right) => compareText(fingerprint(left), fingerprint(right)));
  return {
    label: ['Accept', `${pluralize(accepted.length, 'finding')} in ${baseline.file}`],
    edits: baseline.edit(files, accepted.length > 0 ? accepted : undefined),
    notes: problems.map((each) => ({ ...each, severity: 'warning' })),
  };
}

function fingerprint({ file, code, subject }: Accepted): string {
  return JSON.stringify([file, code, subject]);
}

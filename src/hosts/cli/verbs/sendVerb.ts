import path from 'node:path';
import { problem, problemOf, type Problem } from '../../../api/problems';
import {
  describeOmitted,
  describeSendResult,
  needsSendConsent,
  sendCancelled,
  sendConfirmation,
  type SendOptions,
  type SendProposal,
  type SendResult,
} from '../../../api/sending';
import { escapeLine, formatDiff } from '../../../api/text';
import type { Report } from '../../terminal/report';
import { usageError, type Session } from '../../terminal/session';
import { askYesNo, isInteractive, printStderr } from '../../terminal/terminal';
import { displayOf } from '../output/display';
import { patchLines } from '../output/planText';
import { createReport, type VerbOptions } from './verb';

/** The keys of `--json`, as they are until something is sent. */
export const nothingSent = {
  applied: false,
  changes: [],
  diffs: [],
  leftOut: [],
  branch: null,
  commit: null,
  pullRequestUrl: null,
};

export function send(session: Session, [id = '']: string[], options: VerbOptions): Promise<Report> {
  const { to, name, force: replaces, branch, include, exclude } = options;
  const choices = { to, name, replaces, branch, include, exclude };
  return sendProposal(session, options, (allowsSecrets) =>
    session.sending.propose(session.repository, id, { ...choices, allowsSecrets }),
  );
}

export async function sendProposal(
  { sending, repository, start, terminal }: Session,
  { output, dryRun, yes, json, allowUnsafe = false }: VerbOptions,
  propose: (allowsSecrets: SendOptions['allowsSecrets']) => Promise<SendProposal>,
): Promise<Report> {
  const secretProblems: Problem[] = [];
  const proposal = await propose((secrets) => {
    const advice = problem('info', 'override', 'If it is not a secret, pass --allow-unsafe.');
    secretProblems.push(...secrets, advice);
    return Promise.resolve(allowUnsafe);
  }).catch((error: unknown) => {
    if (problemOf(error).code !== 'secret-found') throw error;
  });
  if (!proposal) return createReport(nothingSent, [], secretProblems, { failed: true });
  if (output !== undefined && proposal.way !== 'patch')
    throw usageError('--output is only for a web catalog, which gets a patch. Leave it out.');

  const diffs = proposal.edits.map(({ path: file, before, after }) => {
    const label = escapeLine(`${proposal.catalog.name}:${file}`);
    const from = `${label} (${before ? 'catalog' : 'absent'})`;
    const to = `${label} (${after ? 'yours' : 'removed'})`;
    return { file, patch: formatDiff(from, to, before, after) };
  });
  const leftOut = proposal.leftOut.map(({ path: file, reason }) => ({ file, reason }));
  const unsent = { ...nothingSent, diffs, leftOut };
  const preview = (stream: 'stdout' | 'stderr'): string[] => [
    ...patchLines(displayOf(terminal, stream), diffs),
    ...leftOutLines(proposal),
  ];
  const shown = preview('stdout');
  const question = escapeLine(sendConfirmation(proposal));
  if (dryRun) return createReport(unsent, [...shown, 'Dry run: nothing was sent.']);
  const hasConsent = yes ?? !needsSendConsent(proposal);
  if (!hasConsent) {
    if (json || !isInteractive(terminal)) {
      const message = `${question} Nothing was sent; read the diff, then pass --yes to agree.`;
      const refusal = problem('error', 'consent-required', message);
      return createReport(unsent, shown, [refusal], { failed: true });
    }
    printStderr(terminal, preview('stderr'));
    if (!(await askYesNo(terminal, question)))
      return createReport(unsent, [], [sendCancelled], { failed: true });
  }

  const sent = await sending
    .send(repository, proposal, output && path.resolve(start, output))
    .catch(withBranchAdvice);
  const { problems, ...result } = sent;
  const data = { ...unsent, ...result, pullRequestUrl: sent.pullRequestUrl ?? null };
  if (!sent.applied) return createReport(data, [], problems, { failed: true });
  const summary = [describeSendResult(proposal, sent), sent.pullRequestUrl ?? []].flat();
  return createReport(data, [...(hasConsent ? shown : []), ...summary.map(escapeLine)], problems);
}

function leftOutLines({ leftOut }: SendProposal): string[] {
  if (leftOut.length === 0) return [];
  const isChosen = leftOut.every(({ reason }) => reason === 'excluded');
  const advice = isChosen ? '' : ' To send one of them anyway, pass --include <path>.';
  return [escapeLine(describeOmitted(leftOut, Infinity)) + advice];
}

function withBranchAdvice(error: unknown): SendResult {
  const failure = problemOf(error);
  if (failure.code !== 'push-refused') throw error;
  const advice = "If the branch's name is the cause, pass another with --branch <name>.";
  const problems = [failure, problem('info', 'other-branch', advice)];
  return { applied: false, changes: [], problems };
}

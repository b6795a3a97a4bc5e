import path from 'node:path';
import {
  describeOmitted,
  describeSendResult,
  escapeLine,
  formatDiff,
  problem,
  problemOf,
  sendConfirmation,
  type Problem,
  type SendOptions,
  type SendProposal,
  type SendResult,
} from '../../../api/index';
import { exitCodes, patchLines, type Report } from '../../terminal/report';
import { usageError, type Session } from '../../terminal/session';
import { askYesNo, isInteractive, printStderr } from '../../terminal/terminal';
import type { VerbOptions } from './verb';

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

export function send(
  session: Session,
  [given = '']: string[],
  options: VerbOptions,
): Promise<Report> {
  const { to, name, force: replaces, branch, include, exclude } = options;
  const choices = { to, name, replaces, branch, include, exclude };
  return sendProposal(session, options, (allowsSecrets) =>
    session.sending.propose(session.repository, given, { ...choices, allowsSecrets }),
  );
}

export async function sendProposal(
  { sending, repository, start, terminal }: Session,
  { output, dryRun, yes, json, allowUnsafe = false }: VerbOptions,
  propose: (allowsSecrets: SendOptions['allowsSecrets']) => Promise<SendProposal>,
): Promise<Report> {
  const ofSecrets: Problem[] = [];
  const proposal = await propose((secrets) => {
    ofSecrets.push(
      ...secrets,
      problem('info', 'override', 'If it is no secret, pass --allow-unsafe.'),
    );
    return Promise.resolve(allowUnsafe);
  }).catch((error: unknown) => {
    if (problemOf(error).code !== 'secret-found') throw error;
  });
  if (!proposal)
    return { exitCode: exitCodes.failed, data: nothingSent, lines: [], problems: ofSecrets };
  if (output !== undefined && proposal.way !== 'patch')
    throw usageError('--output is for a web catalog, which gets a patch. Leave it out.');

  const diffs = proposal.edits.map(({ path: file, before, after }) => {
    const label = escapeLine(`${proposal.catalog.name}:${file}`);
    return {
      file,
      patch: formatDiff(
        `${label} (${before ? 'catalog' : 'absent'})`,
        `${label} (${after ? 'yours' : 'removed'})`,
        before,
        after,
      ),
    };
  });
  const leftOut = proposal.leftOut.map(({ path: file, reason }) => ({ file, reason }));
  const unsent = { ...nothingSent, diffs, leftOut };
  const shown = [...patchLines(diffs), ...leftOutLines(proposal)];
  const question = escapeLine(sendConfirmation(proposal));
  if (dryRun) {
    return {
      exitCode: exitCodes.done,
      data: unsent,
      lines: [...shown, 'Dry run: nothing was sent.'],
      problems: [],
    };
  }
  // A patch is only a file here; the other two ways change what a team shares.
  const isSettled = yes ?? proposal.way === 'patch';
  const asks = !isSettled && !json && isInteractive(terminal);
  if (asks) printStderr(terminal, shown);
  if (!isSettled && !(asks && (await askYesNo(terminal, question)))) {
    const refusal = asks
      ? problem('info', 'cancelled', 'Cancelled. Nothing was sent.')
      : problem(
          'error',
          'consent-required',
          `${question} Nothing was sent; read the diff, then pass --yes to agree.`,
        );
    return {
      exitCode: exitCodes.failed,
      data: unsent,
      lines: asks ? [] : shown,
      problems: [refusal],
    };
  }

  const sent = await sending
    .send(repository, proposal, output && path.resolve(start, output))
    .catch(withBranchAdvice);
  const { problems, ...result } = sent;
  return {
    exitCode: sent.applied ? exitCodes.done : exitCodes.failed,
    data: { ...unsent, ...result, pullRequestUrl: sent.pullRequestUrl ?? null },
    lines: sent.applied
      ? [
          ...(asks ? [] : shown),
          ...[describeSendResult(proposal, sent), sent.pullRequestUrl ?? []].flat().map(escapeLine),
        ]
      : [],
    problems,
  };
}

function leftOutLines({ leftOut }: SendProposal): string[] {
  if (leftOut.length === 0) return [];
  const isChosen = leftOut.every(({ reason }) => reason === 'excluded');
  const advice = isChosen ? '' : ' To send one after all, pass --include <path>.';
  return [escapeLine(describeOmitted(leftOut, Infinity)) + advice];
}

function withBranchAdvice(error: unknown): SendResult {
  const failure = problemOf(error);
  if (failure.code !== 'push-refused') throw error;
  const advice = "If the branch's name is the cause, pass another with --branch <name>.";
  return {
    applied: false,
    changes: [],
    problems: [failure, problem('info', 'other-branch', advice)],
  };
}

import { supportCodes } from '../../api/catalogs';
import { isReasonNote, isStillRequiredWarning } from '../../api/dependencies';
import {
  changeLines,
  costSection,
  executablesIn,
  findingsIn,
  incomingDiffs,
  isIdle,
  listChanges,
  previewText,
  resourceSections,
  type Outcome,
  type Reviewer,
} from '../../api/plans';
import { isError, type Problem } from '../../api/problems';
import { escapeLine } from '../../api/text';
import { exitCodes, patchLines, type Report } from '../terminal/report';
import type { Session } from '../terminal/session';
import { indent, sectionLines, TerminalReviewer } from './terminalReviewer';
import { diff } from './verbs/diffVerb';
import { dryRunOptions, noChanges, type Verb, type VerbOptions } from './verbs/verb';

interface ChangeContext extends Session {
  reviewer: Reviewer;
  options: VerbOptions;
}

interface ChangingVerb extends Pick<Verb, 'usage' | 'summary' | 'details' | 'options'> {
  change: (context: ChangeContext, words: string[]) => Promise<Outcome>;
}

/** A verb that runs one action. It gets `--dry-run`, the questions and the usual report. */
export function changingVerb({ change, options = dryRunOptions, ...help }: ChangingVerb): Verb {
  const run: Verb['run'] = (session, words, options) =>
    runInTerminal(session, options, (reviewer) => change({ ...session, reviewer, options }, words));
  return { ...help, options, empty: noChanges, run };
}

/** Runs one action. The report comes with the outcome, for a verb that adds to it. */
export async function runInTerminal<Result extends Outcome>(
  session: Session,
  options: VerbOptions,
  action: (reviewer: Reviewer) => Promise<Result>,
): Promise<Report & { outcome: Result }> {
  const reviewer = new TerminalReviewer(session.terminal, options, async (ids) => {
    const { lines, problems } = await diff(session, ids);
    return [...lines, ...problems.map(({ message }) => escapeLine(message))];
  });
  const outcome = await action(reviewer);
  const { incomplete, plan, problems } = outcome;
  const applied = outcome.applied && !(incomplete && isIdle(plan));
  const diffs = plan.diffs && incomingDiffs(plan);
  const refused = reviewer.refusals.length > 0 || plan.problems.some(isError);

  const isPreviewed =
    !options.json && (reviewer.hasPreviewed || !(applied || refused || outcome.applied));
  const printed = new Set(isPreviewed || reviewer.hasShownFindings ? findingsIn(plan) : []);
  const previews = plan.approvals.includes('preview');
  const listsReasons =
    isPreviewed || reviewer.hasShownDependencies || (applied && previews && !options.json);
  const isTold = (each: Problem): boolean =>
    printed.has(each) ||
    (isPreviewed && supportCodes.includes(each.code)) ||
    (listsReasons && isReasonNote(each)) ||
    (reviewer.hasShownDependencies && isStillRequiredWarning(each));
  const shown = problems.filter((each) => !isTold(each));
  let lines: string[] = [];
  if (applied && reviewer.hasPreviewed) {
    lines = [escapeLine(`${plan.doneLabel}.`)];
  } else if (applied) {
    const done = isIdle(plan) ? 'Nothing to change' : plan.doneLabel;
    const sections = previews ? [...resourceSections(plan), costSection(plan)] : [];
    lines = [
      ...sectionLines(sections),
      ...(previews && plan.changes.length > 0 ? ['Files:'] : []),
      ...indent(changeLines(plan)),
      escapeLine(`${done}.`),
    ];
  } else if (outcome.applied) {
    lines = ['Nothing was changed.'];
  } else if (!refused && incomplete && isIdle(plan)) {
    lines = ['Dry run: nothing would be changed.'];
  } else if (!refused) {
    // The notes go to standard error, like every other problem.
    lines = [
      ...patchLines(diffs ?? []),
      previewText({ ...plan, problems: [] }),
      'Dry run: nothing was changed.',
    ];
  }
  const notices = refused ? [] : session.assistants.noticesFor(plan, applied);
  return {
    outcome,
    exitCode: refused || incomplete ? exitCodes.failed : exitCodes.done,
    data: {
      applied,
      changes: listChanges(plan),
      resources: plan.steps.map(({ id, action, reason }) => ({ id, action, reason })),
      offered: plan.offered ?? [],
      missingParameters: plan.missingParameters ?? [],
      staying: (plan.staying ?? []).map(({ id, reason }) => ({ id, reason })),
      cost: plan.cost ?? null,
      support: (plan.support ?? []).flatMap(({ id, support }) =>
        support.map((each) => ({ resource: id, ...each })),
      ),
      ...(diffs && { diffs }),
      executables: executablesIn(plan).flatMap(({ id, executables }) =>
        executables.map((each) => ({ resource: id, ...each })),
      ),
    },
    lines,
    problems: [...shown, ...notices, ...reviewer.refusals],
  };
}

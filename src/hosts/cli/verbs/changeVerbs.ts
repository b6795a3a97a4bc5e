import {
  changeLines,
  costSection,
  escapeLine,
  executablesIn,
  findingsIn,
  incomingDiffs,
  isIdle as isIdlePlan,
  listChanges,
  previewText,
  resourceSections,
  supportCodes,
  type Kind,
  type Outcome,
  type Reviewer,
  type Selection,
} from '../../../api/index';
import { exitCodes, patchLines, type Report } from '../../terminal/report';
import { usageError, type Session } from '../../terminal/session';
import { indent, sectionLines, TerminalReviewer, type ReviewOptions } from '../terminalReviewer';
import { diff } from './diffVerb';

export interface ChangeOptions extends ReviewOptions {
  all?: boolean;
  kind?: Kind;
  skip?: boolean;
}

export function activate(
  session: Session,
  names: string[],
  options: ChangeOptions,
): Promise<Report> {
  const selection = selectionOf(names, options);
  const reset = options.force ?? options.keepMine;
  return runInTerminal(session, options, (reviewer) =>
    session.resources.activateResource(session.repository, selection, reviewer, { reset }),
  );
}

export function deactivate(
  session: Session,
  names: string[],
  options: ChangeOptions,
): Promise<Report> {
  const selection = selectionOf(names, options);
  return runInTerminal(session, options, (reviewer) =>
    session.resources.deactivateResource(session.repository, selection, reviewer),
  );
}

export function undo(session: Session, options: ChangeOptions): Promise<Report> {
  return runInTerminal(session, options, (reviewer) =>
    session.resources.undo(session.repository, reviewer, options),
  );
}

export function enable(session: Session, names: string[], options: ChangeOptions): Promise<Report> {
  return runInTerminal(session, options, (reviewer) =>
    session.resources.enableUserResource(session.repository, names, reviewer),
  );
}

export function disable(
  session: Session,
  names: string[],
  options: ChangeOptions,
): Promise<Report> {
  return runInTerminal(session, options, (reviewer) =>
    session.resources.disableUserResource(session.repository, names, reviewer),
  );
}

export function migrate(session: Session, options: ChangeOptions): Promise<Report> {
  return runInTerminal(session, options, (reviewer) =>
    session.resources.migrate(session.repository, reviewer),
  );
}

function selectionOf(names: string[], { all, kind }: ChangeOptions): Selection {
  if (all && names.length > 0) throw usageError('Name resources or pass --all, not both.');
  if (all) return { all, kind };
  if (names.length === 0) throw usageError('Name at least one resource, or pass --all.');
  if (kind) throw usageError(`--kind goes with --all. To name one resource, write ${kind}/<name>.`);
  return { names };
}

export async function runInTerminal(
  session: Session,
  options: ChangeOptions,
  action: (reviewer: Reviewer) => Promise<Outcome>,
): Promise<Report> {
  const reviewer = new TerminalReviewer(session.terminal, options, async (ids) => {
    const { lines, problems } = await diff(session, ids);
    return [...lines, ...problems.map(({ message }) => escapeLine(message))];
  });
  const { incomplete, plan, problems, ...outcome } = await action(reviewer);
  const isIdle = isIdlePlan(plan);
  const applied = outcome.applied && !(incomplete && isIdle);
  const diffs = plan.diffs && incomingDiffs(plan);
  const refused =
    reviewer.refusals.length > 0 || plan.problems.some((each) => each.severity === 'error');

  const isPreviewed =
    !options.json && (reviewer.hasPreviewed || !(applied || refused || outcome.applied));
  const told = new Set(isPreviewed || reviewer.hasShownFindings ? findingsIn(plan) : []);
  const shown = problems.filter(
    (each) => !told.has(each) && !(isPreviewed && supportCodes.includes(each.code)),
  );
  let lines: string[] = [];
  if (applied && reviewer.hasPreviewed) {
    lines = [escapeLine(`Done. ${plan.label}.`)];
  } else if (applied) {
    const done = isIdle ? 'Nothing to change' : `Done. ${plan.label}`;
    const previews = plan.approvals.includes('preview');
    const sections = previews ? [...resourceSections(plan), costSection(plan)] : [];
    lines = [
      ...sectionLines(sections),
      ...(previews && plan.changes.length > 0 ? ['Files:'] : []),
      ...indent(changeLines(plan)),
      escapeLine(`${done}.`),
    ];
  } else if (outcome.applied) {
    lines = ['Nothing was changed.'];
  } else if (!refused && incomplete && isIdle) {
    lines = ['Dry run: nothing would be changed.'];
  } else if (!refused) {
    // The notes go to standard error, like every other problem.
    lines = [
      ...patchLines(diffs ?? []),
      previewText({ ...plan, problems: [] }),
      'Dry run: nothing was changed.',
    ];
  }
  return {
    exitCode: refused || incomplete ? exitCodes.failed : exitCodes.done,
    data: {
      applied,
      changes: listChanges(plan),
      resources: plan.steps.map(({ id, action }) => ({ id, action })),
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
    problems: [
      ...shown,
      ...(refused ? [] : session.assistants.noticesFor(plan, applied)),
      ...reviewer.refusals,
    ],
  };
}

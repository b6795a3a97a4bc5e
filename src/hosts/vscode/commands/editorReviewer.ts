import path from 'node:path';
import * as vscode from 'vscode';
import {
  dependencySections,
  withoutReasonNotes,
  type MissingParameter,
  type OfferedResource,
} from '../../../api/dependencies';
import {
  approvalsAt,
  changeLines,
  costSection,
  countSelfStarting,
  describeEdit,
  executableLines,
  executablesIn,
  findingSections,
  findingsIn,
  notesSection,
  renderPreview,
  resourceSections,
  supportSection,
  targetLines,
  type Approval,
  type EditChoice,
  type Plan,
  type PreviewSection,
  type Reviewer,
} from '../../../api/plans';
import { countKinds } from '../../../api/resources';
import { runYielding, yieldToEventLoop } from '../../../api/runtime';
import { escapeLine, formatList, pluralize, truncate } from '../../../api/text';
import type { Host } from '../commandHost';
import { askForValues, pickOffered } from '../display/dependencyPrompts';
import { askAboutDiff, confirmPlan } from '../display/reviewPrompts';
import { openChanges, openDifferences } from './resources/diffCommands';

const maxDialogLines = 14;

const keep = 'Keep Mine';
const diff = 'Show Diff';
const discard = 'Discard Mine';
const preview = 'Preview';
const allowUnsafe = 'Allow Unsafe';

/** Asks in a dialog, unless there is a document to read: a dialog would keep it from scrolling. */
export class EditorReviewer implements Reviewer {
  readonly mayAsk = true;
  private hasAsked = false;

  constructor(private readonly host: Host) {}

  chooseReferenced(offered: OfferedResource[]): Promise<string[] | undefined> {
    return pickOffered(offered);
  }

  askForValues(missing: MissingParameter[]): Promise<Record<string, string> | undefined> {
    return askForValues(missing, ({ neededBy }) => formatList(neededBy, 2));
  }

  async chooseForEdits(plan: Plan): Promise<EditChoice | undefined> {
    const { edits } = plan;
    const { model } = this.host;
    await model.refresh();
    const ids = new Set(edits.map(({ id }) => id));
    const comparable = (await model.snapshot()).resources.filter(
      ({ id, source }) => source && ids.has(id),
    );

    const question = `${this.questionOf(plan)} Your own changes are in the way.`;
    const named = edits.slice(0, 8).map((edit) => `${truncate(describeEdit(edit), 200)}.`);
    const detail = [
      ...(this.hasAsked ? ['They have changed since your last answer.'] : []),
      ...named,
      ...(edits.length > named.length ? [`And ${edits.length - named.length} more.`] : []),
      '',
      `${keep} goes on, and keeps yours with "user." before its name.`,
      `${discard} goes on without yours. Undo brings it back.`,
    ].join('\n');
    this.hasAsked = true;
    const answers = comparable.length > 0 ? [keep, diff, discard] : [keep, discard];
    const options = { modal: true, detail };
    let answer = await vscode.window.showWarningMessage(question, options, ...answers);
    if (answer === diff) {
      const title = await openDifferences(this.host, comparable);
      answer = await askAboutDiff(title, question, [keep, discard]);
    }
    return answer === keep ? 'keep' : answer === discard ? 'discard' : undefined;
  }

  /** The first button is the one that Enter presses, so it is never the override. */
  async allowsUnsafe(plan: Plan): Promise<boolean> {
    const question = `${this.questionOf(plan)} It holds unsafe content.`;
    const [[, unsafe] = ['', []]] = findingSections(plan);
    if (fitsDialog(unsafe)) {
      const options = { modal: true, detail: unsafe.join('\n\n') };
      const answer = await vscode.window.showErrorMessage(question, options, preview, allowUnsafe);
      if (answer !== preview) return answer === allowUnsafe;
    }
    const document = await this.showPlan(plan);
    const description = 'Go on in spite of what is listed under Unsafe.';
    return confirmPlan(
      document,
      question,
      { label: allowUnsafe, description },
      { cancelsFirst: true },
    );
  }

  async confirm(plan: Plan): Promise<boolean> {
    if (!(await this.acceptsDiffs(plan))) return false;
    // What is unsafe, and the diffs, have had questions of their own.
    const approvals: Approval[] = approvalsAt(plan, 'consent', 'question', 'notice').filter(
      (each) => each !== 'unsafe' && each !== 'diffs',
    );
    if (approvals.length === 0) return true;
    const has = (...some: Approval[]): boolean => some.some((each) => approvals.includes(each));
    const question = this.questionOf(plan);
    const yes = plan.verb;
    await yieldToEventLoop();
    const paragraphs = [
      targetLines(plan),
      ...findingSections(plan).slice(1).map(paragraphOf),
      executableLines(plan),
      supportSection(plan)[1],
      ...(has('preview', 'migration') ? previewOf(plan) : dependencySections(plan)).map(
        paragraphOf,
      ),
    ];
    const lines = paragraphs.flatMap((each) => (each.length > 0 ? ['', ...each] : []));
    if (fitsDialog(lines)) {
      const detail = [summaryOf(plan), ...lines].join('\n');
      const show = has(
        'executables',
        'restored-executables',
        'outside-workspace',
        'findings',
        'still-required',
      )
        ? vscode.window.showWarningMessage
        : vscode.window.showInformationMessage;
      const answer = await show(question, { modal: true, detail }, yes, preview);
      if (answer !== preview) return answer === yes;
    }
    const document = await this.showPlan(plan);
    return confirmPlan(document, question, { label: yes, description: summaryOf(plan) });
  }

  private async showPlan(plan: Plan): Promise<vscode.Uri> {
    await yieldToEventLoop();
    return this.host.documents.show(
      'ContextShare plan',
      await runYielding(renderPreview(withoutReasonNotes(plan))),
    );
  }

  /** A conflict that the user has just resolved is not shown again. */
  private async acceptsDiffs(plan: Plan): Promise<boolean> {
    const { diffs = [], label } = plan;
    if (diffs.every(({ isResolved }) => isResolved)) return true;
    const title = await openChanges(this.host, diffs, label, 'Now ↔ Updated');
    return (await askAboutDiff(title, this.questionOf(plan), ['Update'])) === 'Update';
  }

  /** It names the folder wherever that could be in doubt. */
  private questionOf({ label, root }: Plan): string {
    const { folders } = this.host.model;
    const isPlain = folders.all.length < 2 && !folders.settings().settings.targetWorkspace;
    return escapeLine(isPlain ? `${label}?` : `${label} in ${path.basename(root)}?`);
  }
}

function previewOf(plan: Plan): PreviewSection[] {
  return [
    // More cannot fit a dialog anyway.
    ...resourceSections({ ...plan, steps: plan.steps.slice(0, maxDialogLines + 1) }),
    costSection(plan),
    notesSection(withoutReasonNotes(plan)),
    ['Files', plan.steps.length > 0 ? [] : changeLines(plan)],
  ];
}

function paragraphOf([heading, lines]: PreviewSection): string[] {
  return lines.length > 0 ? [`${heading}:`, ...lines] : [];
}

/** Native dialogs cannot scroll, and on Windows they cut the middle out of a long word. */
function fitsDialog(lines: string[]): boolean {
  const wrapped = lines.reduce((count, line) => count + Math.ceil(line.length / 70), 0);
  return wrapped <= maxDialogLines && !lines.some((line) => /\S{61}/.test(line));
}

/** The most serious first, since a quick pick cuts the end off. */
function summaryOf(plan: Plan): string {
  const selfStarting = countSelfStarting(plan);
  const canRun = executablesIn(plan).length > 0;
  const { length: findings } = findingsIn(plan);
  const starts = pluralize(selfStarting, 'task starts by itself', 'tasks start by themselves');
  return [
    plan.approvals.includes('outside-workspace') && 'This writes outside the open folders.',
    plan.approvals.includes('still-required') && 'This removes something that is still required.',
    findings > 0 && `${pluralize(findings, 'finding')} to read.`,
    selfStarting > 0 && `${starts}.`,
    canRun && 'This installs something that can run commands.',
    plan.support?.some(({ support }) => support.some(({ status }) => status !== 'loaded')) &&
      'Not every assistant gets all of it.',
    plan.steps.length > 1 && `${countsOf(plan).join(', ')}.`,
    !canRun && 'Undo takes this back.',
  ]
    .filter(Boolean)
    .join(' ');
}

function countsOf({ steps }: Plan): string[] {
  const verbs = [
    ['activate', 'comes', 'come'],
    ['update', 'is updated', 'are updated'],
    ['deactivate', 'goes', 'go'],
  ] as const;
  const counts = verbs.flatMap(([verb, one, several]) => {
    const { length } = steps.filter(({ action }) => action === verb);
    return length > 0 ? pluralize(length, one, several) : [];
  });
  return counts.length > 1 ? counts : countKinds(steps);
}

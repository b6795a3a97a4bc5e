import path from 'node:path';
import * as vscode from 'vscode';
import {
  changeLines,
  costSection,
  countKinds,
  countSelfStarting,
  describeEdit,
  escapeLine,
  executableLines,
  findingSections,
  findingsIn,
  followsHats,
  hasLosses,
  needsConsent,
  notesSection,
  pluralize,
  renderPreview,
  resourceSections,
  runYielding,
  supportSection,
  targetLines,
  truncate,
  yieldToEventLoop,
  type EditChoice,
  type Plan,
  type PreviewSection,
  type Reviewer,
} from '../../../api/index';
import type { Host } from '../commandHost';
import { askAboutDiff, confirmPlan } from '../display/reviewPrompts';
import { openChanges, openDifferences } from './resources/diffCommands';

/** Whether to ask even where nothing can run and nothing is lost, and with how much detail. */
export type ConfirmMode = 'if-needed' | 'with-count' | 'with-preview';

const mostDialogLines = 14;

const keep = 'Keep Mine';
const diff = 'Show Diff';
const discard = 'Discard Mine';
const preview = 'Preview';
const allowUnsafe = 'Allow Unsafe';

/** Asks in a dialog, unless there is a document to read: a dialog would keep it from scrolling. */
export class EditorReviewer implements Reviewer {
  readonly mayAsk = true;
  private hasAsked = false;

  constructor(
    private readonly host: Host,
    private readonly asks: ConfirmMode,
  ) {}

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
    let answer = await vscode.window.showWarningMessage(
      question,
      { modal: true, detail },
      ...answers,
    );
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
      const detail = unsafe.join('\n\n');
      const answer = await vscode.window.showErrorMessage(
        question,
        { modal: true, detail },
        preview,
        allowUnsafe,
      );
      if (answer !== preview) return answer === allowUnsafe;
    }
    const document = await this.showPlan(plan);
    const yes = {
      label: allowUnsafe,
      description: 'Go on in spite of what is listed under Unsafe.',
    };
    return confirmPlan(document, question, yes, { cancelsFirst: true });
  }

  async confirm(plan: Plan): Promise<boolean> {
    // What is unsafe has had a question of its own.
    const warnings = findingSections(plan)
      .slice(1)
      .filter(([, lines]) => lines.length > 0);
    const consent = needsConsent(plan) || plan.needsTargetConsent || warnings.length > 0;
    const asks = followsHats(plan) ? 'with-preview' : this.asks;
    if (!(await this.acceptsIncoming(plan))) return false;
    if (plan.changes.length === 0 || (!consent && !hasLosses(plan) && asks === 'if-needed'))
      return true;
    const question = this.questionOf(plan);
    const yes = /^(Take off|\w+)/.exec(plan.label)?.[0] ?? 'Apply';
    await yieldToEventLoop();
    const paragraphs = [
      targetLines(plan),
      ...warnings.map(([heading, lines]) => [`${heading}:`, ...lines]),
      executableLines(plan),
      supportSection(plan)[1],
      ...(asks === 'with-preview' ? previewOf(plan) : []),
    ];
    const lines = paragraphs.flatMap((each) => (each.length > 0 ? ['', ...each] : []));
    if (fitsDialog(lines)) {
      const detail = [summaryOf(plan), ...lines].join('\n');
      const show = consent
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
    return this.host.documents.show('ContextShare plan', await runYielding(renderPreview(plan)));
  }

  /** What the user has just settled in a conflict needs no second reading. */
  private async acceptsIncoming(plan: Plan): Promise<boolean> {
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

function previewOf(plan: Plan): string[][] {
  const sections: PreviewSection[] = [
    // More cannot fit a dialog anyway.
    ...resourceSections({ ...plan, steps: plan.steps.slice(0, mostDialogLines + 1) }),
    costSection(plan),
    notesSection(plan),
    ['Files', plan.steps.length > 0 ? [] : changeLines(plan)],
  ];
  return sections.map(([heading, lines]) => (lines.length > 0 ? [`${heading}:`, ...lines] : []));
}

/** Native dialogs cannot scroll, and on Windows they cut the middle out of a long word. */
function fitsDialog(lines: string[]): boolean {
  const wrapped = lines.reduce((count, line) => count + Math.ceil(line.length / 70), 0);
  return wrapped <= mostDialogLines && !lines.some((line) => /\S{61}/.test(line));
}

/** The gravest first, since a quick pick cuts the end off. */
function summaryOf(plan: Plan): string {
  const selfStarting = countSelfStarting(plan);
  const { length: findings } = findingsIn(plan);
  const starts = pluralize(selfStarting, 'task starts by itself', 'tasks start by themselves');
  return [
    plan.needsTargetConsent && 'This writes outside the open folders.',
    findings > 0 && `${pluralize(findings, 'finding')} to read.`,
    selfStarting > 0 && `${starts}.`,
    needsConsent(plan) && 'This installs something that can run commands.',
    plan.support?.some(({ support }) => support.some(({ status }) => status !== 'loaded')) &&
      'Not every assistant gets all of it.',
    plan.steps.length > 1 && `${countsOf(plan).join(', ')}.`,
    !needsConsent(plan) && 'Undo takes this back.',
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

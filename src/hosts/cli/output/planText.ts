import { supportCodes } from '../../../api/catalogs';
import {
  changeLines,
  costSection,
  editSection,
  executableLines,
  findingSections,
  listChanges,
  isDoubling,
  notesSection,
  resourceSections,
  supportCounts,
  supportSection,
  targetLines,
  type Plan,
} from '../../../api/plans';
import { escapeLine, escapeLines, formatNumber, pluralize } from '../../../api/text';
import { formatSections, heading, indent, paragraphs, type Display, type Section } from './display';
import { foldMessages } from './printReport';

/* A plan as text. What the user has to judge, such as commands and findings, is never shortened. */

const mostListed = 20;
const mostFiles = 12;

export interface Detail {
  /** Repeated notes are shown one by one. */
  hasAllNotes: boolean;
  /** Long lists of resources and files are shown in full. */
  hasWholeLists: boolean;
}

/** What is to be agreed to comes last, since a question follows and the top may scroll away. */
export function previewLines(display: Display, plan: Plan, detail: Detail): string[] {
  const { hasAllNotes } = detail;
  const problems = foldMessages(plan.problems, hasAllNotes);
  const losses = problems.filter(({ code }) => supportCodes.includes(code));
  const [assistants, everyLoss] = supportSection(plan);
  const isFolded = problems.length < plan.problems.length && (plan.support ?? []).length > 1;
  const support = isFolded
    ? [...supportCounts(plan), ...losses.map(({ message }) => escapeLine(message))]
    : [
        ...new Set([
          ...everyLoss,
          ...problems.filter(isDoubling).map(({ message }) => escapeLine(message)),
        ]),
      ];
  const sections = (all: Section[]): string[][] =>
    all.map((each) => formatSections(display, [each]));
  const files = fileLines(display, plan, detail);
  return paragraphs([
    [display.colors.bold(escapeLine(plan.label))],
    ...sections(stepSections(plan, detail)),
    files.length > 0 ? [heading(display, 'Files'), ...files] : [],
    ...sections([costSection(plan), [assistants, support], notesSection({ ...plan, problems })]),
    problems.length < plan.problems.length ? ['Pass --verbose to see the similar notes.'] : [],
    ...sections([editSection(plan), ...riskSections(plan), ['Where', targetLines(plan)]]),
  ]);
}

export function riskSections(plan: Plan): Section[] {
  return [...findingSections(plan), ['What will be able to run', executableLines(plan)]];
}

export function stepSections(plan: Plan, { hasWholeLists }: Detail): Section[] {
  return resourceSections(plan).map(([title, lines]) => [title, shorten(lines, hasWholeLists)]);
}

export function shorten(lines: string[], isWhole: boolean, most = mostListed): string[] {
  if (isWhole || lines.length <= most + 1) return lines;
  const more = `and ${formatNumber(lines.length - most)} more; --verbose lists them`;
  return [...lines.slice(0, most), more];
}

/** Indented. Many files are counted by folder. */
export function fileLines({ colors }: Display, plan: Plan, { hasWholeLists }: Detail): string[] {
  const isWhole = hasWholeLists || plan.changes.length <= mostFiles;
  const lines = isWhole ? changeLines(plan) : shorten(countByFolder(plan), false);
  const paint = { create: colors.green, update: colors.yellow, delete: colors.red };
  return indent(
    lines.map((line) =>
      line.replace(/^(create|update|delete)/, (word) => paint[word as keyof typeof paint](word)),
    ),
  );
}

export function patchLines({ colors }: Display, diffs: { patch: string }[]): string[] {
  const paint = (line: string, index: number): string => {
    if (index < 2 && /^(---|\+\+\+) /.test(line)) return colors.bold(line);
    if (line.startsWith('@@')) return colors.cyan(line);
    if (line.startsWith('+')) return colors.green(line);
    return line.startsWith('-') ? colors.red(line) : line;
  };
  return diffs.map(({ patch }) =>
    escapeLines(patch).replace(/\n$/, '').split('\n').map(paint).join('\n'),
  );
}

function countByFolder(plan: Plan): string[] {
  const groups = new Map<string, { action: string; shared: string[]; count: number }>();
  for (const { action, file } of listChanges(plan)) {
    const names = file.split('/');
    const key = [action, ...names.slice(0, 2)].join('/');
    const { shared = names, count = 0 } = groups.get(key) ?? {};
    const differs = shared.findIndex((name, index) => name !== names[index]);
    groups.set(key, {
      action,
      shared: differs < 0 ? shared : shared.slice(0, differs),
      count: count + 1,
    });
  }
  return [...groups.values()].map(({ action, shared, count }) => {
    const path = shared.join('/');
    return escapeLine(
      `${action}  ${count === 1 ? path : `${pluralize(count, 'file')} in ${path}/`}`,
    );
  });
}

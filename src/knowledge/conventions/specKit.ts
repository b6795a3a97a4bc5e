import { posix } from 'node:path';
import { asText } from '../../base/jsonValues';
import { baseNameOf } from '../../base/paths';
import type { ArtifactLink, ParsedArtifact } from '../artifact';
import { findingAt, type MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import {
  parseCheckboxes,
  parseFileArtifact,
  parseListItems,
  parseLogEntries,
  parseStatusLabel,
  plainTitle,
  requireSections,
  stemOf,
  withMentionedIds,
} from './artifactParsing';
import type { Convention } from './convention';
import { constitutionFile, specKitWrites } from './specKitWrites';

const story = /^User Story[ \t]+(\d+)[ \t]*[-–—:]?(.*)/i;
const requirement =
  /^[ \t]*[-*+][ \t]+(?:\[[ xX]\][ \t]+)?\*\*((FR|NFR|SC)-\d+[a-z]?):?\*\*:?(.*)/gm;
const task = /^\**(T\d+[a-z]?)\b[*:]*((?:[ \t]*\[[\w, ]+\](?!\())*)(.*)/i;
const inputLine = /^\*\*Input\W+(?:User description:[ \t]*)?"?(.*?)"?[ \t]*$/gim;
const dependencies =
  /\b(?:depends on|blocked by):?((?:[ \t,&–-]*(?:and |to |through )?T\d+[a-z]?)+)/gi;
/** Files only: a task that sets up a folder does not govern all that comes to lie in it. */
const namedPath =
  /(?<![\w./:-])(?:\.\/)?((?:(?:[\w.@+-]+|\([\w.-]+\)|\[{1,2}[\w.-]+\]{1,2})\/)+(?:\[[\w.-]+\]|[\w.+-]*)\.\w+|[\w-]+\.[a-z]{1,5})(?![\w/-])/g;

export function specKit(files: ProjectFiles): Convention {
  const features = files
    .foldersIn('specs')
    .filter(
      (folder) =>
        files.find(`${folder}/spec.md`, 'file') ??
        (/^\d{3,}-/.test(baseNameOf(folder)) && !files.markdownIn(folder, 0, /\.spec\.md$/i)[0]),
    );
  const constitution = files.find(constitutionFile, 'file');
  const inOrder = (folder: string): string[] => {
    const rank = (file: string): number =>
      ['tasks.md', 'plan.md', 'spec.md'].indexOf(file.slice(folder.length + 1).toLowerCase());
    return files.markdownIn(folder).sort((left, right) => rank(right) - rank(left));
  };
  const names = features.map(baseNameOf);
  const currentScope = names.length > 1 ? currentFeature(files, names) : names[0];
  return {
    name: 'spec-kit',
    label: 'Spec Kit',
    isPresent: features.length > 0 || files.exists('.specify'),
    files: [...(constitution ? [constitution] : []), ...features.flatMap(inOrder)],
    read,
    check: () =>
      features.flatMap((folder) => {
        const [file] = files.markdownIn(folder, 0);
        const complaint = `The feature ${baseNameOf(folder)} has no spec.md. Add it.`;
        return !file || files.exists(`${folder}/spec.md`)
          ? []
          : findingAt('warning', 'missing-file', { file, line: 1 }, 'spec.md', complaint);
      }),
    currentScope,
    ...specKitWrites(files, currentScope),
  };
}

function currentFeature(files: ProjectFiles, features: string[]): string | undefined {
  const named =
    process.env.SPECIFY_FEATURE_DIRECTORY ||
    asText(files.readConfig(['.specify/feature.json']).feature_directory);
  const written = named ?? files.attempt(() => files.readText('.git/HEAD'))?.trim() ?? '';
  return features.find((each) => each === posix.basename(written.replaceAll('\\', '/')));
}

function read(document: MarkdownDocument): ParsedArtifact[] {
  const [top, scope = '', ...rest] = document.file.split('/');
  if (top?.toLowerCase() === '.specify')
    return [{ ...parseFileArtifact(document, 'rule', 'constitution'), isAlwaysIncluded: true }];
  const name = [...rest.slice(0, -1), stemOf(document.file)].join('/');
  const lower = name.toLowerCase();
  if (lower === 'spec') return specItems(document, scope);
  if (lower === 'tasks') return taskItems(document, scope);
  const owned = { scope, parent: `spec-kit:${scope}` };
  if (lower === 'log') {
    const logs = parseLogEntries(document, { start: 0, end: Infinity }, { name: scope });
    return logs.map((log, at) => ({ ...log, ...owned, name: `log-${at + 1}` }));
  }
  return [{ ...parseFileArtifact(document, lower === 'plan' ? 'plan' : 'note'), name, ...owned }];
}

function specItems(document: MarkdownDocument, scope: string): ParsedArtifact[] {
  const whole = parseFileArtifact(document, 'spec');
  const [first, second] = document.sections;
  const head = { start: 0, end: second?.start ?? document.text.length };
  const owned = { scope, parent: `spec-kit:${scope}` };
  requireSections(document, ['User Scenarios', 'Requirements', 'Success Criteria']);
  const stories = document.sections.flatMap<ParsedArtifact>(({ title, start, end }) => {
    const [, number, rest = ''] = story.exec(title) ?? [];
    if (!number) return [];
    const criteria = parseListItems(document, { start, end }).filter(({ text }) =>
      /^\W*given\b/i.test(text),
    );
    const priority = /\(Priority: P(\d)\)/i.exec(rest);
    return {
      kind: 'story',
      name: `US${number}`,
      title: plainTitle(rest.slice(0, priority?.index)),
      ...owned,
      start,
      end,
      criteria,
      links: [],
      priority: priority ? Number(priority[1]) : undefined,
    };
  });
  const requirements = Array.from(document.matches(requirement), (match): ParsedArtifact => {
    const { 1: name = '', 2: prefix, 3: text = '', index: start } = match;
    const end = document.itemEnd(start);
    const criteria = [
      { text: requirementText(document.prose.slice(start, end), name), offset: start },
    ];
    const kind = prefix === 'SC' ? 'criterion' : 'requirement';
    return { kind, name, title: plainTitle(text), ...owned, start, end, criteria, links: [] };
  });
  const belowTitle = first?.bodyStart ?? document.bodyStart;
  const status =
    whole.status === undefined ? parseStatusLabel(document, head, belowTitle, '**Status**: ') : {};
  const title = whole.title.replace(/^Feature Specification:\s*/i, '');
  const parts = [...stories, ...requirements].map((each) => withMentionedIds(document, each));
  const [input] = document.matches(inputLine, head);
  const description = whole.description ?? input?.[1];
  return [{ ...whole, name: scope, title, description, ...status }, ...parts];
}

/** The words of a requirement, however its lines are broken. */
function requirementText(text: string, name: string): string {
  return text
    .slice(text.indexOf(name) + name.length)
    .replace(/^[*:]+/, '')
    .replace(/\s+/g, ' ')
    .trim();
}

function taskItems(document: MarkdownDocument, scope: string): ParsedArtifact[] {
  const phases = document.sections.filter(
    ({ title }) => /^Phase\b/i.test(title) && !/^Phase Dep/i.test(title),
  );
  const isGroundwork = ({ title }: { title: string }): boolean =>
    /^Phase[^:]*:\s*(setup|foundation)/i.test(title);
  return parseCheckboxes(document).flatMap(({ text, ...box }): ParsedArtifact[] => {
    const [, name, labels = '', rest = ''] = task.exec(text) ?? [];
    if (!name) return [];
    const link =
      (type: ArtifactLink['type'], isLoose?: boolean) =>
      (target: string): ArtifactLink => ({ type, target, offset: box.start, isLoose });
    const prose = document.prose.slice(box.start, box.end);
    const plain = prose.replace(/[`*]/g, '').replace(/\s+/g, ' ');
    const needed = [...plain.matchAll(dependencies)].flatMap(({ 1: list = '' }) =>
      expandTaskRanges(list),
    );
    const paths = Array.from(prose.matchAll(namedPath), ({ 1: path = '' }) => path);
    const begun = phases.filter(({ start }) => start < box.start);
    const item: ParsedArtifact = {
      ...box,
      kind: 'task',
      name,
      scope,
      parent: `spec-kit:${scope}`,
      title: plainTitle(rest),
      tags: /\[P\]/i.test(labels) ? ['parallel'] : [],
      // Whatever follows the setup and the foundations waits for them.
      stage: Number(begun.some(isGroundwork) && !begun.slice(-1).some(isGroundwork)),
      links: [
        ...(labels.match(/US\d+/gi) ?? []).map(link('refers')),
        ...needed.map(link('depends')),
        ...paths.map(link('covers', true)),
      ],
    };
    return [withMentionedIds(document, item)];
  });
}

/** `T003-T005` stands for three tasks. */
function expandTaskRanges(list: string): string[] {
  return [...list.matchAll(/T(\d+)([a-z]?)(?:\s*(?:[-–]|to|through)\s*T(\d+))?/gi)].flatMap(
    ({ 1: from = '', 2: letter, 3: to }) => {
      if (!to) return `T${from}${letter}`;
      const length = Math.min(Math.max(Number(to) - Number(from) + 1, 1), 1_000);
      const idAt = (at: number): string =>
        `T${String(Number(from) + at).padStart(from.length, '0')}`;
      return Array.from({ length }, (_, at) => idAt(at));
    },
  );
}

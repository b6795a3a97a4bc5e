import { baseNameOf } from '../../base/paths';
import type { Artifact, ArtifactKind, ParsedArtifact } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import { findingAt, MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import {
  appendDatedEntry,
  appendLines,
  createArtifact,
  formatFrontMatter,
  moveArtifact,
  type ConventionEdit,
  type FileEdit,
} from '../writing/markdownEdits';
import { newFilePath, nextIdLike, nextNumberedId, safeFileSlug } from '../writing/newNames';
import { setKeyInPlace } from '../writing/setStatus';
import {
  parseFileArtifact,
  parseLogEntries,
  parseStatusLabel,
  plainTitle,
  requireKeys,
  stemOf,
  withMentionedIds,
  withStatusChoices,
} from './artifactParsing';
import {
  appendBacklogLine,
  backlogIds,
  formatBacklogLine,
  parseBacklog,
  promoteBacklogLine,
} from './backlog';
import type { Convention, CreateContext } from './convention';

const home = '.project';
const taskStatuses = ['todo', 'in_progress', 'blocked', 'review', 'done'];
const decisionStatuses = ['proposed', 'accepted', 'deprecated', 'superseded'];

export function projectMcp(files: ProjectFiles): Convention {
  const inHome = (file: string): string => files.resolveCase(`${home}/${file}`);
  const namesOf = (knowledge: ArtifactGraph, kind: ArtifactKind): string[] =>
    knowledge.artifactsOf('project-mcp', kind).map(({ name }) => name);
  const nextTask = (knowledge: ArtifactGraph): string => {
    const inBacklog = backlogIds(knowledge.documents.get(inHome('BACKLOG.md')));
    const names = [...namesOf(knowledge, 'task'), ...inBacklog];
    return nextIdLike(names, 'TASK-', files.markdownIn(home).map(stemOf));
  };
  const newTask = (creation: CreateContext, line?: Artifact): ConventionEdit => {
    const { knowledge, title, text, date, paths, parent } = creation;
    const name = line?.name ?? nextTask(knowledge);
    const file = newFilePath(files, `${home}/todos/${name}.md`);
    const project = name.replace(/-\d+$/, '');
    const keys = formatFrontMatter({
      ...{ id: name, title, project, status: 'todo', priority: `P${line?.priority ?? 2}` },
      ...{ tags: line?.tags, related: parent && [parent.id], paths, created: date, updated: date },
    });
    const body = ['## Description', text, '## Subtasks', '## Notes'];
    return createArtifact(name, file, keys, `# ${name}: ${title}`, ...body);
  };
  /** Edits the file that a heading names, such as `BACKLOG.md`, and creates it if it is absent. */
  const addTo = (
    knowledge: ArtifactGraph,
    heading: string,
    add: (document: MarkdownDocument) => FileEdit,
  ): FileEdit[] => {
    const file = inHome(`${heading.toUpperCase()}.md`);
    const document = knowledge.documents.get(file);
    if (document) return [add(document)];
    return [{ ...add(new MarkdownDocument(file, `# ${heading}\n`)), before: undefined }];
  };
  const isPresent = files.find(home, 'folder') !== undefined && files.markdownIn(home).length > 0;

  return {
    name: 'project-mcp',
    label: 'project-mcp',
    isPresent,
    // TODO.md is generated from the tasks.
    files: files.markdownIn(home).filter((file) => file.toLowerCase() !== `${home}/todo.md`),
    read,
    check: () => {
      const file = `${home}/index.md`;
      if (files.exists(file)) return [];
      const complaint =
        "project-mcp expects the project's description in this file, which is missing. Add it.";
      return [findingAt('warning', 'missing-file', { file, line: 1 }, 'index.md', complaint)];
    },
    creators: {
      task: newTask,
      backlog: ({ knowledge, ...creation }) => {
        const name = nextTask(knowledge);
        const line = formatBacklogLine(name, creation);
        const edits = addTo(knowledge, 'Backlog', (backlog) => appendBacklogLine(backlog, line));
        return { edits, name };
      },
      decision: ({ knowledge, title, text, date }) => {
        const name = nextNumberedId('ADR-', namesOf(knowledge, 'decision'));
        const blocks = [
          `## ${name}: ${title}`,
          `**Date:** ${date}\n**Status:** proposed`,
          '### Context',
          '### Decision',
          text,
          '### Consequences',
        ];
        const section = blocks.filter(Boolean).join('\n\n');
        const edits = addTo(knowledge, 'Decisions', (document) => appendLines(document, section));
        return { edits, name };
      },
      note: ({ title, text }) => {
        const name = `thoughts/todos/${safeFileSlug(title)}`;
        return createArtifact(name, newFilePath(files, `${home}/${name}.md`), `# ${title}`, text);
      },
    },
    log: ({ knowledge, target, date, text }) => {
      if (!target) {
        const add = (status: MarkdownDocument): FileEdit =>
          appendDatedEntry(status, '## Notes', date, text);
        return { edits: addTo(knowledge, 'Status', add), name: 'STATUS' };
      }
      if (target.kind === 'backlog' || target.kind === 'log') return undefined;
      const heading = target.isWholeFile ? '## Notes' : '### Notes';
      const edit = appendDatedEntry(knowledge.documentOf(target), heading, date, text, target);
      return { edits: [edit], name: target.name };
    },
    promote: (request) =>
      request.artifact.kind === 'backlog' ? promoteBacklogLine(request, newTask) : undefined,
    archive: ({ knowledge, artifact, date }) => {
      const { kind, name, file } = artifact;
      if (kind !== 'task') return undefined;
      const text = setKeyInPlace(knowledge.documentOf(artifact).text, file, 'archived', date);
      const to = inHome(`archive/${baseNameOf(file)}`);
      return { edits: moveArtifact(knowledge, artifact, to, text), name };
    },
  };
}

function read(document: MarkdownDocument): ParsedArtifact[] {
  const name = document.file.slice(home.length + 1).replace(/\.\w+$/, '');
  const lower = name.toLowerCase();
  if (lower === 'backlog') return parseBacklog(document);
  if (lower === 'decisions') return decisionItems(document);
  const isTask = /^(todos|archive)\/[^/]+$/.test(lower) && lower !== 'todos/readme';
  const item = isTask
    ? taskItem(document, lower.startsWith('archive/'))
    : {
        ...parseFileArtifact(document, lower === 'roadmap' ? 'plan' : 'note', name),
        isAlwaysIncluded: lower === 'index',
      };
  return [
    withMentionedIds(document, item),
    ...parseLogEntries(document, document.section(/^Notes$/i), item),
  ];
}

function taskItem(document: MarkdownDocument, isArchived: boolean): ParsedArtifact {
  const item = parseFileArtifact(document, 'task');
  const warn = (value: string, complaint: string): void =>
    document.report('warning', 'wrong-value', document.offsetOf(value), value, complaint);
  if (isArchived) return { ...item, isArchived, statusChoices: taskStatuses };
  requireKeys(document, ['id', 'title', 'project', 'status', 'priority']);
  const { name, due } = item;
  const priority = document.value('priority');
  if (name.toLowerCase() !== stemOf(document.file).toLowerCase())
    warn(name, `The id ${name} does not match the file name. Change one of them.`);
  if (priority && !/^P[0-3]$/i.test(priority))
    warn(priority, `The priority "${priority}" is not one of P0 to P3. Correct it.`);
  if (due && (!/^\d{4}-\d\d-\d\d/.test(due) || Number.isNaN(Date.parse(due))))
    warn(due, `The due date "${due}" is not a date. Write it as YYYY-MM-DD.`);
  return withStatusChoices(document, item, taskStatuses);
}

function decisionItems(document: MarkdownDocument): ParsedArtifact[] {
  return document.sections.flatMap((section) => {
    const [, name, title = ''] = /^(ADR-\d+)\b:?(.*)/i.exec(section.title) ?? [];
    if (!name) return [];
    const label = (word: string): string | undefined => {
      const [match] = document.matches(new RegExp(`^\\*\\*${word}:?\\*\\*:?(.*)`, 'gim'), section);
      return match?.[1]?.trim();
    };
    const item: ParsedArtifact = {
      kind: 'decision',
      name,
      title: plainTitle(title),
      start: section.start,
      end: section.end,
      links: [],
      ...parseStatusLabel(document, section, section.bodyStart, '**Status:** '),
      date: label('Date'),
      tags: label('Tags')
        ?.split(',')
        .map((tag) => tag.trim()),
    };
    return [
      withStatusChoices(document, withMentionedIds(document, item), decisionStatuses),
      ...parseLogEntries(document, document.section(/^Notes$/i, section), item),
    ];
  });
}

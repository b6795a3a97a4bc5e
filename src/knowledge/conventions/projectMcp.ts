import { baseNameOf } from '../../base/paths';
import type { ProblemCode } from '../../base/problemCodes';
import type { Artifact, ParsedArtifact } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import { findingAt } from '../knowledgeFinding';
import { MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import {
  appendDatedEntry,
  appendLines,
  assertFileNameFree,
  createDocument,
  formatFrontMatter,
  mostCommonPrefix,
  nextNumberedId,
  safeFileSlug,
  type ConventionEdit,
} from '../writing/markdownEdits';
import { moveArtifact } from '../writing/moveArtifact';
import { setKeyInPlace } from '../writing/setStatus';
import {
  markdownStemOf,
  missingStatusLabel,
  parseFileArtifact,
  parseLogEntries,
  parseStatusLabel,
  plainTitle,
  requireKeys,
  withMentionedIds,
  withStatusChoices,
} from './artifactParsing';
import {
  appendBacklogLine,
  backlogIds,
  formatBacklogLine,
  markPromoted,
  parseBacklog,
} from './backlog';
import type { Convention, CreateContext } from './convention';

const home = '.project';
const taskStatuses = ['todo', 'in_progress', 'blocked', 'review', 'done'];
const decisionStatuses = ['proposed', 'accepted', 'deprecated', 'superseded'];
const requiredFiles = ['index.md'];

export function projectMcp(files: ProjectFiles): Convention {
  const placed = (file: string): string => files.resolveCase(`${home}/${file}`);
  const namesOf = ({ artifacts }: ArtifactGraph, kind: Artifact['kind']): string[] =>
    artifacts
      .filter((each) => each.convention === 'project-mcp' && each.kind === kind)
      .map(({ name }) => name);
  const nextTask = (knowledge: ArtifactGraph): string => {
    const names = [
      ...namesOf(knowledge, 'task'),
      ...backlogIds(knowledge.documents.get(placed('BACKLOG.md'))),
    ];
    return nextNumberedId(mostCommonPrefix(names, 'TASK-'), [
      ...names,
      ...files.markdownIn(home).map(markdownStemOf),
    ]);
  };
  const newTask = (
    { knowledge, title, text, date, paths, parent }: CreateContext,
    line?: Artifact,
  ): ConventionEdit => {
    const name = line?.name ?? nextTask(knowledge);
    const file = placed(`todos/${name}.md`);
    assertFileNameFree(files.exists(file), file);
    const keys = {
      ...{
        id: name,
        title,
        project: name.replace(/-\d+$/, ''),
        status: 'todo',
        priority: `P${line?.priority ?? 2}`,
      },
      ...{ tags: line?.tags, related: parent && [parent.id], paths, created: date, updated: date },
    };
    return {
      edits: [
        createDocument(
          file,
          formatFrontMatter(keys),
          `# ${name}: ${title}`,
          '## Description',
          text,
          '## Subtasks',
          '## Notes',
        ),
      ],
      name,
    };
  };
  /** The file as it is, or a new one to add to. */
  const adding = (
    knowledge: ArtifactGraph,
    name: string,
    heading: string,
    add: (document: MarkdownDocument) => ConventionEdit['edits'][number],
  ): ConventionEdit['edits'] => {
    const document = knowledge.documents.get(placed(name));
    return [
      document
        ? add(document)
        : { ...add(new MarkdownDocument(placed(name), `# ${heading}\n`)), before: undefined },
    ];
  };
  const isPresent = files.find(home, 'folder') !== undefined && files.markdownIn(home).length > 0;

  return {
    name: 'project-mcp',
    label: 'project-mcp',
    isPresent,
    // TODO.md is generated from the tasks.
    files: files.markdownIn(home).filter((file) => file.toLowerCase() !== `${home}/todo.md`),
    read,
    check: () =>
      requiredFiles
        .filter((file) => !files.exists(`${home}/${file}`))
        .map((file) =>
          findingAt(
            'warning',
            'missing-file',
            { file: `${home}/${file}`, line: 1 },
            file,
            'project-mcp describes the project in this file, which is absent. Add it.',
          ),
        ),
    creators: {
      task: newTask,
      backlog: ({ knowledge, ...creation }) => {
        const name = nextTask(knowledge);
        return {
          edits: adding(knowledge, 'BACKLOG.md', 'Backlog', (document) =>
            appendBacklogLine(document, formatBacklogLine(name, creation)),
          ),
          name,
        };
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
        return {
          edits: adding(knowledge, 'DECISIONS.md', 'Decisions', (document) =>
            appendLines(document, blocks.filter(Boolean).join('\n\n')),
          ),
          name,
        };
      },
      note: ({ title, text }) => {
        const name = `thoughts/todos/${safeFileSlug(title)}`;
        assertFileNameFree(files.exists(placed(`${name}.md`)), placed(`${name}.md`));
        return { edits: [createDocument(placed(`${name}.md`), `# ${title}`, text)], name };
      },
    },
    log: ({ knowledge, target, date, text }) => {
      if (!target)
        return {
          edits: adding(knowledge, 'STATUS.md', 'Status', (document) =>
            appendDatedEntry(document, '## Notes', date, text),
          ),
          name: 'STATUS',
        };
      if (target.kind === 'backlog' || target.kind === 'log') return undefined;
      const heading = target.isWholeFile ? '## Notes' : '### Notes';
      return {
        edits: [appendDatedEntry(knowledge.documentOf(target), heading, date, text, target)],
        name: target.name,
      };
    },
    promote: ({ artifact, ...desk }) => {
      if (artifact.kind !== 'backlog') return undefined;
      const marked = markPromoted(desk.knowledge.documentOf(artifact), artifact);
      const { edits, name } = newTask(
        { ...desk, title: artifact.title, text: artifact.description, paths: [] },
        artifact,
      );
      return { edits: [...edits, marked], name, removes: artifact };
    },
    archive: ({ knowledge, artifact, date }) => {
      const { kind, name, file } = artifact;
      if (kind !== 'task') return undefined;
      const text = setKeyInPlace(knowledge.documentOf(artifact).text, file, 'archived', date);
      return {
        edits: moveArtifact(knowledge, artifact, placed(`archive/${baseNameOf(file)}`), text),
        name,
      };
    },
  };
}

function read(document: MarkdownDocument): ParsedArtifact[] {
  const name = document.file.slice(home.length + 1).replace(/\.\w+$/, '');
  const place = name.toLowerCase();
  if (place === 'backlog') return parseBacklog(document);
  if (place === 'decisions') return decisionItems(document);
  const isTask = /^(todos|archive)\/[^/]+$/.test(place) && place !== 'todos/readme';
  const item = isTask
    ? taskItem(document, place.startsWith('archive/'))
    : {
        ...parseFileArtifact(document, place === 'roadmap' ? 'plan' : 'note', name),
        isAlwaysIncluded: place === 'index',
      };
  return [
    withMentionedIds(document, item),
    ...parseLogEntries(document, document.section(/^Notes$/i), item),
  ];
}

function taskItem(document: MarkdownDocument, isArchived: boolean): ParsedArtifact {
  const item = parseFileArtifact(document, 'task');
  const warn = (code: ProblemCode, value: string, complaint: string): void =>
    document.report('warning', code, document.offsetOf(value), value, complaint);
  if (isArchived) return { ...item, isArchived, statusChoices: taskStatuses };
  requireKeys(document, ['id', 'title', 'project', 'status', 'priority']);
  const { name, due } = item;
  const priority = document.value('priority');
  if (name.toLowerCase() !== markdownStemOf(document.file).toLowerCase())
    warn('wrong-value', name, `The id ${name} is not the name of its file. Make the two agree.`);
  if (priority && !/^P[0-3]$/i.test(priority))
    warn('wrong-value', priority, `The priority "${priority}" is not one of P0 to P3. Correct it.`);
  if (due && (!/^\d{4}-\d\d-\d\d/.test(due) || Number.isNaN(Date.parse(due))))
    warn('wrong-value', due, `The due date "${due}" is not a date. Write it as YYYY-MM-DD.`);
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
      ...{
        kind: 'decision',
        name,
        title: plainTitle(title),
        start: section.start,
        end: section.end,
        links: [],
      },
      ...(parseStatusLabel(document, section) ??
        missingStatusLabel(document, section.bodyStart, '**Status:** ')),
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

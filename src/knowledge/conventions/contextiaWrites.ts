import { baseNameOf, toPortableName } from '../../base/paths';
import { ContextShareError, problem } from '../../base/problem';
import { toSingleLine } from '../../base/text/textFormat';
import type { Artifact, ArtifactKind } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import { normaliseStatus } from '../artifactStatus';
import type { ProjectFiles } from '../projectFiles';
import {
  appendLines,
  assertFileNameFree,
  createDocument,
  formatFrontMatter,
  mostCommonPrefix,
  nextNumberedId,
  safeFileSlug,
  shortSlug,
  type ConventionEdit,
  type FileEdit,
} from '../writing/markdownEdits';
import { setKeyInPlace } from '../writing/setStatus';
import { markdownStemOf } from './artifactParsing';
import { appendBacklogLine, backlogIds, formatBacklogLine, markPromoted } from './backlog';
import type { Convention, CreateContext } from './convention';

const templates = {
  spec: {
    type: 'spec',
    folder: 'system/specs',
    prefix: 'SPEC-',
    status: 'draft',
    body: '## Purpose\n\n## Behaviours\n\n<!-- One pair of lines for each: WHEN something happens, THEN what must follow. -->',
  },
  decision: {
    type: 'decision',
    folder: 'system/rationale',
    prefix: 'DEC-',
    status: 'proposed',
    body: '## Context\n\n## Decision\n\n## Consequences',
  },
  rule: {
    type: 'norm',
    folder: 'system/norms',
    prefix: 'NORM-',
    status: 'active',
    body: '## Rule\n\n## Reason',
  },
  task: {
    type: 'task',
    folder: 'work/tasks',
    prefix: 'TASK-',
    status: 'open',
    body: '## Goal\n\n## Done when',
  },
};
type TemplateKind = keyof typeof templates;

const linkKeys: Partial<Record<ArtifactKind, string>> = {
  spec: 'specs',
  decision: 'decisions',
  rule: 'norms',
  task: 'tasks',
};
const reviewed = ['reviewed', 'approved', 'accepted'];
const priorities = ['critical', 'high', 'medium', 'low'];

export function contextiaWrites(
  files: ProjectFiles,
  convention: 'contextia' | 'contextshare',
): Pick<Convention, 'creators' | 'log' | 'promote' | 'init'> {
  const placed = (file: string): string => files.resolveCase(`.${convention}/${file}`);
  const backlogFile = placed('work/backlog.md');
  const nextName = ({ artifacts, documents }: ArtifactGraph, kind: TemplateKind): string => {
    const { prefix, folder } = templates[kind];
    const own = artifacts
      .filter((each) => each.convention === convention && each.kind === kind)
      .map(({ name }) => name);
    const reserved = [
      ...backlogIds(documents.get(backlogFile)),
      ...files.markdownIn(placed(folder)).map(markdownStemOf),
    ];
    return nextNumberedId(mostCommonPrefix(own, prefix), [...own, ...reserved]);
  };
  const fileFor = (kind: TemplateKind, name: string, title: string): string =>
    placed(`${templates[kind].folder}/${toPortableName(name)}-${shortSlug(title)}.md`);
  const create = (
    kind: TemplateKind,
    { knowledge, title, text, date, parent, paths }: CreateContext,
    line?: Artifact,
  ): ConventionEdit => {
    const { type, status, body } = templates[kind];
    const name = line?.name ?? nextName(knowledge, kind);
    const linkKey = parent && linkKeys[parent.kind];
    const keys = {
      ...{ type, id: name, title, status },
      ...(kind === 'task' && {
        kind: 'feature',
        priority: priorities[line?.priority ?? -1],
        created: date,
      }),
      ...(kind === 'decision' && { date }),
      ...(linkKey && { [linkKey]: [parent.id] }),
      ...{ tags: line?.tags, paths },
    };
    return {
      edits: [
        createDocument(
          fileFor(kind, name, title),
          formatFrontMatter(keys),
          `# ${title}`,
          text ?? body,
        ),
      ],
      name,
    };
  };
  /** The folder for what belongs to a task or a spec, and what the names in it start with. */
  const workFolder = (
    knowledge: ArtifactGraph,
    near: Artifact | undefined,
    below: string,
  ): [string, string] => {
    const owner = near && (knowledge.parentOf(near) ?? near);
    if (!owner) return [placed(`work/${below}`), below];
    const isOwners = (folder: string): boolean =>
      `${baseNameOf(folder)}-`.toLowerCase().startsWith(`${owner.name}-`.toLowerCase());
    const folder =
      files.foldersIn(placed('work/active')).find(isOwners) ??
      placed(`work/active/${toPortableName(owner.name)}`);
    return [files.resolveCase(`${folder}/${below}`), `${owner.name}/${below}`];
  };
  const newBacklog = (...lines: string[]): FileEdit =>
    createDocument(
      backlogFile,
      '# Backlog',
      '<!-- One line for each idea: - [ ] **TASK-000**: Title -->',
      ...lines,
    );

  return {
    creators: {
      spec: (creation) => create('spec', creation),
      decision: (creation) => create('decision', creation),
      rule: (creation) => create('rule', creation),
      task: (creation) => create('task', creation),
      note: ({ title, text, date, paths }) => {
        const file = placed(`work/notes/${safeFileSlug(title)}.md`);
        assertFileNameFree(files.exists(file), file);
        return {
          edits: [
            createDocument(
              file,
              formatFrontMatter({ id: markdownStemOf(file), title, date, paths }),
              `# ${title}`,
              text,
            ),
          ],
          name: markdownStemOf(file),
        };
      },
      proposal: ({ knowledge, title, text, parent, paths }) => {
        const [folder, lead] = workFolder(knowledge, parent, 'proposals');
        const file = `${folder}/${safeFileSlug(title)}.md`;
        assertFileNameFree(files.exists(file), file);
        const edit = createDocument(
          file,
          formatFrontMatter({ title, status: 'draft', paths }),
          `# ${title}`,
          text ?? templates.spec.body,
        );
        return { edits: [edit], name: `${lead}/${markdownStemOf(file)}` };
      },
      ...(convention === 'contextshare' && {
        backlog: ({ knowledge, ...creation }: CreateContext): ConventionEdit => {
          const [name, document] = [
            nextName(knowledge, 'task'),
            knowledge.documents.get(backlogFile),
          ];
          return {
            edits: [
              document
                ? appendBacklogLine(document, formatBacklogLine(name, creation))
                : newBacklog(formatBacklogLine(name, creation)),
            ],
            name,
          };
        },
      }),
    },
    log: ({ knowledge, target, date, now, text }) => {
      const [folder, lead] = workFolder(knowledge, target, 'logs');
      const file = files.resolveCase(`${folder}/${date}.md`);
      const document = knowledge.documents.get(file);
      const line = `- ${now.toTimeString().slice(0, 5)} ${toSingleLine(text)}`;
      return {
        edits: [document ? appendLines(document, line) : createDocument(file, `# ${date}`, line)],
        name: `${lead}/${date}`,
      };
    },
    promote: ({ artifact, ...desk }) => {
      const { knowledge } = desk;
      const { id, kind, title, file, status = 'without a status' } = artifact;
      const document = knowledge.documentOf(artifact);
      if (kind === 'backlog') {
        const { edits, name } = create(
          'task',
          { ...desk, title, text: artifact.description, paths: [] },
          artifact,
        );
        return { edits: [...edits, markPromoted(document, artifact)], name, removes: artifact };
      }
      if (kind !== 'proposal') return undefined;
      if (!reviewed.includes(normaliseStatus(status))) {
        const next =
          normaliseStatus(status) === 'promoted'
            ? 'Edit its spec instead'
            : 'Once it has been read, set its status to reviewed';
        throw new ContextShareError(
          'not-reviewed',
          `The proposal ${id} is ${status}, so it was not promoted. ${next}.`,
          { file },
        );
      }
      const name = document.value('id')?.match(/^SPEC-[\w-]+$/)?.[0] ?? nextName(knowledge, 'spec');
      const [existing] = knowledge.findAll(name);
      if (existing)
        throw new ContextShareError(
          'destination-taken',
          `${id} proposes ${name}, which ${existing.file} is already. Work it into that file by hand.`,
          { file },
        );
      const keys = Object.entries({ type: 'spec', id: name, title, status: 'current' });
      const spec = keys.reduce(
        (text, [key, value]) => setKeyInPlace(text, file, key, value),
        document.text,
      );
      const edits = [
        { file: fileFor('spec', name, title), after: spec },
        {
          file,
          before: document.text,
          after: setKeyInPlace(document.text, file, 'status', 'promoted'),
        },
      ];
      return { edits, name };
    },
    init: () => {
      const identity = placed('system/identity.md');
      const prompt =
        '<!-- What this project is, whom it serves, and what must always hold. Every bundle of context starts with this file. -->';
      const title = baseNameOf(files.root.replaceAll('\\', '/'));
      const edits = [
        createDocument(
          identity,
          formatFrontMatter({ type: 'identity', title }),
          `# ${toSingleLine(title)}`,
          prompt,
        ),
        newBacklog(),
      ];
      const absent = edits.filter(({ file }) => !files.exists(file));
      const message = `Describe the project in ${identity}. Then add a spec, a decision or a task.`;
      return {
        edits: absent,
        name: 'identity',
        notes: absent.length > 0 ? [problem('info', 'next-step', message, { file: identity })] : [],
      };
    },
  };
}

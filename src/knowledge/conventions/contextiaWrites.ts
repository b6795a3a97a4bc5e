import { baseNameOf, toPortableName } from '../../base/paths';
import { ContextShareError, problem } from '../../base/problem';
import { toSingleLine } from '../../base/text/textFormat';
import type { Artifact, ArtifactKind } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import { normaliseStatus } from '../artifactStatus';
import type { ProjectFiles } from '../projectFiles';
import {
  appendLines,
  createArtifact,
  createDocument,
  formatFrontMatter,
  type ConventionEdit,
  type FileEdit,
} from '../writing/markdownEdits';
import {
  assertNameFree,
  newFilePath,
  nextIdLike,
  safeFileSlug,
  shortSlug,
} from '../writing/newNames';
import { setKeyInPlace, setStatusKey } from '../writing/setStatus';
import { stemOf } from './artifactParsing';
import { appendBacklogLine, backlogIds, formatBacklogLine, promoteBacklogLine } from './backlog';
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
const backlogPrompt = '<!-- One line for each idea: - [ ] **TASK-000**: Title -->';
const reviewed = ['reviewed', 'approved', 'accepted'];
const priorities = ['critical', 'high', 'medium', 'low'];

export function contextiaWrites(
  files: ProjectFiles,
  convention: 'contextia' | 'contextshare',
): Pick<Convention, 'creators' | 'log' | 'promote' | 'init'> {
  const inHome = (file: string): string => files.resolveCase(`.${convention}/${file}`);
  const backlogFile = inHome('work/backlog.md');
  const nextName = (knowledge: ArtifactGraph, kind: TemplateKind): string => {
    const { prefix, folder } = templates[kind];
    const own = knowledge.artifactsOf(convention, kind).map(({ name }) => name);
    const reserved = [
      ...backlogIds(knowledge.documents.get(backlogFile)),
      ...files.markdownIn(inHome(folder)).map(stemOf),
    ];
    return nextIdLike(own, prefix, reserved);
  };
  const fileFor = (kind: TemplateKind, name: string, title: string): string =>
    inHome(`${templates[kind].folder}/${toPortableName(name)}-${shortSlug(title)}.md`);
  const create = (kind: TemplateKind, creation: CreateContext, line?: Artifact): ConventionEdit => {
    const { knowledge, title, text, date, parent, paths } = creation;
    const { type, status, body } = templates[kind];
    const name = line?.name ?? nextName(knowledge, kind);
    const linkKey = parent && linkKeys[parent.kind];
    const priority = priorities[line?.priority ?? -1];
    const keys = formatFrontMatter({
      ...{ type, id: name, title, status },
      ...(kind === 'task' && { kind: 'feature', priority, created: date }),
      ...(kind === 'decision' && { date }),
      ...(linkKey && { [linkKey]: [parent.id] }),
      ...{ tags: line?.tags, paths },
    });
    return createArtifact(name, fileFor(kind, name, title), keys, `# ${title}`, text ?? body);
  };
  /** The work folder of a task or a spec, and the prefix of the artifact names in it. */
  const workFolder = (
    knowledge: ArtifactGraph,
    below: string,
    near?: Artifact,
  ): [string, string] => {
    const owner = near && (knowledge.parentOf(near) ?? near);
    if (!owner) return [inHome(`work/${below}`), below];
    const isOwners = (folder: string): boolean =>
      `${baseNameOf(folder)}-`.toLowerCase().startsWith(`${owner.name}-`.toLowerCase());
    const folder =
      files.foldersIn(inHome('work/active')).find(isOwners) ??
      inHome(`work/active/${toPortableName(owner.name)}`);
    return [files.resolveCase(`${folder}/${below}`), `${owner.name}/${below}`];
  };
  const newBacklog = (line?: string): FileEdit =>
    createDocument(backlogFile, '# Backlog', backlogPrompt, line);

  return {
    creators: {
      spec: (creation) => create('spec', creation),
      decision: (creation) => create('decision', creation),
      rule: (creation) => create('rule', creation),
      task: (creation) => create('task', creation),
      note: ({ title, text, date, paths }) => {
        const file = newFilePath(files, `.${convention}/work/notes/${safeFileSlug(title)}.md`);
        const id = stemOf(file);
        const keys = formatFrontMatter({ id, title, date, paths });
        return createArtifact(id, file, keys, `# ${title}`, text);
      },
      proposal: ({ knowledge, title, text = templates.spec.body, parent, paths }) => {
        const [folder, lead] = workFolder(knowledge, 'proposals', parent);
        const slug = safeFileSlug(title);
        const file = assertNameFree(files, `${folder}/${slug}.md`);
        const keys = formatFrontMatter({ title, status: 'draft', paths });
        return createArtifact(`${lead}/${slug}`, file, keys, `# ${title}`, text);
      },
      ...(convention === 'contextshare' && {
        backlog: ({ knowledge, ...creation }: CreateContext): ConventionEdit => {
          const name = nextName(knowledge, 'task');
          const line = formatBacklogLine(name, creation);
          const document = knowledge.documents.get(backlogFile);
          return { edits: [document ? appendBacklogLine(document, line) : newBacklog(line)], name };
        },
      }),
    },
    log: ({ knowledge, target, date, now, text }) => {
      const [folder, lead] = workFolder(knowledge, 'logs', target);
      const file = files.resolveCase(`${folder}/${date}.md`);
      const document = knowledge.documents.get(file);
      const line = `- ${now.toTimeString().slice(0, 5)} ${toSingleLine(text)}`;
      return {
        edits: [document ? appendLines(document, line) : createDocument(file, `# ${date}`, line)],
        name: `${lead}/${date}`,
      };
    },
    promote: (request) => {
      const { knowledge, artifact } = request;
      const { id, kind, title, file, status = 'without a status' } = artifact;
      if (kind === 'backlog')
        return promoteBacklogLine(request, (creation, line) => create('task', creation, line));
      if (kind !== 'proposal') return undefined;
      const document = knowledge.documentOf(artifact);
      if (!reviewed.includes(normaliseStatus(status))) {
        const next =
          normaliseStatus(status) === 'promoted'
            ? 'Edit its spec instead'
            : 'Review it, then set its status to reviewed';
        const message = `The proposal ${id} is ${status}, so it was not promoted. ${next}.`;
        throw new ContextShareError('not-reviewed', message, { file });
      }
      const name = document.value('id')?.match(/^SPEC-[\w-]+$/)?.[0] ?? nextName(knowledge, 'spec');
      const [existing] = knowledge.findAll(name);
      if (existing) {
        const message = `${id} proposes ${name}, which already exists in ${existing.file}. Merge the proposal into that file by hand.`;
        throw new ContextShareError('destination-taken', message, { file });
      }
      const keys = Object.entries({ type: 'spec', id: name, title, status: 'current' });
      const spec = keys.reduce(
        (text, [key, value]) => setKeyInPlace(text, file, key, value),
        document.text,
      );
      const promoted = setStatusKey(document, 'promoted');
      return { edits: [{ file: fileFor('spec', name, title), after: spec }, promoted], name };
    },
    init: () => {
      const identity = inHome('system/identity.md');
      const prompt =
        '<!-- What this project is, whom it serves, and what must always hold. Every bundle of context starts with this file. -->';
      const title = baseNameOf(files.root.replaceAll('\\', '/'));
      const keys = formatFrontMatter({ type: 'identity', title });
      const heading = `# ${toSingleLine(title)}`;
      const edits = [createDocument(identity, keys, heading, prompt), newBacklog()];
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

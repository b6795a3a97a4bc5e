import { baseNameOf, folderOf } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import type { TextSpan } from '../../base/text/lines';
import { formatList, toSingleLine } from '../../base/text/textFormat';
import type { Artifact, ArtifactKind } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import type { MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import {
  appendLines,
  createArtifact,
  createDocument,
  formatListItem,
  type ConventionEdit,
  type FileEdit,
} from '../writing/markdownEdits';
import { newFilePath, nextNumberedId, safeFileSlug, shortSlug } from '../writing/newNames';
import type { Convention, CreateContext } from './convention';

export const constitutionFile = '.specify/memory/constitution.md';

interface Feature {
  spec: Artifact;
  parts: Artifact[];
  /** Adds lines to one of its files, which starts with `heading` if it is new. */
  add: (name: string, heading: string, lines: string, where?: FindSpan) => FileEdit;
}

type FindSpan = (document: MarkdownDocument) => TextSpan | undefined;
type PartWriter = (name: string, feature: Feature, creation: CreateContext) => FileEdit;

export function specKitWrites(
  files: ProjectFiles,
  currentScope: string | undefined,
): Pick<Convention, 'creators' | 'log'> {
  const featureOf = (knowledge: ArtifactGraph, near: Artifact | undefined): Feature => {
    const specs = knowledge.artifactsOf('spec-kit', 'spec');
    const wanted = near?.convention === 'spec-kit' ? (near.scope ?? near.name) : currentScope;
    const spec = specs.find(({ name }) => name === wanted);
    if (!spec) {
      const ids = specs.map(({ id }) => id);
      const choice =
        ids.length > 0
          ? `Name the feature that it belongs to: ${formatList(ids, 6)}.`
          : 'Create a spec first.';
      throw new ContextShareError('usage', `There is no current feature. ${choice}`);
    }
    const add: Feature['add'] = (name, heading, lines, where) => {
      const file = files.resolveCase(`${folderOf(spec.file)}/${name}`);
      const document = knowledge.documents.get(file);
      return document
        ? appendLines(document, lines, where?.(document))
        : createDocument(file, `# ${heading}: ${spec.title}`, lines);
    };
    return { spec, parts: knowledge.childrenOf(spec), add };
  };
  const part =
    (prefix: string, digits: number, write: PartWriter) =>
    (creation: CreateContext): ConventionEdit => {
      const feature = featureOf(creation.knowledge, creation.parent);
      const taken = feature.parts.map((each) => each.name);
      const name = nextNumberedId(prefix, taken, digits);
      return { edits: [write(name, feature, creation)], name: `${feature.spec.name}/${name}` };
    };
  /** Adds to `spec.md`, after the last part of the kind, or else at the end of a section. */
  const addToSpec = (
    { parts, add }: Feature,
    kind: ArtifactKind,
    heading: RegExp,
    lines: string,
  ): FileEdit => {
    const last = parts.findLast((each) => each.kind === kind);
    return add('spec.md', '', lines, (document) => last ?? document.section(heading));
  };
  const listLine =
    (kind: ArtifactKind, heading: RegExp): PartWriter =>
    (name, feature, { title, text }) =>
      addToSpec(feature, kind, heading, formatListItem(`- **${name}**: ${title}`, text));

  return {
    creators: {
      spec: (creation) => newFeature(files, creation),
      story: part('US', 1, (name, feature, { title, text = '**Acceptance Scenarios**:' }) => {
        const heading = `### User Story ${name.slice(2)} - ${title} (Priority: P2)`;
        return addToSpec(feature, 'story', /^User Scenarios/i, `${heading}\n\n${text}`);
      }),
      requirement: part('FR-', 3, listLine('requirement', /^Functional Requirements/i)),
      criterion: part('SC-', 3, listLine('criterion', /^(Measurable Outcomes|Success Criteria)/i)),
      task: part('T', 3, (name, { parts, add }, { knowledge, title, text, parent, paths }) => {
        const story = parent?.kind === 'story' ? parent : undefined;
        const tasks = parts.filter(({ kind }) => kind === 'task');
        const last =
          tasks.findLast((each) => knowledge.linksFrom(each).some(({ to }) => to === story)) ??
          tasks.at(-1);
        const where = paths.length > 0 && `in ${paths.join(', ')}`;
        const words = [name, story && `[${story.name}]`, title, where];
        const line = `- [ ] ${toSingleLine(words.filter(Boolean).join(' '))}`;
        return add('tasks.md', 'Tasks', formatListItem(line, text), () => last);
      }),
      note: ({ knowledge, parent, title, text }) => {
        const { spec } = featureOf(knowledge, parent);
        const name = `notes/${safeFileSlug(title)}`;
        const file = newFilePath(files, `${folderOf(spec.file)}/${name}.md`);
        return createArtifact(`${spec.name}/${name}`, file, `# ${title}`, text);
      },
      rule: ({ knowledge, title, text }) => {
        const file = files.resolveCase(constitutionFile);
        const document = knowledge.documents.get(file);
        const principle = [`### ${title}`, text].filter(Boolean).join('\n\n');
        const edit = document
          ? appendLines(document, principle, document.section(/^Core Principles$/i))
          : createDocument(file, '# Constitution', '## Core Principles', principle);
        return { edits: [edit], name: 'constitution' };
      },
    },
    log: ({ knowledge, target, date, text }) => {
      if (target ? target.kind === 'rule' : !currentScope) return undefined;
      const { spec, parts, add } = featureOf(knowledge, target);
      const about = target?.scope ? ` (${target.name})` : '';
      const name = `${spec.name}/log-${parts.filter(({ kind }) => kind === 'log').length + 1}`;
      return { edits: [add('log.md', 'Log', `- ${date}${about}: ${toSingleLine(text)}`)], name };
    },
  };
}

function newFeature(files: ProjectFiles, creation: CreateContext): ConventionEdit {
  const { title, text, date, now } = creation;
  const names = files.foldersIn('specs').map(baseNameOf);
  const isStamped = names.length > 0 && names.every((name) => /^\d{8}-\d{6}-/.test(name));
  const numbered = names.filter((name) => /^\d{3,7}-/.test(name));
  const number = isStamped
    ? `${date.replaceAll('-', '')}-${now.toTimeString().slice(0, 8).replaceAll(':', '')}`
    : nextNumberedId('', numbered);
  const name = `${number}-${shortSlug(title)}`;
  const file = files.resolveCase(`specs/${name}/spec.md`);
  const blanks = new Map([
    ['[FEATURE NAME]', title],
    ['[###-feature-name]', name],
    ['[DATE]', date],
    ['$ARGUMENTS', toSingleLine(text ?? title)],
  ]);
  const template = files.readText('.specify/templates/spec-template.md');
  const filled = template?.replace(
    /\[FEATURE NAME\]|\[###-feature-name\]|\[DATE\]|\$ARGUMENTS/g,
    (blank) => blanks.get(blank) ?? blank,
  );
  if (filled) {
    const isTextLeft = text && !template?.includes('$ARGUMENTS');
    const after = isTextLeft ? `${filled.trimEnd()}\n\n${text}\n` : filled;
    return { edits: [{ file, after }], name };
  }
  return createArtifact(
    name,
    file,
    `# Feature Specification: ${title}`,
    `**Feature Branch**: \`${name}\`\n**Created**: ${date}\n**Status**: Draft`,
    text,
    '## User Scenarios & Testing',
    '## Requirements',
    '### Functional Requirements',
    '## Success Criteria',
  );
}

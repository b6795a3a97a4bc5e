import { baseNameOf, folderOf } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { formatList, toSingleLine } from '../../base/text/textFormat';
import type { Artifact } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import type { MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import {
  appendLines,
  assertFileNameFree,
  createDocument,
  formatListItem,
  nextNumberedId,
  safeFileSlug,
  shortSlug,
  type ConventionEdit,
  type FileEdit,
} from '../writing/markdownEdits';
import type { Convention, CreateContext } from './convention';

export const constitutionFile = '.specify/memory/constitution.md';

interface Feature {
  spec: Artifact;
  parts: Artifact[];
  /** Adds lines to one of its files, which starts with `heading` if it is new. */
  add: (
    name: string,
    heading: string,
    lines: string,
    where?: (document: MarkdownDocument) => Artifact | { start: number; end: number } | undefined,
  ) => FileEdit;
}

export function specKitWrites(
  files: ProjectFiles,
  currentScope: string | undefined,
): Pick<Convention, 'creators' | 'log'> {
  const featureOf = (knowledge: ArtifactGraph, near: Artifact | undefined): Feature => {
    const specs = knowledge.artifacts.filter(
      ({ convention, kind }) => convention === 'spec-kit' && kind === 'spec',
    );
    const wanted = near?.convention === 'spec-kit' ? (near.scope ?? near.name) : currentScope;
    const spec = specs.find(({ name }) => name === wanted);
    if (!spec) {
      const choice =
        specs.length > 0
          ? `Name the one that it belongs to: ${formatList(
              specs.map(({ id }) => id),
              6,
            )}.`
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
    (
      prefix: string,
      digits: number,
      write: (name: string, feature: Feature, creation: CreateContext) => FileEdit,
    ) =>
    (creation: CreateContext): ConventionEdit => {
      const feature = featureOf(creation.knowledge, creation.parent);
      const name = nextNumberedId(
        prefix,
        feature.parts.map((each) => each.name),
        digits,
      );
      return { edits: [write(name, feature, creation)], name: `${feature.spec.name}/${name}` };
    };
  const listLine =
    (kind: 'requirement' | 'criterion', heading: RegExp) =>
    (name: string, { parts, add }: Feature, { title, text }: CreateContext): FileEdit =>
      add(
        'spec.md',
        '',
        formatListItem(`- **${name}**: ${title}`, text),
        (document) => parts.findLast((each) => each.kind === kind) ?? document.section(heading),
      );

  return {
    creators: {
      spec: (creation) => newFeature(files, creation),
      story: part('US', 1, (name, { parts, add }, { title, text }) => {
        const lines = [
          `### User Story ${name.slice(2)} - ${title} (Priority: P2)`,
          text ?? '**Acceptance Scenarios**:',
        ];
        return add(
          'spec.md',
          '',
          lines.join('\n\n'),
          (document) =>
            parts.findLast(({ kind }) => kind === 'story') ?? document.section(/^User Scenarios/i),
        );
      }),
      requirement: part('FR-', 3, listLine('requirement', /^Functional Requirements/i)),
      criterion: part('SC-', 3, listLine('criterion', /^(Measurable Outcomes|Success Criteria)/i)),
      task: part('T', 3, (name, { parts, add }, { knowledge, title, text, parent, paths }) => {
        const story = parent?.kind === 'story' ? parent : undefined;
        const tasks = parts.filter(({ kind }) => kind === 'task');
        const last =
          tasks.findLast((each) => knowledge.linksFrom(each).some(({ to }) => to === story)) ??
          tasks.at(-1);
        const words = [
          name,
          story && `[${story.name}]`,
          title,
          paths.length > 0 && `in ${paths.join(', ')}`,
        ];
        const line = `- [ ] ${toSingleLine(words.filter(Boolean).join(' '))}`;
        return add('tasks.md', 'Tasks', formatListItem(line, text), () => last);
      }),
      note: ({ knowledge, parent, title, text }) => {
        const { spec } = featureOf(knowledge, parent);
        const name = `notes/${safeFileSlug(title)}`;
        const file = files.resolveCase(`${folderOf(spec.file)}/${name}.md`);
        assertFileNameFree(files.exists(file), file);
        return { edits: [createDocument(file, `# ${title}`, text)], name: `${spec.name}/${name}` };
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

function newFeature(
  files: ProjectFiles,
  { title, text, date, now }: CreateContext,
): ConventionEdit {
  const names = files.foldersIn('specs').map(baseNameOf);
  const isStamped = names.length > 0 && names.every((name) => /^\d{8}-\d{6}-/.test(name));
  const number = isStamped
    ? `${date.replaceAll('-', '')}-${now.toTimeString().slice(0, 8).replaceAll(':', '')}`
    : nextNumberedId(
        '',
        names.filter((name) => /^\d{3,7}-/.test(name)),
      );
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
  const edit = filled
    ? {
        file,
        after:
          text && !template?.includes('$ARGUMENTS') ? `${filled.trimEnd()}\n\n${text}\n` : filled,
      }
    : createDocument(
        file,
        `# Feature Specification: ${title}`,
        `**Feature Branch**: \`${name}\`\n**Created**: ${date}\n**Status**: Draft`,
        text,
        '## User Scenarios & Testing',
        '## Requirements',
        '### Functional Requirements',
        '## Success Criteria',
      );
  return { edits: [edit], name };
}

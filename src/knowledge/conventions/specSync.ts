import { parseJson } from '../../base/json/parseJson';
import { asText, asTextList } from '../../base/jsonValues';
import { baseNameOf, folderOf } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { toSingleLine } from '../../base/text/textFormat';
import { parseToml } from '../../base/text/toml';
import type { Artifact, ParsedArtifact, TextAtOffset } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import type { MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import {
  appendLines,
  createArtifact,
  createDocument,
  formatFrontMatter,
  formatListItem,
} from '../writing/markdownEdits';
import { newFilePath, safeFileSlug } from '../writing/newNames';
import {
  parseCheckboxes,
  parseFileArtifact,
  parseListItems,
  parseLogEntries,
  plainTitle,
  requireKeys,
  requireSections,
  stemOf,
  withStatusChoices,
} from './artifactParsing';
import type { Convention } from './convention';

const configurations = [
  '.specsync/config.toml',
  '.specsync/config.json',
  '.specsync.toml',
  'specsync.json',
];
const usualSections = [
  'Purpose',
  'Public API',
  'Invariants',
  'Behavioral Examples',
  'Error Cases',
  'Dependencies',
  'Change Log',
];
const statuses = ['draft', 'review', 'active', 'stable', 'deprecated', 'archived'];
const specEnding = /\.spec\.md$/i;
const companion = /^(requirements|tasks|context|testing|design)\.md$/i;
const changeLog = /^Change ?Log$/i;
const logHeader = '| Date | Change |';
const logTable = `${logHeader}\n| --- | --- |`;

export function specSync(files: ProjectFiles): Convention {
  const config = files.readConfig(configurations, (text, file) =>
    (/\.toml$/i.test(file) ? parseToml : parseJson)(text, file),
  );
  const setting = (name: string): unknown =>
    config[name] ?? config[name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())];
  const home = asText(setting('specs_dir'))?.replaceAll('\\', '/') ?? 'specs';
  const sections = setting('required_sections')
    ? asTextList(setting('required_sections'))
    : usualSections;
  const all = files.markdownIn(home);
  const specs = all.filter((file) => specEnding.test(file) && !baseNameOf(file).startsWith('_'));
  const specIn = new Map(specs.toReversed().map((file) => [folderOf(file), file]));
  const companions = all.filter(
    (file) => companion.test(baseNameOf(file)) && specIn.has(folderOf(file)),
  );
  const moduleOf = (knowledge: ArtifactGraph, near: Artifact | undefined): Artifact | undefined => {
    const modules = knowledge.artifactsOf('specsync', 'spec');
    if (!near) return modules.length === 1 ? modules[0] : undefined;
    return [near, ...knowledge.ancestorsOf(near)].find((each) => modules.includes(each));
  };

  return {
    name: 'specsync',
    label: 'SpecSync',
    specsNeedPaths: true,
    isPresent: specs.length > 0 || configurations.some((each) => files.exists(each)),
    files: [...specs, ...companions],
    options: [sections, companions.length > 0 && [...specIn.values()]],
    read: (document) =>
      specEnding.test(document.file)
        ? specItems(document, sections)
        : companionItems(document, specIn.get(folderOf(document.file)) ?? ''),
    code: {
      sourceFolders: asTextList(setting('source_dirs')),
      uncounted: [
        ...asTextList(setting('exclude_dirs')).map((each) => `${each}/`),
        ...asTextList(setting('exclude_patterns')),
      ],
    },
    creators: {
      spec: ({ title, text, paths, date }) => {
        if (paths.length === 0) {
          const message = 'A SpecSync spec must list its files. Name at least one path.';
          throw new ContextShareError('usage', message);
        }
        const name = safeFileSlug(title);
        const file = newFilePath(files, `${home}/${name}/${name}.spec.md`);
        const keys = formatFrontMatter({ module: name, version: 1, status: 'draft', files: paths });
        const body = sections.flatMap((section, at) => [
          `## ${section}`,
          changeLog.test(section) ? `${logTable}\n| ${date} | Created |` : at === 0 && text,
        ]);
        return createArtifact(name, file, keys, `# ${title}`, ...body);
      },
      task: ({ knowledge, parent, title, text }) => {
        const spec = moduleOf(knowledge, parent);
        if (!spec) {
          const message = 'A SpecSync task belongs to a module. Name its spec.';
          throw new ContextShareError('usage', message);
        }
        const file = files.resolveCase(`${folderOf(spec.file)}/tasks.md`);
        const document = knowledge.documents.get(file);
        const tasks = knowledge.artifactsIn(file);
        const line = formatListItem(`- [ ] ${title}`, text);
        // Finished tasks may have a section of their own, further down.
        const section = document?.section(/^Tasks$/i);
        const inSection = tasks.filter(
          ({ start }) => document?.sectionsAround(start)[0] === section,
        );
        const last =
          inSection.at(-1) ?? tasks.findLast(({ statusClass }) => statusClass !== 'done');
        const after = last ?? (section?.level === 1 ? undefined : section);
        const number = tasks.filter(({ start }) => start < (after?.end ?? Infinity)).length + 1;
        const keys = formatFrontMatter({ spec: baseNameOf(spec.file) });
        const edit = document
          ? appendLines(document, line, after)
          : createDocument(file, keys, '## Tasks', line);
        return { edits: [edit], name: `${moduleName(spec.file)}/task-${number}` };
      },
    },
    log: ({ knowledge, target, date, text }) => {
      const spec = moduleOf(knowledge, target);
      if (!spec) return undefined;
      const document = knowledge.documentOf(spec);
      const section = document.section(changeLog);
      const words = toSingleLine(target && target !== spec ? `${target.title}: ${text}` : text);
      const [header] = section ? document.matches(/^\|.*/gm, section) : [];
      const columns = (header?.[0] ?? logHeader).trim().split('|').slice(2, -1);
      const wanted = columns.findIndex((each) => /change|description|summary/i.test(each));
      const cells = columns.map((_, at) =>
        at === (wanted < 0 ? columns.length - 1 : wanted) ? words.replaceAll('|', '\\|') : '',
      );
      const row = `| ${[date, ...cells].join(' | ')} |`;
      const isList = section && !header && parseListItems(document, section).length > 0;
      const inTable = header ? row : `${section ? '' : '## Change Log\n\n'}${logTable}\n${row}`;
      const lines = isList ? `- ${date}: ${words}` : inTable;
      return { edits: [appendLines(document, lines, section)], name: spec.name };
    },
  };
}

function moduleName(file: string): string {
  return baseNameOf(file).replace(specEnding, '');
}

function specItems(document: MarkdownDocument, sections: string[]): ParsedArtifact[] {
  const whole = parseFileArtifact(document, 'spec');
  const name = document.value('module') ?? moduleName(document.file);
  const status = whole.status?.toLowerCase();
  if (status !== 'archived') requireKeys(document, ['module', 'version', 'status', 'files']);
  const isChecked = status !== 'archived' && status !== 'draft';
  const required = sections.filter((each) => status !== 'review' || each !== 'Public API');
  if (isChecked) requireSections(document, required);
  const criteria = [/^Invariants$/i, /^Behaviou?ral Examples$/i].flatMap((title) => {
    const section = document.section(title);
    return section ? parseListItems(document, section) : [];
  });
  const spec: ParsedArtifact = {
    ...whole,
    name,
    title: document.value('title') ?? document.heading ?? name,
    criteria,
    symbols: isChecked && status !== 'review' ? symbolsIn(document) : [],
    // `owner/repo@module` is in another repository.
    links: whole.links.filter(({ type, target }) => type !== 'depends' || !target.includes('@')),
  };
  return [
    withStatusChoices(document, spec, statuses),
    ...parseLogEntries(document, document.section(changeLog), spec),
  ];
}

function symbolsIn(document: MarkdownDocument): TextAtOffset[] {
  const api = document.section(/^Public API$/i);
  if (!api) return [];
  return [...document.matches(/^\|[ \t]*`([\p{L}_$][\p{L}\p{N}_$]*)/gmu, api)].flatMap(
    ({ 1: text = '', index }) => {
      const below = document.sectionsAround(index).filter(({ level }) => level > api.level);
      const isExported = below.every(({ level, title }) =>
        level === api.level + 1
          ? /export|public/i.test(title)
          : !/method|constructor|propert/i.test(title),
      );
      return isExported ? { text, offset: index } : [];
    },
  );
}

function companionItems(document: MarkdownDocument, specFile: string): ParsedArtifact[] {
  const named = document.value('spec');
  const parent = named ? `${folderOf(document.file)}/${named}` : specFile;
  const [scope, stem] = [moduleName(parent), stemOf(document.file).toLowerCase()];
  if (stem !== 'tasks') {
    const note = parseFileArtifact(document, 'note');
    note.links.push({ type: 'refers', target: parent, offset: document.offsetOf(named ?? '') });
    return [{ ...note, name: stem, scope, parent }];
  }
  return parseCheckboxes(document).map(({ text, ...box }, at) => ({
    ...box,
    kind: 'task',
    name: `task-${at + 1}`,
    scope,
    parent,
    title: plainTitle(text),
    links: [],
  }));
}

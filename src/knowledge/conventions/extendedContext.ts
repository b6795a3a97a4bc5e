import { baseNameOf } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { toSingleLine } from '../../base/text/textFormat';
import type { ArtifactKind, ArtifactLink, ParsedArtifact } from '../artifact';
import { statusByEmoji } from '../artifactStatus';
import type { MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import {
  appendLines,
  createArtifact,
  formatFrontMatter,
  moveArtifact,
  type ConventionEdit,
} from '../writing/markdownEdits';
import { newFilePath, nextNumberedId, safeFileSlug, shortSlug } from '../writing/newNames';
import {
  isIndexOrTemplate,
  parseFileArtifact,
  parseLogEntries,
  plainTitle,
  stemOf,
} from './artifactParsing';
import type { Convention } from './convention';

const memory = '.cursor/memory';
const rules = '.cursor/rules';
const dated = /^(\d{4})(\d\d)(\d\d)-\d{2,}/;
const taskLine =
  /^([ \t]*(?:#{1,6}[ \t]+|[-*][ \t]+)?\**\[(\d+(?:\.\d+)+)\]\**[ \t]*)(⏳|🔄|✅|⚠)(\ufe0f?)(.*)/gmu;

export function extendedContext(files: ProjectFiles): Convention {
  const notes = files.markdownIn(memory).filter((file) => !isIndexOrTemplate(file));
  const stems = notes.map(stemOf);
  const older = files
    .markdownIn('context', 0)
    .filter((file) => /^0\d-(expert|analysis|plan|backlog)$/i.test(stemOf(file)));
  const isPresent = files.exists(memory) || older.length > 0;
  // Rules directly in the folder are Cursor's own, or were activated from a catalog.
  const ruleFiles = isPresent
    ? ['experts', 'guidelines', 'utils'].flatMap((each) =>
        files.markdownIn(`${rules}/${each}`, 0, /\.mdc$/i),
      )
    : [];
  // Archived notes count too, because a number is never used again.
  const nextName = (date: string): string =>
    nextNumberedId(`${date.replaceAll('-', '')}-`, stems, 2);
  const newNote = (
    date: string,
    slug: string,
    ...blocks: (string | undefined)[]
  ): ConventionEdit => {
    const name = nextName(date);
    return createArtifact(name, files.resolveCase(`${memory}/${name}-${slug}.md`), ...blocks);
  };

  return {
    name: 'extended-context',
    label: 'Extended Context',
    isPresent,
    files: [...ruleFiles, ...older, ...notes],
    options: stems,
    read: (document) => read(document, stems),
    creators: {
      note: ({ date, title, text }) => newNote(date, shortSlug(title), `# ${title}`, text),
      task: ({ knowledge, parent, date, title, text }) => {
        const backlogs = knowledge
          .artifactsOf('extended-context', 'plan')
          .filter(({ isArchived, file }) => !isArchived && /backlog/i.test(baseNameOf(file)));
        const backlog =
          parent?.convention === 'extended-context'
            ? (knowledge.parentOf(parent) ?? parent)
            : backlogs.at(-1);
        const last =
          backlog && knowledge.childrenOf(backlog).findLast(({ kind }) => kind === 'task');
        const name = last?.name.replace(/\d+$/, (number) => String(Number(number) + 1)) ?? '1.1';
        const block = `**[${name}]** ⏳ ${title}${text ? `\n> **What to do:** ${toSingleLine(text)}` : ''}`;
        if (backlog)
          return {
            edits: [appendLines(knowledge.documentOf(backlog), block, last)],
            name: `${backlog.name}/${name}`,
          };
        const note = newNote(date, 'backlog', '# Backlog', block);
        return { ...note, name: `${note.name}/${name}` };
      },
      rule: ({ title, text, paths }) => {
        const file = newFilePath(files, `${rules}/guidelines/${safeFileSlug(title)}.mdc`);
        const keys = formatFrontMatter({ globs: paths.join(',') || undefined, alwaysApply: false });
        return createArtifact(stemOf(file), file, keys, `# ${title}`, text);
      },
    },
    log: ({ knowledge, target, date, text }) => {
      if (target?.kind !== 'task') {
        const about = target && formatFrontMatter({ related: [target.id] });
        return newNote(date, 'log', about, `# Log of ${date}`, text);
      }
      const line = `> **Work done:** ${date}: ${toSingleLine(text)}`;
      const edit = appendLines(knowledge.documentOf(target), line, target);
      return { edits: [edit], name: `${target.scope}/${target.name}` };
    },
    archive: ({ knowledge, artifact }) => {
      const { id, name, file, isWholeFile, kind } = artifact;
      if (isWholeFile && kind !== 'rule') {
        const to = files.resolveCase(`${memory}/archive/${baseNameOf(file)}`);
        return { edits: moveArtifact(knowledge, artifact, to), name };
      }
      const next =
        kind === 'rule'
          ? 'Cursor would still load it. Set alwaysApply to false, or move the file'
          : 'Archive its backlog';
      const message = `${id} in ${file} cannot be archived by itself. ${next}.`;
      throw new ContextShareError('not-supported', message, { file });
    },
  };
}

/** The last word that names a step decides, since a subject such as "audit log" comes before it. */
function kindOf(stem: string): ArtifactKind {
  if (stem === '01-expert') return 'rule';
  if (/^[\d-]+log$/i.test(stem)) return 'log';
  const step = stem.match(/analysis|backlog|solution|plan\b/gi)?.at(-1);
  return !step || /analysis/i.test(step) ? 'note' : 'plan';
}

/** The earlier notes on the same subject: a backlog comes from a solution, and that from an analysis. */
function earlierNoteLinks(stem: string, stems: string[]): ArtifactLink[] {
  const step = /analysis|solution|backlog/gi;
  const subjectOf = (each: string): string | undefined =>
    each.search(step) < 0
      ? undefined
      : each.replace(dated, '').replace(step, '').replace(/\W|_/g, '').toLowerCase() ||
        each.slice(0, 8);
  const subject = subjectOf(stem);
  return stems
    .filter((each) => subject && each < stem && subjectOf(each) === subject)
    .map((each) => dated.exec(each)?.[0] ?? each)
    .map((target) => ({ type: 'refers', target, offset: 0, isLoose: true }));
}

function read(document: MarkdownDocument, stems: string[]): ParsedArtifact[] {
  const stem = stemOf(document.file);
  if (/\.mdc$/i.test(document.file)) {
    const rule = parseFileArtifact(document, 'rule');
    // As in Cursor, a pattern without a folder holds in every folder.
    const globs = document.list('globs').map((glob) => (glob.includes('/') ? glob : `**/${glob}`));
    for (const target of globs)
      rule.links.push({ type: 'covers', target, offset: 0, isLoose: true });
    return [{ ...rule, isAlwaysIncluded: document.value('alwaysapply') === 'true' }];
  }
  const [name = stem, year, month, day] = dated.exec(stem) ?? [];
  const whole = parseFileArtifact(document, kindOf(stem), stem);
  const note: ParsedArtifact = {
    ...whole,
    name,
    links: [...whole.links, ...earlierNoteLinks(stem, stems)],
    date: year ? `${year}-${month}-${day}` : whole.date,
    isArchived: /\/archive\//i.test(document.file),
  };
  const lines = [...document.matches(taskLine)];
  const tasks = lines.flatMap((line, at) => {
    const { 1: lead = '', 2: number = '', 3: sign = '', 4: selector = '', index } = line;
    const nextHeading =
      document.sections.find(({ start }) => start > index)?.start ?? document.text.length;
    const start = index + lead.length;
    const end = Math.min(lines[at + 1]?.index ?? Infinity, nextHeading);
    const [rule] = document.matches(/^---+[ \t]*$/gm, { start: index, end });
    const task: ParsedArtifact = {
      kind: 'task',
      name: number,
      scope: name,
      parent: `extended-context:${name}`,
      title: plainTitle(line[5] ?? ''),
      links: [],
      start: index,
      end: rule?.index ?? end,
      status: statusByEmoji.get(sign) ?? statusByEmoji.get(`${sign}\ufe0f`),
      statusSlot: { style: 'sign', start, end: start + sign.length + selector.length },
    };
    return [task, ...parseLogEntries(document, task, task)];
  });
  return [note, ...tasks];
}

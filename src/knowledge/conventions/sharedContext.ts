import { asList, asText, isRecord } from '../../base/jsonValues';
import { baseNameOf, isPortableName } from '../../base/paths';
import { ContextShareError, problem } from '../../base/problem';
import { formatList } from '../../base/text/textFormat';
import type { ParsedArtifact } from '../artifact';
import { MarkdownDocument, type DocumentSection } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import { createArtifact, moveArtifact } from '../writing/markdownEdits';
import { newFilePath, safeFileSlug } from '../writing/newNames';
import { parseFileArtifact, stemOf } from './artifactParsing';
import type { Convention } from './convention';

interface ContextType {
  name: string;
  storage: 'single' | 'collection' | 'log';
  /** The template's text. */
  template?: string;
  isValidated: boolean;
}

const configFile = 'project-config.json';

/** One project's folder of shared-project-context, which mostly lies outside the workspace. */
export function sharedContext(project: ProjectFiles, folder: string): Convention | undefined {
  const files = project.forFolder(folder);
  if (!files.exists(configFile)) {
    const setting = 'copilotCatalog.sharedContextFolder';
    const message = `${setting} names ${folder}, which has no ${configFile}, so it was not read. Set it to the folder of a single project.`;
    project.problems.push({ ...problem('warning', 'invalid-setting', message), setting });
    return undefined;
  }
  const types = typesOf(files);
  const owners = new Map(
    types.flatMap((type) =>
      files.markdownIn(type.name, 0).map((file) => [files.displayPath(file), type]),
    ),
  );
  const stampOf = (now: Date): string => now.toISOString().replace(/[:.]/g, '-');
  const bodyOf = ({ template }: ContextType, title: string, text = ''): string => {
    if (!template) return [title && `# ${title}`, text].filter(Boolean).join('\n\n');
    // Text that brings its own headings has filled in the template already.
    if (/^#+ /m.test(text)) return text;
    return [template.replace(/\{\{[^{}]*\}\}/g, () => title).trim(), text]
      .filter(Boolean)
      .join('\n\n');
  };

  return {
    name: 'shared-context',
    label: 'Shared project context',
    isPresent: true,
    files: [...owners.keys()],
    options: types,
    read: (document) => [itemOf(document, owners.get(document.file))],
    contextTypes: types.map(({ name }) => name),
    creators: {
      note: ({ title, text, type: wanted }) => {
        const able = types.filter(({ storage }) => storage !== 'log');
        const type = able.find(({ name, storage }) =>
          wanted ? name === wanted : storage === 'collection',
        );
        if (!type) {
          const names = able.map(({ name }) => name);
          const message = `Name the context type that the note belongs to: ${formatList(names, 8)}.`;
          throw new ContextShareError('usage', message);
        }
        const stem = type.storage === 'single' ? type.name : safeFileSlug(title);
        const file = newFilePath(files, `${type.name}/${stem}.md`);
        return createArtifact(nameIn(type, stem), file, bodyOf(type, title, text));
      },
    },
    log: ({ target, date, now, text }) => {
      const own = target && owners.get(target.file);
      const type = own?.storage === 'log' ? own : types.find(({ storage }) => storage === 'log');
      if (!type) return undefined;
      const stem = `${type.name}-${stampOf(now)}`;
      const file = files.displayPath(files.resolveCase(`${type.name}/${stem}.md`));
      const entry = target && type !== own ? `${target.title}: ${text}` : text;
      return createArtifact(stem, file, bodyOf(type, type.template ? date : '', entry));
    },
    archive: ({ knowledge, artifact, now }) => {
      const folder = `archive/${owners.get(artifact.file)?.name}/${stampOf(now)}`;
      const to = files.resolveCase(`${folder}/${baseNameOf(artifact.file)}`);
      return { edits: moveArtifact(knowledge, artifact, files.displayPath(to)) };
    },
  };
}

function typesOf(files: ProjectFiles): ContextType[] {
  const { contextTypes = [{ name: 'general' }] } = files.readConfig([configFile]);
  return asList(contextTypes).flatMap((entry) => {
    const { name: given, baseType, template, validation } = isRecord(entry) ? entry : {};
    const [name, base = ''] = [asText(given), asText(baseType)];
    if (!name || !isPortableName(name)) {
      const file = files.displayPath(configFile);
      const message = `${file} has a context type whose name is not a valid folder name. Correct it.`;
      files.problems.push(problem('error', 'invalid-config', message, { file }));
      return [];
    }
    const source = base.startsWith('templated') && `templates/${asText(template) ?? name}.md`;
    const text = source ? files.attempt(() => files.readText(source)) : undefined;
    if (source && !files.exists(source)) {
      const file = files.displayPath(source);
      const message = `${file} is missing, so the headings of "${name}" were not checked. Add the template.`;
      files.problems.push(problem('warning', 'missing-file', message, { file }));
    }
    const isSingle = base.endsWith('single-document');
    return {
      name,
      storage: base.endsWith('log') ? 'log' : isSingle ? 'single' : 'collection',
      template: text?.replace(/\r\n?/g, '\n'),
      isValidated: validation !== false,
    };
  });
}

function nameIn({ name, storage }: ContextType, stem: string): string {
  return storage === 'collection' ? `${name}/${stem}` : stem;
}

function itemOf(document: MarkdownDocument, type: ContextType | undefined): ParsedArtifact {
  const stem = stemOf(document.file);
  const kind = type?.storage === 'log' ? 'log' : 'note';
  const item = parseFileArtifact(document, kind, type ? nameIn(type, stem) : stem);
  if (type?.template && type.isValidated)
    checkHeadings(document, new MarkdownDocument('', type.template).sections);
  // The file has no front matter, and its links lead into a folder outside this project.
  return { ...item, statusSlot: undefined, links: [], date: /\d{4}-\d\d-\d\d/.exec(stem)?.[0] };
}

function checkHeadings(document: MarkdownDocument, wanted: DocumentSection[]): void {
  const shown = ({ level, title }: DocumentSection): string => `${'#'.repeat(level)} ${title}`;
  for (const heading of wanted) {
    if (document.sections.some((section) => fits(section, heading))) continue;
    const complaint = `The document is missing the heading "${shown(heading)}" from its template. Add it.`;
    document.report('error', 'missing-section', 0, shown(heading), complaint);
  }
  for (const section of document.sections) {
    if (wanted.some((heading) => fits(section, heading))) continue;
    const complaint = `The document's template has no heading "${shown(section)}". Move the text under one of the template's headings.`;
    document.report('error', 'unexpected-section', section.start, shown(section), complaint);
  }
}

/** In a template's heading, `{{NAME}}` stands for anything. */
function fits(section: DocumentSection, { level, title }: DocumentSection): boolean {
  const [first = '', ...rest] = title.toLowerCase().split(/\{\{[^{}]*\}\}/);
  const written = section.title.toLowerCase();
  if (section.level !== level || !written.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    position = written.indexOf(part, position);
    if (position < 0) return false;
    position += part.length;
  }
  return rest.length > 0 ? written.endsWith(rest.at(-1) ?? '') : written === first;
}

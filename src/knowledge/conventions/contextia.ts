import { asText, asTextList, isRecord, type JsonObject } from '../../base/jsonValues';
import { ContextShareError } from '../../base/problem';
import { readFrontMatterValues } from '../../base/text/frontMatter';
import type { ArtifactKind, ParsedArtifact } from '../artifact';
import type { MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import {
  isIndexOrTemplate,
  parseCriteria,
  parseFileArtifact,
  requireKeys,
  stemOf,
  withMentionedIds,
  withStatusChoices,
} from './artifactParsing';
import { parseBacklog } from './backlog';
import { contextiaWrites } from './contextiaWrites';
import type { Convention } from './convention';

const kindsByFolder = new Map<string, ArtifactKind>([
  ['system/specs', 'spec'],
  ['system/norms', 'rule'],
  ['system/rationale', 'decision'],
  ['work/tasks', 'task'],
]);
const kindsByType = new Map<string, ArtifactKind>([
  ['spec', 'spec'],
  ['norm', 'rule'],
  ['decision', 'decision'],
  ['task', 'task'],
]);
const kindsByWorkEntry = new Map<string, ArtifactKind>([
  ['logs', 'log'],
  ['proposals', 'proposal'],
  ['plan.md', 'plan'],
]);
const mirrors: Partial<Record<ArtifactKind, ArtifactKind[]>> = {
  spec: ['decision'],
  decision: ['spec'],
};
const taskStatuses = ['open', 'in_progress', 'blocked', 'done', 'archived'];
const specStatuses = [
  'draft',
  'current',
  'active',
  'approved',
  'implemented',
  'deprecated',
  'superseded',
];
const idAtStart = /^[A-Z]+(?:-[A-Z]+)*-\d+/i;
const behaviour = /^[ \t]*(?:[-*+][ \t]+)?\**(?:WHEN|THEN|AND)\b.*/gm;

/** Contextia's `system` and `work` folders, in `.contextia` or, with a backlog, in `.contextshare`. */
export function contextia(files: ProjectFiles, name: 'contextia' | 'contextshare'): Convention {
  const home = `.${name}`;
  const config = files.readConfig([`${home}/config.yaml`, `${home}/config.yml`], parseYaml);
  const group = (key: string): JsonObject => (isRecord(config[key]) ? config[key] : {});
  const check = group('check');
  const prefix = asText(group('annotations').prefix);
  const listed = [...files.markdownIn(`${home}/system`), ...files.markdownIn(`${home}/work`)];
  return {
    name,
    label: name === 'contextia' ? 'Contextia' : 'ContextShare',
    isPresent: files.exists(`${home}/system`) || files.exists(`${home}/work`),
    files: listed.filter(
      (file) => !isIndexOrTemplate(file) && !/\/active\/[^/]+\/scratch\//i.test(file),
    ),
    options: check.required_fields,
    read: (document) => read(document, check.required_fields),
    oneSided: check.strict_bidirectional === true ? 'error' : 'warning',
    code: {
      sourceFolders: asTextList(group('paths').source),
      testFolders: asTextList(group('paths').test),
      excluded: asTextList(check.ignore_patterns),
      annotationTag: prefix && /\w$/.test(prefix) && prefix !== '@spec' ? prefix : undefined,
    },
    ...contextiaWrites(files, name),
  };
}

function read(document: MarkdownDocument, requiredFields: unknown): ParsedArtifact[] {
  const [, ...steps] = document.file.split('/');
  const inHome = steps.join('/').toLowerCase();
  const stem = stemOf(document.file);
  if (inHome === 'system/identity.md')
    return [{ ...parseFileArtifact(document, 'rule', 'identity'), isAlwaysIncluded: true }];
  if (inHome === 'work/backlog.md') return parseBacklog(document);
  if (/^work\/(active\/[^/]+|logs|proposals)\//.test(inHome)) return [workItem(document, steps)];

  const type = document.value('type')?.toLowerCase() ?? '';
  const kind = kindsByType.get(type) ?? kindsByFolder.get(inHome.split('/', 2).join('/')) ?? 'note';
  const name = idAtStart.exec(stem)?.[0] ?? stem;
  const item = withMentionedIds(document, parseFileArtifact(document, kind, name));
  if (kind === 'note') return [item];
  const own = isRecord(requiredFields)
    ? requiredFields[kind === 'rule' ? 'norm' : kind]
    : requiredFields;
  const usual = ['id', 'title', 'status', ...(kind === 'task' ? ['kind'] : [])];
  requireKeys(document, own ? asTextList(own) : usual);

  for (const link of item.links)
    if (link.type === 'refers' && !link.isLoose) link.mirroredBy = mirrors[kind];
  if (kind === 'task') return [withStatusChoices(document, item, taskStatuses)];
  if (kind !== 'spec')
    return [{ ...item, isAlwaysIncluded: kind === 'rule' && document.value('always') === 'true' }];
  const behaviours = Array.from(document.matches(behaviour), ({ 0: line, index }) => ({
    text: line.trim(),
    offset: index,
  }));
  const criteria = behaviours.length > 0 ? behaviours : parseCriteria(document);
  return [withStatusChoices(document, { ...item, criteria }, specStatuses)];
}

/** A file in a task's work folder, or in the project-wide `logs` or `proposals`. */
function workItem(document: MarkdownDocument, steps: string[]): ParsedArtifact {
  const isOwned = steps[1]?.toLowerCase() === 'active';
  const [folder = '', ...rest] = isOwned ? steps.slice(2) : ['', ...steps.slice(1)];
  const owner = idAtStart.exec(folder)?.[0] ?? folder;
  const stem = stemOf(document.file);
  const kind = kindsByWorkEntry.get(rest[0]?.toLowerCase() ?? '') ?? 'note';
  const item = parseFileArtifact(document, kind);
  return withMentionedIds(document, {
    ...item,
    // A proposal may carry the id of the spec that it is to become.
    name: [owner, ...rest.slice(0, -1), stem].filter(Boolean).join('/'),
    parent: owner || undefined,
    date: /^\d{4}-\d\d-\d\d/.exec(stem)?.[0] ?? item.date,
    links:
      kind === 'proposal'
        ? item.links.map((link) => ({ ...link, isLoose: link.isLoose ?? link.type === 'covers' }))
        : item.links,
  });
}

function parseYaml(text: string, file: string): unknown {
  const fenced = `---\n${text.replace(/^---.*/, '')}\n---`;
  const { values, problems } = readFrontMatterValues(fenced, file);
  const [fault] = problems;
  if (!fault) return values;
  const line = (fault.line ?? 2) - 1;
  const message = `${file} is not valid YAML at line ${line}. Correct it.`;
  throw new ContextShareError('invalid-config', message, { file, line });
}

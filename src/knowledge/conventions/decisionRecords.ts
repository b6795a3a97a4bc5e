import type { ParsedArtifact, ArtifactLink } from '../artifact';
import type { MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import {
  createDocument,
  formatFrontMatter,
  nextNumberedId,
  shortSlug,
} from '../writing/markdownEdits';
import {
  missingStatusLabel,
  parseFileArtifact,
  isIndexOrTemplate,
  parseStatusLabel,
  parseLogEntries,
  markdownStemOf,
  withMentionedIds,
} from './artifactParsing';
import type { Convention } from './convention';
import { appendInlineLog } from './inlineLog';

const places = ['adr', 'adrs', 'decisions', 'architecture/decisions', 'architecture/adr'];
const folders = ['docs', 'doc'].flatMap((top) => places.map((place) => `${top}/${place}`));
const numbered = /^(adr[-_]?)?(\d+)(?=$|[-_ ](?!\d\d-\d\d))/i;

/** One file for each decision, as adr-tools and MADR write them. */
export function decisionRecords(files: ProjectFiles): Convention {
  const present = folders.flatMap((folder) => files.find(folder, 'folder') ?? []);
  const records = present
    .flatMap((folder) => files.markdownIn(folder))
    .filter((file) => !isIndexOrTemplate(file));
  return {
    name: 'adr',
    label: 'Decision records',
    isPresent: present.length > 0,
    files: records,
    read,
    creators: {
      decision: ({ knowledge, title, text, date, paths }) => {
        const last = records.findLast((file) => numbered.test(markdownStemOf(file)));
        const [, lead = '', digits = '0000'] = numbered.exec(markdownStemOf(last ?? '')) ?? [];
        const number = nextNumberedId(
          '',
          records.map((file) => numbered.exec(markdownStemOf(file))?.[2] ?? ''),
          digits.length,
        );
        const file = `${present[0] ?? files.resolveCase('docs/adr')}/${lead}${number}-${shortSlug(title)}.md`;
        const hasKeys =
          last !== undefined && knowledge.documents.get(last)?.value('status') !== undefined;
        const head = hasKeys
          ? [formatFrontMatter({ status: 'proposed', date, paths }), `# ${title}`]
          : [
              paths.length > 0 && formatFrontMatter({ paths }),
              `# ${Number(number)}. ${title}`,
              `Date: ${date}`,
              '## Status',
              'Proposed',
            ];
        return {
          edits: [
            createDocument(file, ...head, '## Context', '## Decision', text, '## Consequences'),
          ],
          name: `ADR-${number}`,
        };
      },
    },
    log: appendInlineLog,
  };
}

function read(document: MarkdownDocument): ParsedArtifact[] {
  const stem = markdownStemOf(document.file);
  const number = numbered.exec(stem)?.[2];
  const whole = parseFileArtifact(document, 'decision', number ? `ADR-${number}` : stem);
  const heading = document.sections[0]?.bodyStart ?? document.bodyStart;
  const status =
    whole.status === undefined
      ? (parseStatusLabel(document, whole) ?? missingStatusLabel(document, heading, 'Status: '))
      : {};
  const [date] = document.matches(/^[-* ]*Date[*:]+[ \t]*(\d{4}-\d\d-\d\d)/gim);
  // Of "supersedes" and "superseded by", each asks for the other.
  const mirrored = (link: ArtifactLink): ArtifactLink => {
    const lead = document.text.slice(Math.max(0, link.offset - 200), link.offset);
    return /supers[ec]+de[sd](?: by)?\W+(?:[^[\]\r\n]*\]\()?$/i.test(lead)
      ? { ...link, mirroredBy: ['decision'] }
      : link;
  };
  const item = withMentionedIds(document, {
    ...whole,
    ...status,
    title: whole.title.replace(/^(ADR[- ]?)?\d+[.:]\s*/i, ''),
    date: whole.date ?? date?.[1],
  });
  if (item.status === undefined)
    document.report(
      'warning',
      'missing-section',
      0,
      'Status',
      'It does not say whether it was accepted. Add a section "Status".',
    );
  return [
    { ...item, links: item.links.map(mirrored) },
    ...parseLogEntries(document, document.section(/^Log$/i), item),
  ];
}

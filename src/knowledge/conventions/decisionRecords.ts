import type { ArtifactLink, ParsedArtifact } from '../artifact';
import type { MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import { createArtifact, formatFrontMatter } from '../writing/markdownEdits';
import { nextNumberedId, shortSlug } from '../writing/newNames';
import {
  isIndexOrTemplate,
  parseFileArtifact,
  parseLogEntries,
  parseStatusLabel,
  stemOf,
  withMentionedIds,
} from './artifactParsing';
import { appendInlineLog, type Convention } from './convention';

const subfolders = ['adr', 'adrs', 'decisions', 'architecture/decisions', 'architecture/adr'];
const folders = ['docs', 'doc'].flatMap((top) =>
  subfolders.map((subfolder) => `${top}/${subfolder}`),
);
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
        const last = records.findLast((file) => numbered.test(stemOf(file)));
        const [, lead = '', digits = '0000'] = numbered.exec(stemOf(last ?? '')) ?? [];
        const taken = records.map((file) => numbered.exec(stemOf(file))?.[2] ?? '');
        const number = nextNumberedId('', taken, digits.length);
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
        const body = ['## Context', '## Decision', text, '## Consequences'];
        return createArtifact(`ADR-${number}`, file, ...head, ...body);
      },
    },
    log: appendInlineLog,
  };
}

function read(document: MarkdownDocument): ParsedArtifact[] {
  const stem = stemOf(document.file);
  const number = numbered.exec(stem)?.[2];
  const whole = parseFileArtifact(document, 'decision', number ? `ADR-${number}` : stem);
  const heading = document.sections[0]?.bodyStart ?? document.bodyStart;
  const status =
    whole.status === undefined ? parseStatusLabel(document, whole, heading, 'Status: ') : {};
  const [date] = document.matches(/^[-* ]*Date[*:]+[ \t]*(\d{4}-\d\d-\d\d)/gim);
  // A "supersedes" link needs a "superseded by" link back, and the reverse.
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
  const complaint = 'The decision does not say whether it was accepted. Add a section "Status".';
  if (item.status === undefined)
    document.report('warning', 'missing-section', 0, 'Status', complaint);
  return [
    { ...item, links: item.links.map(mirrored) },
    ...parseLogEntries(document, document.section(/^Log$/i), item),
  ];
}

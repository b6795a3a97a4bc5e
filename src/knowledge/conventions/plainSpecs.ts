import { asList, asText, isRecord } from '../../base/jsonValues';
import type { ParsedArtifact } from '../artifact';
import type { MarkdownDocument } from '../markdownDocument';
import type { ProjectFiles } from '../projectFiles';
import { createArtifact, formatFrontMatter } from '../writing/markdownEdits';
import { nextIdLike, shortSlug } from '../writing/newNames';
import {
  isIndexOrTemplate,
  parseCriteria,
  parseFileArtifact,
  parseLogEntries,
  stemOf,
  withMentionedIds,
} from './artifactParsing';
import { appendInlineLog, type Convention, type TestRecord } from './convention';

/** Specs with acceptance criteria, directly in `specs/`, as mk-spec-master reads them. */
export function plainSpecs(files: ProjectFiles): Convention {
  const specs = files
    .markdownIn('specs', 0)
    .filter((file) => !isIndexOrTemplate(file) && !/\.spec\.md$/i.test(file));
  const guidance = specs.length > 0 ? files.find('spec-knowledge.md', 'file') : undefined;
  return {
    name: 'plain-specs',
    label: 'Plain specs',
    isPresent: specs.length > 0 || files.exists('.mk-spec-master'),
    files: [...specs, ...(guidance ? [guidance] : [])],
    read,
    testRecords: testRecords(files.readConfig(['.mk-spec-master/index.json']).specs),
    creators: {
      spec: ({ knowledge, title, text, paths }) => {
        const names = knowledge.artifactsOf('plain-specs').map(({ name }) => name);
        const name = nextIdLike(names, 'SPEC-', specs.map(stemOf));
        const file = files.resolveCase(`specs/${name}-${shortSlug(title)}.md`);
        const keys = formatFrontMatter({ id: name, title, status: 'draft', paths });
        const criteria = /^#+ Acceptance/im.test(text ?? '') ? undefined : '## Acceptance criteria';
        return createArtifact(name, file, keys, `# ${title}`, text, criteria);
      },
    },
    log: appendInlineLog,
  };
}

function read(document: MarkdownDocument): ParsedArtifact[] {
  if (!document.file.includes('/')) return [parseFileArtifact(document, 'rule')];
  const criteria = parseCriteria(document);
  const spec = withMentionedIds(document, { ...parseFileArtifact(document, 'spec'), criteria });
  const complaint =
    'The spec has no acceptance criteria. List them below a heading "Acceptance criteria".';
  if (criteria.length === 0)
    document.report('warning', 'missing-section', 0, 'criteria', complaint);
  return [spec, ...parseLogEntries(document, document.section(/^Log$/i), spec)];
}

function testRecords(specs: unknown): TestRecord[] {
  return Object.entries(isRecord(specs) ? specs : {}).map(([name, record]) => {
    const { ac_hash: hash, linked_tests: linked } = isRecord(record) ? record : {};
    const tests = asList(linked)
      .filter(isRecord)
      .flatMap(({ node_id: node, last_status: outcome }) => {
        const [file, ...names] = asText(node)?.replaceAll('\\', '/').split('::') ?? [];
        return file ? { file, test: names.at(-1), outcome: asText(outcome) } : [];
      });
    return { name, criteriaHash: asText(hash), tests };
  });
}

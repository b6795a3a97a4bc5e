import { isSupportPath } from '../../assistants/assistantPaths';
import { findExecutables, type Executable } from '../../assistants/executables';
import type { RenderedFile } from '../../assistants/renderTypes';
import { dedupeProblems, type Problem } from '../../base/problem';
import { decodeText, decodeToLf } from '../../base/text/encoding';
import { findSecrets } from '../../base/text/secrets';
import { readCatalogFile, type CatalogResource, type ResourceFile } from '../../catalog/catalog';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { placementOf } from '../../engine/status/placement';
import type { Resource, Target } from '../../engine/status/resource';
import { renderingFindings, sourceFindings } from '../../lint/installFindings';
import { redactCredentials } from '../../lint/safety/credentials';

/* The part of a resource's details for which its files have to be read. */

export interface ResourceText {
  /** The main file, with LF and without credentials. Not yet escaped for any display. */
  text: string;
  format: 'markdown' | 'json' | 'toml';
}

export interface Installation {
  /** What it has, or would put, in the workspace, with its support files. */
  targets: Target[];
  executables: Executable[];
  findings: Problem[];
  /** The ids of the resources that it links to or calls. */
  references: string[];
}

export function readResourceText(
  resource: Resource,
  context: WorkspaceContext,
): ResourceText | undefined {
  const { source } = resource;
  if (source) {
    const { text } = decodeText(readCatalogFile(context.files, source.main), source.main.location);
    const hidden = redactCredentials(text.replaceAll('\r\n', '\n'));
    return { text: hidden, format: formatOf(source.main.path) };
  }
  // An entry of a shared file is left out, since the user may have typed a secret into it.
  const [main] = filesOnDisk(resource, context);
  const text = main && decodeToLf(main.content);
  if (!main || text === undefined) return undefined;
  const hidden = findSecrets(text).reduce((rest, { value }) => rest.replaceAll(value, '***'), text);
  return { text: redactCredentials(hidden), format: formatOf(main.file) };
}

/** Entries are read only from a catalog, since the user may have typed a secret into a copy. */
export function isExaminable({ source, parts }: Resource): boolean {
  return source !== undefined || parts.every(({ entry }) => !entry);
}

/** As its catalog has it now. Without a catalog's version, as it is on disk. */
export function examineInstallation(resource: Resource, context: WorkspaceContext): Installation {
  const { kind, source, parts } = resource;
  if (!source) {
    const output = { files: filesOnDisk(resource, context), entries: [] };
    const executables = withoutCredentials(findExecutables(kind, output));
    return { targets: parts, executables, findings: renderingFindings(output), references: [] };
  }
  const rendering = context.renderer.render(source, placementOf(resource, context));
  const { files, entries, notes, read } = rendering;
  const support = files.filter(({ file }) => isSupportPath(file));
  return {
    targets: [
      ...files.map(({ file }) => ({ file })),
      ...entries.map(({ file, section, name }) => ({ file, entry: { section, name } })),
    ],
    executables: withoutCredentials(
      findExecutables(kind, resource.inPlace ? asItIs(source, read) : rendering),
    ),
    findings: dedupeProblems([
      ...sourceFindings(source, read, { includesAdvice: true }),
      ...renderingFindings({ files: support, entries: [] }),
      ...notes,
    ]),
    references: rendering.targets.map(({ id }) => id),
  };
}

/** Nothing is rendered for a catalog's file that already stands where the assistant reads it. */
function asItIs(
  { main, companions }: CatalogResource,
  read: (file: ResourceFile) => Buffer,
): Parameters<typeof findExecutables>[1] {
  const files = [main, ...companions].map((each) => ({
    file: each.catalogPath,
    content: read(each),
    executable: each.executable,
    source: each.location,
    isCompanion: each !== main,
  }));
  return { files, entries: [] };
}

/** The main file first. */
function filesOnDisk({ kind, parts }: Resource, { reader }: WorkspaceContext): RenderedFile[] {
  const whole = parts.filter(({ entry }) => !entry).map(({ file }) => file);
  const main = kind === 'skill' ? whole.find((file) => /\/SKILL\.md$/i.test(file)) : undefined;
  return [...new Set([main ?? [], whole].flat())].flatMap((file, index) => {
    const { content, real } = reader.read(file);
    return content
      ? { file, content, executable: false, source: real, isCompanion: index > 0 }
      : [];
  });
}

function withoutCredentials(executables: Executable[]): Executable[] {
  return executables.map((each) => ({ ...each, lines: each.lines.map(redactCredentials) }));
}

function formatOf(file: string): ResourceText['format'] {
  const ending = /\.(json|toml)c?(\.disabled)?$/i.exec(file)?.[1]?.toLowerCase();
  return ending === 'json' || ending === 'toml' ? ending : 'markdown';
}

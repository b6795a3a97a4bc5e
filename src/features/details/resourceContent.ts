import { isCompanionPath, isSupportPath } from '../../assistants/assistantPaths';
import { findExecutables, type Executable } from '../../assistants/executables';
import type { RenderedFile } from '../../assistants/renderTypes';
import { isSameJson } from '../../base/jsonValues';
import { dedupeProblems, type Problem } from '../../base/problem';
import { decodeText, decodeToLf } from '../../base/text/encoding';
import { findSecrets, redact } from '../../base/text/secrets';
import { readCatalogFile, type CatalogResource, type ResourceFile } from '../../catalog/catalog';
import type { Kind } from '../../catalog/kinds';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { withAddedFiles } from '../../engine/status/compareParts';
import { placementOf } from '../../engine/status/placement';
import { isUnsupported, type Part, type Resource, type Target } from '../../engine/status/resource';
import { needsAttention } from '../../engine/status/resourceCounts';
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
  const { kind, source, inPlace } = resource;
  if (source && !inPlace) {
    const { text } = decodeText(readCatalogFile(context.files, source.main), source.main.location);
    return {
      text: redactCredentials(text.replace(/\r\n?/g, '\n')),
      format: formatOf(source.main.path),
    };
  }
  // An entry of a shared file is left out, since the user may have typed a secret into it.
  const read = (file: ResourceFile): Buffer => readCatalogFile(context.files, file);
  const files = source ? asItIs(source, read) : filesOnDisk(resource, context);
  const [main] = files;
  const text = main && decodeToLf(main.content);
  if (!main || text === undefined) return undefined;
  const hide = secretHider(files, findExecutables(kind, { files, entries: [] }));
  return { text: hide(text), format: formatOf(main.file) };
}

/**
 * False where something that can run may go unseen. Entries are read only as a catalog would
 * install them, since the user may have typed a secret into a copy.
 */
export function isExaminable(resource: Resource): boolean {
  const { kind, source, parts, inPlace } = resource;
  if (isUnsupported(resource) || (inPlace && (kind === 'mcp' || kind === 'task'))) return false;
  const isAsOffered = ({ state }: Part): boolean =>
    source !== undefined && ['active', 'inactive', 'missing'].includes(state);
  return parts.every((part) => !part.entry || isAsOffered(part));
}

/** The catalog's version, and whatever else can run in a copy that differs from that. */
export function examineInstallation(resource: Resource, context: WorkspaceContext): Installation {
  const { kind, source, parts, inPlace } = resource;
  if (!source) return { ...examineOwn(kind, filesOnDisk(resource, context)), targets: parts };
  const rendering = context.renderer.render(source, placementOf(resource, context));
  const { files, entries, notes, read } = rendering;
  const support = files.filter(({ file }) => isSupportPath(file));
  const offered = inPlace
    ? examineOwn(kind, asItIs(source, read)).executables
    : hideIn(
        findExecutables(
          kind,
          isUnsupported(resource) ? { files: asItIs(source, read), entries } : rendering,
        ),
        redactCredentials,
      );
  const copy = needsAttention(resource)
    ? examineOwn(kind, filesOnDisk(resource, context))
    : undefined;
  const onlyInCopy = (copy?.executables ?? [])
    .filter((each) => !offered.some((other) => isSameJson(each, other)))
    .map((each) => ({ ...each, subject: `${each.subject}, in the installed copy` }));
  return {
    targets: [
      ...files.map(({ file }) => ({ file })),
      ...entries.map(({ file, section, name }) => ({ file, entry: { section, name } })),
    ],
    executables: [...offered, ...onlyInCopy],
    findings: dedupeProblems([
      ...sourceFindings(source, read, { includesAdvice: true }),
      ...renderingFindings({ files: support, entries: [] }),
      ...notes,
    ]),
    references: rendering.targets.map(({ id }) => id),
  };
}

/** For files that the user has written or edited. */
function examineOwn(kind: Kind, files: RenderedFile[]): Omit<Installation, 'targets'> {
  const output = { files, entries: [] };
  const executables = findExecutables(kind, output);
  const hide = secretHider(files, executables);
  return {
    // A command line gets the broader guess too, which would garble prose.
    executables: hideIn(executables, (line) => redact(hide(line), '')),
    findings: renderingFindings(output).map((each) => ({ ...each, message: hide(each.message) })),
    references: [],
  };
}

/** Hides, wherever it is repeated, each value that looks like a secret in these files. */
function secretHider(files: RenderedFile[], executables: Executable[]): (text: string) => string {
  // An argument is easier to recognise in its command line than in a list of YAML.
  const commands = executables.flatMap(({ lines }) => lines);
  const texts = [...files.map(({ content }) => decodeToLf(content) ?? ''), ...commands];
  const secrets = [...new Set(texts.flatMap(findSecrets).map(({ value }) => value))];
  return (text) =>
    redactCredentials(secrets.reduce((rest, each) => rest.replaceAll(each, '***'), text));
}

/** For a resource of which nothing is rendered: it is in place already, or no assistant loads it. */
function asItIs(
  { main, companions }: CatalogResource,
  read: (file: ResourceFile) => Buffer,
): RenderedFile[] {
  return [main, ...companions].map((each) => ({
    file: each.catalogPath,
    content: read(each),
    executable: each.executable,
    source: each.location,
    isCompanion: each !== main,
  }));
}

/** The main file first, and all that is in a skill's folder. */
function filesOnDisk({ kind, parts }: Resource, { reader }: WorkspaceContext): RenderedFile[] {
  const whole = parts.filter(({ entry }) => !entry).map(({ file }) => file);
  const all = withAddedFiles(kind, whole, reader).flatMap((file) => {
    const { content, real, mode = 0 } = reader.read(file);
    const isCompanion = isSupportPath(file) || isCompanionPath(reader.confinement.locationOf(file));
    const executable = isCompanion && (mode & 0o100) !== 0;
    return content ? { file, content, executable, source: real, isCompanion } : [];
  });
  return all.toSorted((left, right) => Number(left.isCompanion) - Number(right.isCompanion));
}

function hideIn(executables: Executable[], hide: (line: string) => string): Executable[] {
  return executables.map((each) => ({ ...each, lines: each.lines.map((line) => hide(line)) }));
}

function formatOf(file: string): ResourceText['format'] {
  const ending = /\.(json|toml)c?(\.disabled)?$/i.exec(file)?.[1]?.toLowerCase();
  return ending === 'json' || ending === 'toml' ? ending : 'markdown';
}

import { isSupportPath } from '../../assistants/assistantPaths';
import { ContextShareError } from '../../base/problem';
import { hashContent } from '../../base/text/contentHash';
import { placementFor, type InstallIntent, type Intent } from '../../engine/intent';
import { absentHash } from '../../engine/lock/lock';
import type { PartOverrides } from '../../engine/merge/mergeResource';
import { ownRoot } from '../../engine/scope/rootedPath';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import type { DiskFile } from '../../engine/scope/workspaceReader';
import { isKept, type Resource } from '../../engine/status/resource';

/* A local edit moves with its resource, where the other scope gets the very file that was edited. */

/** The edited files of one resource. */
export interface CarriedEdits {
  /** By the hash of the installed version. Without content, the user has deleted the file. */
  edited: Map<string, { file: string; content?: Buffer }>;
  /** What the user has put into a skill's folder, by the path below that. */
  added: Map<string, DiskFile>;
  isKept: boolean;
}

/** `wanted` has the hashes of the files that the other scope will get. */
export function findCarriedEdits(
  resource: Resource,
  wanted: Set<string>,
  { reader }: WorkspaceContext,
): { resource: Resource; edits: CarriedEdits } {
  const edits: CarriedEdits = { edited: new Map(), added: new Map(), isKept: isKept(resource) };
  const parts = resource.parts.map((part) => {
    const { file, entry, edit, state } = part;
    if (entry || !edit || state === 'missing' || isSupportPath(file)) return part;
    const hash = resource.record?.files?.[file]?.hash;
    const disk = reader.read(file);
    const below = reader.confinement.locationOf(file).rest.replace(/^[^/]+\//, '');
    // Two copies with different edits cannot both move.
    if (hash === undefined && !edits.added.has(below)) edits.added.set(below, disk);
    else if (hash !== undefined && wanted.has(hash) && !edits.edited.has(hash))
      edits.edited.set(hash, { file, content: disk.content });
    else return part;
    // Nothing is lost when this copy goes, so the user is not asked about it.
    return { ...part, agreed: edit };
  });
  return { resource: { ...resource, parts }, edits };
}

/** The install with the edits in it, and what writes the added files. */
export function withCarriedEdits(
  install: InstallIntent,
  edits: CarriedEdits,
  context: WorkspaceContext,
): Intent[] {
  const { id, source } = install.resource;
  if (!source || edits.edited.size + edits.added.size === 0) return [install];
  const { files } = context.renderer.hashesOf(source, placementFor(install, context));
  const overrides: PartOverrides = new Map();
  for (const [hash, { file, content }] of edits.edited) {
    const copies = [...files].filter(([, each]) => each === hash);
    for (const [copy] of copies) overrides.set(copy, content);
    if (copies.length > 0) continue;
    const message = `Your edit of ${file} does not fit ${id} as the ${context.scope} scope gets it, so nothing was moved. Send the edit to its catalog or discard it, then try again.`;
    throw new ContextShareError('local-edit', message, { file });
  }
  const folders = [...files.keys()].flatMap((file) => /^.*\/(?=SKILL\.md$)/.exec(file)?.[0] ?? []);
  const added = folders.flatMap((folder) =>
    [...edits.added].map(([below, disk]) => ({ ...disk, file: folder + below })),
  );
  const writes = added.map(({ file, content, mode }): Intent => {
    const before = { ...context.reader.read(file), mode };
    return { type: 'write-file', root: ownRoot, before, content };
  });
  const all = [...overrides, ...added.map(({ file, content }) => [file, content] as const)];
  const [taken] =
    all.find(([file]) => ![undefined, files.get(file)].includes(context.reader.hash(file))) ?? [];
  if (taken !== undefined) {
    const message = `${taken} has content of your own, and so has the copy of ${id} that would move there. Nothing was moved. Rename or remove one of the two.`;
    throw new ContextShareError('destination-taken', message, { file: taken });
  }
  const hashes = all.map(
    ([file, content]) => [file, content ? hashContent(content) : absentHash] as const,
  );
  return [
    { ...install, overrides, accepted: edits.isKept ? Object.fromEntries(hashes) : undefined },
    ...writes,
  ];
}

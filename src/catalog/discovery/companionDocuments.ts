import { posix } from 'node:path';
import { addToGroup } from '../../base/collections';
import type { FileService } from '../../base/disk/fileService';
import { asText } from '../../base/jsonValues';
import { baseNameOf, decodeUriPart, foldName, folderOf, parentFolders } from '../../base/paths';
import { tryOrUndefined } from '../../base/problem';
import { decodeText } from '../../base/text/encoding';
import { readCatalogFile, type CatalogResource } from '../catalog';
import { assistantFolderOf } from './assistantFolders';

const kindFolder = /^(agents|chatmodes|commands|prompts)$/i;
const documentFolder = /^(assets|examples|guides|knowledge|references?|resources|templates|_.+)$/i;

/** Tells the documents in `agents/` and `commands/` from the resources that they serve. */
export class CompanionDocumentFinder {
  /** A resource stays the same object while its file does. */
  private readonly mentions = new WeakMap<CatalogResource, Set<string>>();

  constructor(private readonly files: FileService) {}

  /** `mayBeDocument` is false for a file that something other than its folder makes a resource. */
  find(
    resources: CatalogResource[],
    mayBeDocument: (resource: CatalogResource) => boolean,
  ): CatalogResource[] {
    const suspects = resources.filter((each) => isUndeclared(each) && mayBeDocument(each));
    if (suspects.length === 0) return [];
    const agentsByFolder = new Map<string, CatalogResource[]>();
    for (const each of resources)
      if (each.kind === 'agent') addToGroup(agentsByFolder, folderOf(each.path), each);

    return suspects.filter((suspect) => {
      const { kind, path } = suspect;
      if (baseNameOf(path).startsWith('_')) return true;
      const above = ['.', ...parentFolders(path)];
      const start = Math.max(
        0,
        above.findLastIndex((each) => kindFolder.test(baseNameOf(each))),
      );
      const subfolders = above.slice(start + 1);
      if (kind !== 'agent' || isNamedAfter(suspect, folderOf(path))) return false;
      if (subfolders.some((each) => documentFolder.test(baseNameOf(each)))) return true;
      // No assistant would load it from there.
      if (assistantFolderOf(path)) return true;
      const near = above.slice(start).flatMap((each) => agentsByFolder.get(each) ?? []);
      const owners = near.filter((each) => !isUndeclared(each));
      // Beside an agent that has the folder's name may lie the rest of its team; below it, not.
      const isBelowOwner = (owner: CatalogResource): boolean =>
        subfolders.some(
          (folder) =>
            isNamedAfter(owner, folder) &&
            (folderOf(path) !== folder || folderOf(owner.path) !== folder),
        );
      return owners.some((owner) => isBelowOwner(owner) || this.mentionsOf(owner).has(path));
    });
  }

  /** The Markdown files that an agent's text names by a path from its own folder. */
  private mentionsOf(agent: CatalogResource): Set<string> {
    const known = this.mentions.get(agent);
    if (known) return known;
    const { main } = agent;
    const text = tryOrUndefined(
      () => decodeText(readCatalogFile(this.files, main), main.location).text,
    );
    const words = text?.split(/[\s"'`()<>[\]#*,;]+/) ?? [];
    const paths = words
      .map((word) => word.replace(/[.:]$/, ''))
      .filter((word) => /\.md$/i.test(word))
      .map((word) => posix.join(folderOf(main.catalogPath), decodeUriPart(word)));
    const mentioned = new Set(paths);
    this.mentions.set(agent, mentioned);
    return mentioned;
  }
}

/** It is a resource by its folder alone, lies where documents may, and says nothing of itself. */
function isUndeclared({ kind, path, frontMatter = {} }: CatalogResource): boolean {
  if (kind !== 'agent' && kind !== 'prompt') return false;
  if (asText(frontMatter.description) ?? asText(frontMatter.name)) return false;
  if (/\.(agent|chatmode|prompt)\.md$|\.toml$/i.test(path)) return false;
  if (baseNameOf(path).startsWith('_')) return true;
  return kind === 'agent' && path.includes('/') && !kindFolder.test(baseNameOf(folderOf(path)));
}

/** As `planner/planner.md`, `planner/AGENT.md`, or `planner.md` beside the folder. */
function isNamedAfter({ name, path }: CatalogResource, folder: string): boolean {
  const isInside = folderOf(path) === folder;
  if (isInside && foldName(name) === 'agent') return true;
  const isBeside = folderOf(path) === folderOf(folder);
  return (isInside || isBeside) && foldName(name) === foldName(baseNameOf(folder));
}

/** A skill in a `template` folder whose description still asks to be replaced. */
export function isPlaceholder({ kind, path, description }: CatalogResource): boolean {
  return (
    kind === 'skill' &&
    /template/i.test(baseNameOf(path)) &&
    /^\W*(replace (this )?with|todo\b|describe what)/i.test(description)
  );
}

import { addToGroup } from '../../base/collections';
import { foldName, parentFolders } from '../../base/paths';
import { problemOf } from '../../base/problem';
import { compileGlob } from '../../base/text/compileGlob';
import type { Artifact, ArtifactLink } from '../artifact';
import type { Knowledge } from '../knowledge';

export interface PathLink {
  artifact: Artifact;
  link: ArtifactLink;
}

interface Index {
  /** By a file, or by the folder in which a pattern starts. */
  byPath: Map<string, (PathLink & { matches?: (file: string) => boolean })[]>;
  /** Globs that are over the limits, and so match nothing. */
  refused: Set<ArtifactLink>;
}

const indexes = new WeakMap<Knowledge, Index>();

/** The artifacts that name a file: by itself, by a folder around it, or by a pattern. */
export function findPathLinks(knowledge: Knowledge, file: string): PathLink[] {
  const { byPath } = indexOf(knowledge);
  const folded = foldName(file);
  const found: PathLink[] = [];
  for (const key of [folded, ...parentFolders(folded).reverse(), '']) {
    for (const each of byPath.get(key) ?? []) if (each.matches?.(file) ?? true) found.push(each);
  }
  return found;
}

export function isGlob(target: string): boolean {
  return /[*?{]/.test(target);
}

export function isGlobOverLimit(knowledge: Knowledge, link: ArtifactLink): boolean {
  return indexOf(knowledge).refused.has(link);
}

function indexOf(knowledge: Knowledge): Index {
  const known = indexes.get(knowledge);
  if (known) return known;
  const index: Index = { byPath: new Map(), refused: new Set() };
  for (const artifact of knowledge.artifacts) {
    for (const link of artifact.links) {
      if (link.type !== 'covers') continue;
      const { target } = link;
      const steps = foldName(target)
        .split('/')
        .filter((step) => step && step !== '.');
      const wild = steps.findIndex(isGlob);
      const isFolder = wild < 0 || /^\*\*(\/\*)?$/.test(steps.slice(wild).join('/'));
      const fixed = wild < 0 ? steps : steps.slice(0, wild);
      try {
        // The fixed part is compared as text, so that a folder such as `[id]` is no pattern.
        const rest = isFolder ? undefined : compileGlob(`_/${steps.slice(wild).join('/')}`, target);
        const matches =
          rest && ((file: string) => rest(['_', ...file.split('/').slice(fixed.length)].join('/')));
        addToGroup(index.byPath, fixed.join('/'), { artifact, link, matches });
      } catch (error) {
        problemOf(error);
        index.refused.add(link);
      }
    }
  }
  indexes.set(knowledge, index);
  return index;
}

import { posix } from 'node:path';
import type { LeftOut, Resource } from '../catalogCli';
import type { Present } from './presentResources';

export interface Accounting {
  present: number;
  /** Those of the present ones that the product offers. */
  found: number;
  /** The file of each variant, with the resource that it belongs to. */
  variants: Map<string, Resource>;
  /** The product's reason for each that it leaves out. */
  leftOut: string[];
  missed: Present[];
  /** Offered, though the plain rule does not know them: a task, or what only a manifest names. */
  beyondRule: Resource[];
}

/** Puts each resource that is present into exactly one group. */
export function account(present: Present[], offered: Resource[], leftOut: LeftOut[]): Accounting {
  const byPath = new Map(offered.map((each) => [`${each.kind} ${each.path.split('#')[0]}`, each]));
  const offeredAs = ({ kind, file }: Present): Resource | undefined =>
    byPath.get(`${kind} ${file}`) ??
    (/(^|\/)(SKILL\.md|hooks\.json)$/i.test(file)
      ? byPath.get(`${kind} ${posix.dirname(file)}`)
      : undefined);
  const found = present.filter(offeredAs);
  const known = new Set(found.map(offeredAs));
  const result: Accounting = {
    present: present.length,
    found: found.length,
    variants: new Map(),
    leftOut: [],
    missed: [],
    beyondRule: offered.filter((each) => !known.has(each)),
  };
  for (const each of present.filter((one) => !offeredAs(one))) {
    const reason = leftOut.find(({ path }) => path === each.file)?.reason;
    const original = found.find((other) => isVariant(each, other));
    const resource = original && offeredAs(original);
    if (reason) result.leftOut.push(reason);
    else if (resource) result.variants.set(each.file, resource);
    else result.missed.push(each);
  }
  return result;
}

/** A name alone is not enough: the plugins of a marketplace have namesakes that are no copies. */
function isVariant(copy: Present, original: Present): boolean {
  if (copy.kind !== original.kind || copy.kind === 'hook' || copy.name !== original.name)
    return false;
  return (
    /(^|\/)\.(agents|claude|codex|cursor|gemini|github)\//.test(copy.file) ||
    posix.dirname(copy.file) === posix.dirname(original.file) ||
    (copy.plugin !== undefined && copy.plugin === original.plugin)
  );
}

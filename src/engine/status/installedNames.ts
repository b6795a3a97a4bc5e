import { locationAt } from '../../assistants/assistantPaths';
import { preferredName } from '../../assistants/renderInput';
import { foldName, slugOf } from '../../base/paths';
import { shortDigest } from '../../base/text/contentHash';
import type { Interruptible } from '../../base/yielding';
import type { CatalogResource } from '../../catalog/catalog';
import type { Kind } from '../../catalog/kinds';
import type { Lock } from '../lock/lock';

/**
 * The name of each resource in the workspace, by id. Names in the lock stay; the rest are given
 * in the order of the catalogs, so they do not depend on what is activated first.
 */
export function* assignNames(
  resources: CatalogResource[],
  lock: Lock,
): Interruptible<Map<string, string>> {
  const names = new Map<string, string>();
  const taken = new Set<string>();
  const claim = (id: string, kind: string, name: string): void => {
    if (names.has(id)) return;
    const key = `${kind}/${foldName(name)}`;
    if (taken.has(key)) return;
    names.set(id, name);
    taken.add(key);
  };
  for (const [id, { kind, name }] of Object.entries(lock.resources)) claim(id, kind, name);
  yield;
  for (const alias of skillAliases(lock).values()) taken.add(`skill/${alias}`);
  yield;
  // Every resource gets a chance at its own name before any qualified name is made up.
  for (const each of resources)
    if (!names.has(each.id)) claim(each.id, each.kind, preferredName(each));
  yield;
  for (const each of resources) {
    if (names.has(each.id)) continue;
    const name = qualifiedName(preferredName(each), each.catalog);
    claim(each.id, each.kind, name);
    claim(each.id, each.kind, `${name}-${shortDigest(each.id, 8)}`);
  }
  return names;
}

/** `review` of the catalog `Team Two` becomes `review-team-two`, which suits a skill as well. */
export function qualifiedName(name: string, catalog: string): string {
  return `${name}-${slugOf(catalog)}`;
}

/**
 * The slug of each resource, by id. For some assistants a prompt or a rule becomes a skill, or shares
 * its commands with skills, so those three kinds share one set of slugs, and skills choose first.
 */
export function* assignAliases(
  resources: CatalogResource[],
  names: Map<string, string>,
  lock: Lock,
): Interruptible<Map<string, string>> {
  const aliases = new Map<string, string>();
  const taken = new Set<string>();
  const claim = (id: string, kind: Kind, alias: string): void => {
    const key = `${kind === 'prompt' || kind === 'instruction' ? 'skill' : kind}/${alias}`;
    if (aliases.has(id) || taken.has(key)) return;
    aliases.set(id, alias);
    taken.add(key);
  };
  const records = Object.entries(lock.resources);
  const all = [...records.map(([id, { kind }]) => ({ id, kind })), ...resources];
  const slug = (id: string, suffix = ''): string => slugOf((names.get(id) ?? id) + suffix);
  for (const [id, alias] of skillAliases(lock)) claim(id, 'skill', alias);
  yield;
  for (const { id, kind } of all) if (kind === 'skill') claim(id, kind, slug(id));
  for (const [id, { kind, alias }] of records) claim(id, kind, alias ?? slug(id));
  for (const kind of ['prompt', undefined]) {
    yield;
    for (const each of all)
      if ((!kind || each.kind === kind) && !aliases.has(each.id))
        claim(each.id, each.kind, slug(each.id));
  }
  for (const { id, kind } of all) {
    if (aliases.has(id)) continue;
    claim(id, kind, slug(id, `-${kind}`));
    claim(id, kind, slug(id, `-${shortDigest(id, 8)}`));
  }
  return aliases;
}

/** The slugs under which prompts and rules are installed as skills or commands, by id. */
function skillAliases({ resources }: Lock): Map<string, string> {
  const records = Object.entries(resources).filter(
    ([, { kind, files = {} }]) =>
      (kind === 'prompt' || kind === 'instruction') &&
      Object.keys(files).some((file) => usesAlias(file, kind)),
  );
  return new Map(records.map(([id, { alias, name }]) => [id, alias ?? slugOf(name)]));
}

function usesAlias(file: string, kind: Kind): boolean {
  return file.endsWith('/SKILL.md') || !!locationAt(file, kind)?.fileName?.includes('{alias}');
}

/** `user.`, then `user.0.`, `user.1.` and so on: the first prefix that is free. */
export function personalPrefix(isFree: (prefix: string) => boolean): string {
  let prefix = 'user.';
  for (let number = 0; !isFree(prefix); number++) prefix = `user.${number}.`;
  return prefix;
}

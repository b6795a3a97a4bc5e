import { sharedFormatOf } from '../../assistants/assistantPaths';
import { ContextShareError, problem, tryOrCollect, type Problem } from '../../base/problem';
import { targetKey, type Target } from '../status/resource';
import type { Confinement } from './confinement';
import type { WorkspaceReader } from './workspaceReader';

/*
 * Through a symbolic or a hard link, two paths are one destination. The lock still names both,
 * since a teammate's clone may lack the link.
 */

/** The same for two targets that are one file, or one entry of one file. */
export function destinationOf({ file, entry }: Target, reader: WorkspaceReader): string {
  // What cannot be reached is reported by whoever reads it.
  const identity = tryOrCollect(() => reader.identityOf(file), []) ?? file;
  if (entry) return `${identity}#${sharedFormatOf(file)?.keys[entry.section]}/${entry.name}`;
  // A tool that saves space links equal files inside one skill, and each is still a part of it.
  return `${identity}#${reader.confinement.locationOf(file).rest.replace(/^[^/]+/, '')}`;
}

/** One for each destination: the first, unless a later one `matters` and the first does not. */
export function oncePerDestination<Each extends Target>(
  targets: Each[],
  reader: WorkspaceReader,
  matters: (target: Each) => boolean = () => true,
): Each[] {
  if (targets.length < 2) return targets;
  const chosen = new Map<string, Each>();
  for (const target of targets) {
    const destination = destinationOf(target, reader);
    const first = chosen.get(destination);
    if (!first || (matters(target) && !matters(first))) chosen.set(destination, target);
  }
  return chosen.size === targets.length ? targets : [...chosen.values()];
}

/** Copies each value, keyed by `targetKey`, to the other names of the same destination. */
export function spreadOverLinks<Value>(
  values: Map<string, Value>,
  targets: Target[],
  reader: WorkspaceReader,
): Map<string, Value> {
  const named = targets.filter((each) => values.has(targetKey(each)));
  const keys = new Map(named.map((each) => [destinationOf(each, reader), targetKey(each)]));
  const all = new Map(values);
  for (const target of targets) {
    const key = keys.get(destinationOf(target, reader));
    if (key !== undefined && !all.has(targetKey(target)))
      all.set(targetKey(target), values.get(key) as Value);
  }
  return all;
}

export function linkConflictError(first: string, second: string, id: string): ContextShareError {
  const message = `${first} and ${second} are the same file because of a link, but ${id} needs different content in each. Replace the link with a real file or folder, or choose only one of the assistants that read them.`;
  return new ContextShareError('linked-destinations', message, { file: second });
}

/** For the links that lie on the way to something that the lock names. */
export function linkAsTextProblems({ linksAsText }: Confinement, named: () => string[]): Problem[] {
  const files = linksAsText.size > 0 ? named() : [];
  return [...linksAsText]
    .filter(([link]) => files.some((file) => `${file}/`.startsWith(`${link}/`)))
    .map(([link, target]) => {
      const message = `${link} is a link to ${target} that git has checked out as a text file, so an assistant that reads it gets nothing. Run "git config core.symlinks true" (Windows also needs Developer Mode), then delete the file and check it out again.`;
      return problem('warning', 'link-as-text', message, { file: link });
    });
}

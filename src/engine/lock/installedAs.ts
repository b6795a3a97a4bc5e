import { isCompanionPath, parseAssistantPath } from '../../assistants/assistantPaths';
import type { InstalledAs } from '../../assistants/renderTypes';
import { compareText, slugOf } from '../../base/paths';
import { unlessEmpty, type LockedResource } from './lock';

/** What references to a locked resource lead to. */
export function installedAsLocked(
  record: LockedResource | undefined,
  runtimeDirectories: string[],
): InstalledAs | undefined {
  if (!record) return undefined;
  const paths = [
    ...Object.keys(record.files ?? {}),
    ...(record.entries ?? []).map(({ file }) => file),
  ];
  return installedAt({ ...record, servers: renamedServersOf(record) }, paths, runtimeDirectories);
}

export function renamedServersOf({ entries = [] }: LockedResource): InstalledAs['servers'] {
  const renamed = entries.filter(
    ({ section, renamedFrom }) => section === 'servers' && renamedFrom,
  );
  return unlessEmpty(
    Object.fromEntries(renamed.map(({ name, renamedFrom = '' }) => [renamedFrom, name])),
  );
}

/** `paths` are all its files, and the shared files that hold its entries. */
export function installedAt(
  { name, alias, frontMatterName, servers }: Omit<InstalledAs, 'files'>,
  paths: string[],
  runtimeDirectories: string[],
): InstalledAs {
  const mains = paths.filter((file) => {
    const location = parseAssistantPath(file, runtimeDirectories);
    return !location || !isCompanionPath(location);
  });
  const files = [...new Set(mains)].sort(compareText);
  return {
    name,
    alias: alias === slugOf(name) ? undefined : alias,
    frontMatterName,
    servers,
    files,
  };
}

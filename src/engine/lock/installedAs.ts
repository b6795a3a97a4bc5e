import { isCompanionPath, parseAssistantPath } from '../../assistants/assistantPaths';
import type { InstalledAs } from '../../assistants/renderTypes';
import { compareText, slugOf } from '../../base/paths';
import type { LockedResource } from './lock';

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
  return installedAt(record, paths, runtimeDirectories);
}

/** `paths` are all its files, and the shared files that hold its entries. */
export function installedAt(
  { name, alias, agentName }: Omit<InstalledAs, 'files'>,
  paths: string[],
  runtimeDirectories: string[],
): InstalledAs {
  const mains = paths.filter((file) => {
    const location = parseAssistantPath(file, runtimeDirectories);
    return !location || !isCompanionPath(location);
  });
  const files = [...new Set(mains)].sort(compareText);
  return { name, alias: alias === slugOf(name) ? undefined : alias, agentName, files };
}

import { declaringFile } from '../../assistants/declarations';
import { findExecutables } from '../../assistants/executables';
import type { WantedEntry, WantedFile } from '../../assistants/model';
import { areSame } from '../../assistants/names';
import { parseJson } from '../../json/parse';
import { withoutCredentials } from '../../lint/safety/credentials';
import { plainText } from '../../text/encoding';
import { isRecord } from '../../values';
import { placedEntries } from '../entries';
import { targetKey } from '../model';
import type { WorkspaceReader } from '../workspaceReader';
import type { Job, Step } from './model';

/** Consent covers what is written; what the workspace already has runs with or without us. */
export function withExecutables(job: Job, reader: WorkspaceReader): Step {
  const { step, rendering } = job;
  if (!rendering || step.targets.length === 0) return step;
  const found = findExecutables(step.kind, {
    files: filesOf(job),
    entries: entriesOf(job, reader),
  });
  const shown = found.map((each) => ({ ...each, lines: each.lines.map(withoutCredentials) }));
  return { ...step, executables: [...step.executables, ...shown] };
}

function entriesOf(
  { step, rendering, next, carried }: Job,
  reader: WorkspaceReader,
): WantedEntry[] {
  const written = new Set(step.targets.map(targetKey));
  return [...placedEntries(rendering?.entries ?? [], next?.entries)].flatMap(([key, entry]) => {
    if (!written.has(key)) return [];
    const merged = carried?.get(key)?.toString();
    const value = merged && reader.shared(entry.file).parsed.valueOf(merged, entry.name);
    return isRecord(value) ? { ...entry, value } : entry;
  });
}

function filesOf({ step, rendering, resource, carried, next }: Job): WantedFile[] {
  const isInstalledSo =
    resource.record && areSame(resource.record.assistants ?? [], next?.assistants ?? []);
  // Any file but prose can change what a script does.
  const isProse = isInstalledSo && step.targets.every(({ file }) => /\.md$/i.test(file));
  return (rendering?.files ?? []).flatMap((wanted) => {
    if (wanted.isCompanion) return isProse && !declaringFile.test(wanted.file) ? [] : wanted;
    const merged = carried?.get(wanted.file);
    const text = merged && plainText(merged);
    const readable =
      text && step.kind === 'hook' ? JSON.stringify(parseJson(text, wanted.file)) : text;
    return readable ? { ...wanted, content: Buffer.from(readable) } : wanted;
  });
}

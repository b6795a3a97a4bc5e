import { isSameSet } from '../../assistants/assistantNames';
import { declaringFilePattern } from '../../assistants/declarations';
import { findExecutables } from '../../assistants/executables';
import type { RenderedEntry, RenderedFile } from '../../assistants/renderTypes';
import { parseJson } from '../../base/json/parseJson';
import { isRecord } from '../../base/jsonValues';
import { decodeToLf } from '../../base/text/encoding';
import { redactCredentials } from '../../lint/safety/credentials';
import { withInstalledNames } from '../lock/entryNames';
import type { WorkspaceReader } from '../scope/workspaceReader';
import { targetKey } from '../status/resource';
import type { Step } from './plan';
import type { Job } from './planDraft';

/** Consent covers what is written; what the workspace already has runs with or without us. */
export function withExecutables(job: Job, reader: WorkspaceReader): Step {
  const { step, rendering } = job;
  if (!rendering || step.targets.length === 0) return step;
  const found = findExecutables(step.kind, {
    files: filesOf(job),
    entries: entriesOf(job, reader),
  });
  const shown = found.map((each) => ({ ...each, lines: each.lines.map(redactCredentials) }));
  return { ...step, executables: [...step.executables, ...shown] };
}

function entriesOf(
  { step, rendering, next, overrides }: Job,
  reader: WorkspaceReader,
): RenderedEntry[] {
  const written = new Set(step.targets.map(targetKey));
  return [...withInstalledNames(rendering?.entries ?? [], next?.entries)].flatMap(
    ([key, entry]) => {
      if (!written.has(key)) return [];
      const merged = overrides?.get(key)?.toString();
      const value = merged && reader.shared(entry.file).parsed.valueOf(merged, entry.name);
      return isRecord(value) ? { ...entry, value } : entry;
    },
  );
}

function filesOf({ step, rendering, resource, overrides, next }: Job): RenderedFile[] {
  const isInstalledSo =
    resource.record && isSameSet(resource.record.assistants ?? [], next?.assistants ?? []);
  // Any file but prose can change what a script does.
  const isProse = isInstalledSo && step.targets.every(({ file }) => /\.md$/i.test(file));
  return (rendering?.files ?? []).flatMap((wanted) => {
    if (wanted.isCompanion) return isProse && !declaringFilePattern.test(wanted.file) ? [] : wanted;
    const merged = overrides?.get(wanted.file);
    const text = merged && decodeToLf(merged);
    const readable =
      text && step.kind === 'hook' ? JSON.stringify(parseJson(text, wanted.file)) : text;
    return readable ? { ...wanted, content: Buffer.from(readable) } : wanted;
  });
}

import { isUtf8 } from 'node:buffer';
import { isSharedFile } from '../../assistants/assistantPaths';
import { assistantNamed } from '../../assistants/assistantRegistry';
import { supportProblems } from '../../assistants/supportMessages';
import type { Plan } from './plan';
import type { Job, PlanDraft } from './planDraft';

/** Tells how each assistant gets what these jobs install, once the draft holds the result. */
export function planSupport(jobs: Job[], draft: PlanDraft, isSync = false): Plan['support'] {
  const all = jobs.flatMap(({ resource: { id }, rendering }) =>
    rendering ? { id, support: rendering.support } : [],
  );
  // Whoever activated it has accepted the losses, but each teammate sets their own variables.
  draft.problems.push(
    ...supportProblems(all).filter(({ code }) => !isSync || code === 'set-variable'),
  );
  if (isSync) return [];

  const readings = new Map<string, { assistant: string; file: string }>();
  for (const { assistant, files } of all.flatMap(({ support }) => support)) {
    // What we own whole, we have written to suit its readers.
    for (const file of files.filter(isSharedFile))
      readings.set(`${assistant} ${file}`, { assistant, file });
  }
  for (const { assistant, file } of readings.values()) {
    const { title, examine } = assistantNamed(assistant);
    const content = draft.changes.get(file)?.content;
    const fault = content && (examine?.(file, content) ?? encodingFault(file, content));
    if (fault) draft.warn('not-all-loaded', `${title} ${fault}.`, file);
  }
  return all;
}

/** A file of the user's keeps its encoding, such as the UTF-16 of Windows PowerShell. */
function encodingFault(file: string, content: Buffer): string | undefined {
  return isUtf8(content) ? undefined : `may misread ${file}, which is not UTF-8. Save it as UTF-8`;
}

import type { Problem } from '../../base/problem';
import { forEachYielding } from '../../base/yielding';
import { renderingFindings, sourceFindings } from '../../lint/installFindings';
import type { Job, PlanDraft } from './planDraft';

/** Lints the very bytes that all which is written was made from. The user's own edits are not judged. */
export async function lintJobs(jobs: Job[], draft: PlanDraft): Promise<Map<Job, Problem[]>> {
  const findings = new Map<Job, Problem[]>();
  await forEachYielding(jobs, (job) => {
    const { rendering, step, source } = job;
    if (!rendering || step.targets.length === 0 || step.action === 'deactivate') return;
    draft.attempt(() => {
      const found = source
        ? sourceFindings(source.resource, source.read)
        : renderingFindings(rendering);
      if (found.length > 0) findings.set(job, found);
    });
  });
  return findings;
}

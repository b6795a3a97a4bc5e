import { formatList, pluralize } from '../../base/text/textFormat';
import type { OmittedFile, SendProposal, SendResult } from './proposal';

/* The questions and reports about sending that all hosts share. */

export const omissionReasons: Record<OmittedFile['reason'], string> = {
  ignored: 'ignored by git',
  private: 'looks private',
  excluded: 'excluded by you',
};

/** A sentence, or nothing. */
export function describeOmitted(leftOut: OmittedFile[], max: number): string {
  const items = leftOut.map(({ path, reason }) => `${path} (${omissionReasons[reason]})`);
  return items.length > 0 ? `Left out: ${formatList(items, max)}.` : '';
}

export function sendConfirmation({ way, catalog, edits, summary }: SendProposal): string {
  const questions = {
    folder: `Change ${pluralize(edits.length, 'file')} in the catalog "${catalog.label}"?`,
    branch: `Push "${summary}" to a new branch of ${catalog.source}?`,
    patch: `Write a patch for the catalog "${catalog.label}"?`,
  };
  return questions[way];
}

export function describeSendResult(
  { way, catalog, summary, resource }: SendProposal,
  { branch, changes, pullRequestUrl }: SendResult,
): string {
  const reports = {
    folder: `Changed the catalog "${catalog.label}": ${summary}.`,
    branch: `Pushed the branch ${branch} to ${catalog.source}. Open a pull request for it${pullRequestUrl ? '' : ' on its host'}.`,
    patch: `Wrote ${changes[0]?.file}. Give it to the catalog's owner; its first lines say how to apply it.`,
  };
  const isUnrecorded = way !== 'folder' && !resource.record;
  return `${reports[way]}${isUnrecorded ? ' Once the catalog has it, activate it to get its updates.' : ''}`;
}

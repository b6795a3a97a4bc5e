import { counted, listed } from '../text/display';
import type { LeftOut, Proposal, Sent } from './model';

/* The words in which every host asks about sending, and reports it. */

export const leftOutReasons: Record<LeftOut['reason'], string> = {
  ignored: 'ignored by git',
  private: 'looks private',
  excluded: 'your choice',
};

/** A sentence, or nothing. */
export function describeLeftOut(leftOut: LeftOut[], most: number): string {
  const items = leftOut.map(({ path, reason }) => `${path} (${leftOutReasons[reason]})`);
  return items.length > 0 ? `Left out: ${listed(items, most)}.` : '';
}

export function sendingQuestion({ way, catalog, edits, summary }: Proposal): string {
  const questions = {
    folder: `Change ${counted(edits.length, 'file')} in the catalog "${catalog.label}"?`,
    branch: `Push "${summary}" to a new branch of ${catalog.source}?`,
    patch: `Write a patch for the catalog "${catalog.label}"?`,
  };
  return questions[way];
}

export function describeSent(
  { way, catalog, summary, resource }: Proposal,
  { branch, changes, pullRequestUrl }: Sent,
): string {
  const reports = {
    folder: `Done in the catalog "${catalog.label}": ${summary}.`,
    branch: `Pushed the branch ${branch} to ${catalog.source}. Open a pull request for it${pullRequestUrl ? '' : ' on its host'}.`,
    patch: `Wrote ${changes[0]?.file}. Give it to the catalog's owner; its first lines say how to apply it.`,
  };
  const isUnrecorded = way !== 'folder' && !resource.record;
  return `${reports[way]}${isUnrecorded ? ' Once the catalog has it, activate it to get its updates.' : ''}`;
}

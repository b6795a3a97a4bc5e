import { problem } from '../../base/problem';
import type { Artifact } from '../../knowledge/artifact';
import type { SendProposal } from './proposal';

export const sendCancelled = problem('info', 'cancelled', 'Cancelled. Nothing was sent.');

/** A patch is only a local file. The other ways change what a team shares. */
export function needsSendConsent({ way }: SendProposal): boolean {
  return way !== 'patch';
}

/** Notes and rules can be sent to a catalog, where they become instructions. */
export function isSendableArtifact({ kind }: Artifact): boolean {
  return kind === 'note' || kind === 'rule';
}

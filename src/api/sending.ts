/* Sending a resource to a catalog. */

export { isBranchName, isBranchProblem } from '../features/send/branchName';
export { canSendTo, type SendOptions, type SendPreview } from '../features/send/draftProposal';
export type { FileChoice, SendProposal, SendResult } from '../features/send/proposal';
export {
  describeOmitted,
  describeSendResult,
  omissionReasons,
  sendConfirmation,
} from '../features/send/sendMessages';
export { isSendableArtifact, needsSendConsent, sendCancelled } from '../features/send/sendRules';

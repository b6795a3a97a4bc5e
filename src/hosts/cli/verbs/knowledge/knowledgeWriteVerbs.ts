import {
  summariseArtifact,
  type KnowledgeOutcome,
  type KnowledgeWrite,
} from '../../../../api/artifacts';
import type { Reviewer } from '../../../../api/plans';
import { isSendableArtifact } from '../../../../api/sending';
import type { Report } from '../../../terminal/report';
import type { Session } from '../../../terminal/session';
import { runInTerminal } from '../../runInTerminal';
import { sendProposal } from '../sendVerb';
import type { Verb, VerbOptions } from '../verb';

export function runWriteVerb(
  session: Session,
  request: KnowledgeWrite,
  options: VerbOptions,
): Promise<Report> {
  return runArtifactChange(session, options, (reviewer) =>
    session.knowledge.write(session.repository, request, reviewer),
  );
}

export const promote: Verb['run'] = async (session, [id = ''], options) => {
  const { repository, sending } = session;
  const knowledge = await session.knowledge.read(repository);
  const artifact = knowledge.find(id);
  if (!isSendableArtifact(artifact))
    return runWriteVerb(session, { action: 'promote', id }, options);
  const { to, name, branch } = options;
  return sendProposal(session, options, (allowsSecrets) =>
    sending.proposeNote(repository, knowledge, artifact, { to, name, branch, allowsSecrets }),
  );
};

/** The report of any changing verb, with the artifact as it is afterwards. */
export async function runArtifactChange(
  session: Session,
  options: VerbOptions,
  action: (reviewer: Reviewer) => Promise<KnowledgeOutcome>,
): Promise<Report> {
  const { outcome, ...report } = await runInTerminal(session, options, action);
  const artifact = outcome.artifact ? summariseArtifact(outcome.artifact) : null;
  return { ...report, data: { ...report.data, artifact } };
}

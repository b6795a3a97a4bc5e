import {
  summariseArtifact,
  type Artifact,
  type KnowledgeOutcome,
  type KnowledgeWrite,
  type Reviewer,
} from '../../../api/index';
import type { Report } from '../../terminal/report';
import type { Session } from '../../terminal/session';
import { runInTerminal } from './changeVerbs';
import { sendProposal } from './sendVerb';
import type { VerbOptions } from './verb';

export function runWriteVerb(
  session: Session,
  request: KnowledgeWrite,
  options: VerbOptions,
): Promise<Report> {
  return runArtifactChange(session, options, (reviewer) =>
    session.knowledge.write(session.repository, request, reviewer),
  );
}

export async function promote(
  session: Session,
  [id = '']: string[],
  options: VerbOptions,
): Promise<Report> {
  const { repository, sending } = session;
  const knowledge = await session.knowledge.read(repository);
  const artifact = knowledge.find(id);
  if (artifact.kind !== 'note' && artifact.kind !== 'rule')
    return runWriteVerb(session, { action: 'promote', id }, options);
  const { to, name, branch } = options;
  return sendProposal(session, options, (allowsSecrets) =>
    sending.proposeNote(repository, knowledge, artifact, { to, name, branch, allowsSecrets }),
  );
}

/** The report of any changing verb, with the artifact as it is afterwards. */
export async function runArtifactChange(
  session: Session,
  options: VerbOptions,
  perform: (reviewer: Reviewer) => Promise<KnowledgeOutcome>,
): Promise<Report> {
  let artifact: Artifact | undefined;
  const report = await runInTerminal(session, options, async (reviewer) => {
    const outcome = await perform(reviewer);
    artifact = outcome.artifact;
    return outcome;
  });
  return {
    ...report,
    data: { ...report.data, artifact: artifact ? summariseArtifact(artifact) : null },
  };
}

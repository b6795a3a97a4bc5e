import { summariseArtifact, type Artifact } from '../../core/knowledge/model';
import type { Write } from '../../core/knowledge/writing/writes';
import type { Reviewer } from '../../core/services/changeService';
import type { Written } from '../../core/services/knowledgeService';
import type { Report } from '../../terminal/report';
import type { Session } from '../../terminal/session';
import { change } from './change';
import type { Options } from './model';
import { sendProposal } from './send';

export function write(session: Session, request: Write, options: Options): Promise<Report> {
  return written(session, options, (reviewer) =>
    session.knowledge.write(session.repository, request, reviewer),
  );
}

export async function promote(
  session: Session,
  [id = '']: string[],
  options: Options,
): Promise<Report> {
  const { repository, sending } = session;
  const knowledge = await session.knowledge.read(repository);
  const artifact = knowledge.find(id);
  if (artifact.kind !== 'note' && artifact.kind !== 'rule')
    return write(session, { action: 'promote', id }, options);
  const { to, name, branch } = options;
  return sendProposal(
    session,
    await sending.proposeNote(repository, knowledge, artifact, { to, name, branch }),
    options,
  );
}

/** The report of any changing verb, with the artifact as it is afterwards. */
export async function written(
  session: Session,
  options: Options,
  perform: (reviewer: Reviewer) => Promise<Written>,
): Promise<Report> {
  let artifact: Artifact | undefined;
  const report = await change(session, options, async (reviewer) => {
    const outcome = await perform(reviewer);
    artifact = outcome.artifact;
    return outcome;
  });
  return {
    ...report,
    data: { ...report.data, artifact: artifact ? summariseArtifact(artifact) : null },
  };
}

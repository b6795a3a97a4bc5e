import type { Artifact } from '../artifact';
import type { ArtifactGraph } from '../artifactGraph';
import { assertFileNameFree, type FileEdit } from './markdownEdits';

/** Moves an artifact's file, in its encoding, and never over another. */
export function moveArtifact(
  knowledge: ArtifactGraph,
  artifact: Artifact,
  to: string,
  text?: string,
): FileEdit[] {
  const { files } = knowledge;
  const { file, text: before } = knowledge.documentOf(artifact);
  assertFileNameFree(files.exists(to), to);
  return [
    { file: to, after: text ?? before, like: files.disk.readFile(files.absolute(file)) },
    { file, before },
  ];
}

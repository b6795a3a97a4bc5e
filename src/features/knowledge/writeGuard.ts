import path from 'node:path';
import { allSharedFiles, autoLoadedNames } from '../../assistants/assistantPaths';
import type { FileService } from '../../base/disk/fileService';
import { baseNameOf, foldName, relativeIfInside } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { kindInfo, kinds } from '../../catalog/kinds';
import type { Plan } from '../../engine/plan/plan';
import type { Reviewer } from '../../engine/runAction';
import type { Settings } from '../../engine/scope/settings';
import { knowledgeRootNames } from '../../knowledge/detectKnowledge';
import type { Knowledge } from '../../knowledge/knowledge';
import type { KnowledgeWrite } from '../../knowledge/writing/knowledgeWrites';
import { findCredentials } from '../../lint/safety/credentials';
import { findInvisibleText } from '../../lint/safety/invisibleText';

/*
 * An assistant may be acting on text that an attacker wrote. It may keep records, but leave nothing
 * behind that a later conversation obeys, or that runs.
 */

const loadedSuffixes = kinds.flatMap((kind) => kindInfo(kind).suffixes);

/** Checks the plan, not the request: only the plan shows which files links and titles lead to. */
export function createWriteGuard(
  knowledge: Knowledge,
  settings: Settings,
  files: FileService,
): Reviewer {
  const confirm = ({ approvals, root, changes }: Plan): Promise<boolean> => {
    if (approvals.includes('outside-workspace')) {
      const message = `This would write to ${root}, outside the workspace, so nothing was changed. The user can do it with "contextshare knowledge".`;
      return Promise.reject(new ContextShareError('path-outside', message));
    }
    const real = (file: string): string =>
      foldName(files.realPath(path.join(root, file)) ?? path.join(root, file));
    // These are often symbolic links to a file elsewhere, so real paths are compared.
    const loaded = [settings.runtimeDirectory, ...allSharedFiles].map(real);
    for (const { file } of changes) {
      const isLinked = loaded.some((each) => relativeIfInside(each, real(file)) !== undefined);
      const reason = isLinked ? 'is loaded by assistants' : refusalReason(file, knowledge);
      if (!reason) continue;
      const message = `${file} ${reason}, so an assistant may not write it, and nothing was changed. Propose the change to the user; for a new artifact, a different title may work.`;
      return Promise.reject(new ContextShareError('protected-file', message, { file }));
    }
    return Promise.resolve(true);
  };
  return { confirm };
}

/** Refuses invisible text, which a reviewer would miss, and credentials. */
export function assertSafeText(write: KnowledgeWrite): void {
  for (const [name, value] of Object.entries(write)) {
    const text = [value].flat().join('\n');
    const [hidden] = findInvisibleText(text);
    const [credential] = findCredentials(text);
    const found = hidden
      ? `invisible text (${hidden.what})`
      : credential && `what looks like ${credential.what}`;
    if (!found) continue;
    const message = `"${name}" contains ${found}, so nothing was written. Remove it and try again.`;
    throw new ContextShareError(hidden ? 'invisible-text' : 'credential', message);
  }
}

function refusalReason(file: string, knowledge: Knowledge): string | undefined {
  const folded = foldName(file);
  const name = baseNameOf(folded);
  if (autoLoadedNames.test(name) || loadedSuffixes.some((suffix) => name.endsWith(suffix)))
    return 'has a name that assistants load as instructions';
  if (!name.endsWith('.md')) return 'is not Markdown';
  if (isInToolFolder(folded)) return 'is in a folder that belongs to an assistant or another tool';
  const hasRules = knowledge
    .artifactsIn(file)
    .some((each) => each.kind === 'rule' || each.isAlwaysIncluded);
  return hasRules ? "contains the project's standing rules" : undefined;
}

/** New tools keep adding dot folders, so this lists the knowledge folders and refuses the rest. */
function isInToolFolder(file: string): boolean {
  const [first = '', ...below] = file.split('/');
  if (below.some((name) => name.startsWith('.'))) return true;
  if (first === '.cursor') return below[0] !== 'memory';
  // Spec Kit's prompts load its templates and its constitution; its features lie in specs/.
  return first.startsWith('.') && (first === '.specify' || !knowledgeRootNames.includes(first));
}

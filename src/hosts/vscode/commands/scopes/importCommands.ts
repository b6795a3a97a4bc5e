import type { DifferingCopies } from '../../../../api/importing';
import { defaultAssistants, kindInfo } from '../../../../api/catalogs';
import { problemOf } from '../../../../api/problems';
import { asText, asTextList, isRecord } from '../../../../api/runtime';
import { formatList, toPortableName } from '../../../../api/text';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { askAboutDiff } from '../../display/reviewPrompts';
import { openChanges } from '../resources/diffCommands';
import { notApplied, runInEditor } from '../runInEditor';
import { inOwnScope } from './acrossScopes';

/** Takes `{ paths, to }`, as the command line does. Without a folder, it imports the user's own. */
export async function importResources(host: Host, given?: unknown): Promise<CommandResult> {
  const known = isRecord(given) ? given : {};
  // Until now the views have named this editor's assistant, and it must not drop out unasked.
  const options = {
    paths: asTextList(known.paths),
    to: asText(known.to),
    assistants: defaultAssistants,
  };
  try {
    return await runInEditor(inOwnScope(host), (repository, reviewer) => {
      const chooseVersion = (copies: DifferingCopies): ReturnType<typeof askForVersion> =>
        askForVersion(host, copies);
      return host.importing.importResources(
        repository,
        Object.assign(reviewer, { chooseVersion }),
        options,
      );
    });
  } catch (error) {
    if (problemOf(error).code === 'cancelled') return notApplied;
    throw error;
  }
}

export function importUserFolders(host: Host, given?: unknown): Promise<CommandResult> {
  return importResources({ ...host, scope: 'user' }, given);
}

/** Shows each version against the first. The answers are numbers, since a place is not our text. */
async function askForVersion(
  host: Host,
  { kind, name, versions }: DifferingCopies,
): Promise<number | 'all' | undefined> {
  const numbered = versions.map(({ places }, index) => `${index + 1}: ${formatList(places, 1)}`);
  const [before, ...others] = versions.map(({ text }) => Buffer.from(text));
  const extension = ['mcp', 'hook', 'task'].includes(kind) ? 'jsonc' : 'md';
  const changes = others.map((after, index) => {
    const pair = others.length > 1 ? ` 1 and ${index + 2}` : '';
    return { file: `${toPortableName(name)}${pair}.${extension}`, before, after };
  });
  const title = await openChanges(host, changes, name, numbered.join(' ↔ '));
  const keep = versions.length > 2 ? 'Keep All' : 'Keep Both';
  const uses = versions.map((_version, index) => `Use Only ${index + 1}`);
  const question = `The copies of the ${kindInfo(kind).noun} "${name}" differ (${numbered.join(', ')}). If you use only one, the catalog still stores the rest.`;
  const answer = await askAboutDiff(title, question, [keep, ...uses]);
  if (answer === keep) return 'all';
  return uses.includes(answer ?? '') ? uses.indexOf(answer ?? '') : undefined;
}

import {
  artifactKinds,
  listArtifacts,
  searchArtifacts,
  type Artifact,
  type Knowledge,
} from '../../../../api/artifacts';
import type { Host } from '../../commandHost';
import { escapeUiText } from '../../display/escapeUiText';
import { openLocation } from '../../model/knowledgeProject';
import { createSearchPicker, describeMatches, maxMatches, type PickItem } from '../quickPicks';
import { artifactPickItem } from './artifactPicker';

const filterWord = /(?:^|\s)(kind|status):(\S*)/gi;

/** Searches the knowledge, `docs/` and the root's Markdown as the user types. */
export async function searchKnowledge(host: Host, query?: unknown): Promise<void> {
  const repository = host.model.repository();
  const knowledge = await host.knowledge.read(repository, { withDocs: true });
  const placeholder =
    'Search specs, decisions, tasks and docs. Narrow with kind:task or status:todo.';
  const picker = createSearchPicker<PickItem<Artifact>>(placeholder, query);
  const refill = (): void => {
    const found = find(knowledge, picker.value);
    const gap = knowledge.problems.length > 0 ? ' (not everything could be read)' : '';
    picker.title = `Search Project Knowledge: ${describeMatches(found.length)}${gap}`;
    picker.items = found.slice(0, maxMatches).map(({ artifact, excerpt }) => ({
      ...artifactPickItem(artifact),
      detail: excerpt && escapeUiText(detailOf(artifact, excerpt)),
      alwaysShow: true,
    }));
  };

  const picked = await new Promise<Artifact | undefined>((resolve) => {
    picker.onDidChangeValue(refill);
    picker.onDidAccept(() => resolve(picker.selectedItems[0]?.value));
    picker.onDidHide(() => resolve(undefined));
    refill();
    picker.show();
  }).finally(() => picker.dispose());
  if (picked) await openLocation({ repository, knowledge }, picked);
}

/** The line that matches is often the title's own, which the label shows already. */
function detailOf({ title, file, line }: Artifact, excerpt: string): string {
  return excerpt.includes(title.slice(0, 40)) ? `${file}:${line}` : excerpt;
}

function find(knowledge: Knowledge, typed: string): { artifact: Artifact; excerpt?: string }[] {
  const given = new Map<string, string>();
  for (const [, name = '', value = ''] of typed.matchAll(filterWord))
    given.set(name.toLowerCase(), value.toLowerCase());
  // The start of a kind will do, so that the list follows the typing.
  const start = given.get('kind');
  const kind = start ? artifactKinds.find((each) => each.startsWith(start)) : undefined;
  if (start && !kind) return [];
  const filter = { kind, status: given.get('status') };
  const words = typed.replace(filterWord, ' ').trim();
  return words
    ? searchArtifacts(knowledge, words, filter)
    : listArtifacts(knowledge, filter).map((artifact) => ({ artifact }));
}

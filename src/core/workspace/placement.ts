import { titlesOf } from '../assistants/assistants';
import { defaultRuntimeDirectory } from '../assistants/locations';
import {
  areSame,
  defaultAssistants,
  parseAssistants,
  type AssistantName,
} from '../assistants/names';
import { preferredName } from '../assistants/subject';
import type { CatalogResource } from '../catalog/model';
import { slugOf } from '../paths';
import { ContextShareError, problem, type Problem } from '../problem';
import type { Settings } from '../settings';
import { counted, listed } from '../text/display';
import type { StatusContext } from './context';
import { lockFile, type Lock, type LockedResource } from './lock';
import { isOutdated, targetKey, type Resource } from './model';
import { amongDestinations } from './ownCatalog';
import { piecesOf } from './pieces';
import type { Placement } from './renderer';

type Folders = Pick<Settings, 'runtimeDirectory' | 'chatModeTarget'>;
type Placed = Pick<Resource, 'installedName' | 'alias' | 'record' | 'source'>;

/** A flag or a setting beats the lock, which beats the default. */
export function chosenAssistants({ assistants }: Settings, lock: Lock): AssistantName[] {
  const locked = lock.assistants.flatMap((name) => parseAssistants([name]) ?? []);
  return [assistants, parseAssistants(locked)].find((list) => list?.length) ?? defaultAssistants;
}

/** Those for which a resource was installed. */
export function assistantsOf({ assistants = defaultAssistants }: LockedResource): AssistantName[] {
  const known = parseAssistants(assistants);
  if (known) return known;
  const message = `${lockFile} names assistants that this ContextShare does not know (${listed(assistants, 8)}). Update ContextShare.`;
  throw new ContextShareError('unknown-assistant', message, { file: lockFile });
}

/** An installed resource keeps its assistants, unless `assistants` names others. */
export function placementOf(
  { installedName: name, alias, record, source }: Placed,
  context: StatusContext,
  { assistants = record ? assistantsOf(record) : context.assistants, asLocked = false } = {},
): Placement {
  const { runtimeDirectory, chatModeTarget } =
    asLocked && record ? foldersAsLocked(record) : foldersFor(assistants, context.settings);
  return {
    name,
    alias,
    assistants,
    runtimeDirectory,
    chatModeTarget,
    residentAt: source && amongDestinations(source.main.location, context.reader.confinement),
    moved: record?.entries?.filter(({ movedFrom }) => movedFrom),
  };
}

/** Under its own name, whether or not that is free. */
export function plainPlacement(
  source: CatalogResource,
  context: StatusContext,
  assistants: AssistantName[],
): Placement {
  const installedName = preferredName(source);
  return placementOf({ installedName, alias: slugOf(installedName), source }, context, {
    assistants,
  });
}

/** Copilot CLI knows none of the editor's settings, and reads `.github` alone. */
function foldersFor(
  assistants: readonly string[],
  { runtimeDirectory, chatModeTarget }: Folders,
): Folders {
  return assistants.includes('copilot-cli')
    ? { runtimeDirectory: defaultRuntimeDirectory, chatModeTarget: 'agents' }
    : { runtimeDirectory, chatModeTarget };
}

function foldersAsLocked({
  runtimeDirectory = defaultRuntimeDirectory,
  files = {},
}: LockedResource): Folders {
  const isChatMode = Object.keys(files).some((file) =>
    file.startsWith(`${runtimeDirectory}/chatmodes/`),
  );
  return { runtimeDirectory, chatModeTarget: isChatMode ? 'chatmodes' : 'agents' };
}

/** Which of the settings would now put an installed resource elsewhere. */
export function movedBy({ record, kind }: Resource, settings: Settings): keyof Folders | undefined {
  if (!record) return undefined;
  const wanted = foldersFor(record.assistants ?? [], settings);
  const isThere = (record.runtimeDirectory ?? defaultRuntimeDirectory) === wanted.runtimeDirectory;
  if (isThere && kind !== 'agent') return undefined;
  const locked = foldersAsLocked(record);
  if (
    !Object.keys(record.files ?? {}).some((file) => file.startsWith(`${locked.runtimeDirectory}/`))
  )
    return undefined;
  if (locked.runtimeDirectory !== wanted.runtimeDirectory) return 'runtimeDirectory';
  return kind === 'agent' && locked.chatModeTarget !== wanted.chatModeTarget
    ? 'chatModeTarget'
    : undefined;
}

/** What was activated under an earlier `runtimeDirectory`, and could follow to the present one. */
export function misplaced({
  resources,
  settings,
}: {
  resources: Resource[];
  settings: Settings;
}): Resource[] {
  return resources.filter(
    (each) => each.source && !each.isExtraneous && movedBy(each, settings) === 'runtimeDirectory',
  );
}

/** What is installed for other assistants than the chosen ones. */
export function forOtherAssistants(resources: Resource[], chosen: AssistantName[]): Resource[] {
  return resources.filter(
    ({ record, isExtraneous }) =>
      record && !isExtraneous && !areSame(record.assistants ?? defaultAssistants, chosen),
  );
}

/** Its catalog has the very version that is installed, and an update would put it in other places. */
export function belongsElsewhere(resource: Resource, context: StatusContext): boolean {
  const { source, record, behind, parts } = resource;
  if (!source || !record || behind || !isOutdated(resource)) return false;
  const locked = piecesOf(record, { withBorrowed: true });
  return (
    parts.some((part) => part.state === 'outdated' && !locked.has(targetKey(part))) &&
    context.renderer.render(source, placementOf(resource, context)).sourceHash() ===
      record.sourceHash
  );
}

export function placementProblems(
  resources: Resource[],
  { settings, assistants }: StatusContext,
): Problem[] {
  const problems: Problem[] = [];
  const names = misplaced({ resources, settings }).map(({ name }) => name);
  if (names.length > 0) {
    const message = `${counted(names.length, 'resource is', 'resources are')} not yet in ${foldersFor(assistants, settings).runtimeDirectory}: ${listed(names)}. Activating one again moves it there.`;
    problems.push(problem('info', 'misplaced', message));
  }
  const { length } = forOtherAssistants(resources, assistants);
  if (length > 0) {
    const message = `The chosen assistants are ${titlesOf(assistants)}, and ${counted(length, 'resource is', 'resources are')} installed for others. Apply the choice to see what would change ("contextshare assistants apply").`;
    problems.push(problem('warning', 'assistants-differ', message));
  }
  if (foldersFor(assistants, settings).runtimeDirectory !== settings.runtimeDirectory) {
    const message = `Copilot CLI reads only ${defaultRuntimeDirectory}, so while it is chosen, that is used in place of ${settings.runtimeDirectory}.`;
    problems.push(problem('info', 'runtime-not-used', message));
  }
  return problems;
}

import path from 'node:path';
import { defaultAssistants, type AssistantName } from '../../assistants/assistantNames';
import { signsOf } from '../../assistants/assistantPaths';
import { assistants, formatAssistantTitles } from '../../assistants/assistantRegistry';
import { problem, problemOf, type Problem } from '../../base/problem';
import { shortDigest } from '../../base/text/contentHash';
import { formatList } from '../../base/text/textFormat';
import type { Engine } from '../../engine/engine';
import { hashEntry, withInstalledNames } from '../../engine/lock/entryNames';
import { unlessEmpty } from '../../engine/lock/lock';
import type { PartOverrides, Plan, Request } from '../../engine/plan/plan';
import type { Outcome, Reviewer } from '../../engine/runAction';
import type { Repository } from '../../engine/scope/repository';
import { settingsSection } from '../../engine/scope/settings';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { editedParts } from '../../engine/status/lockCheck';
import {
  assistantsOf,
  belongsElsewhere,
  forOtherAssistants,
  placementOf,
  settingThatMoves,
} from '../../engine/status/placement';
import {
  isEdited,
  isOutdated,
  isUncertain,
  targetKey,
  type Resource,
  type Snapshot,
} from '../../engine/status/resource';
import { SettingsEditor } from '../setup/settingsEditor';

/** The keys are public. */
export interface AssistantSummary {
  name: AssistantName;
  title: string;
  chosen: boolean;
  /** The files and folders by which the workspace seems to be used with it. */
  found: string[];
}

/** Chooses the assistants for which resources are installed. */
export class AssistantService {
  constructor(private readonly engine: Engine) {}

  list({ root, assistants: chosen }: Snapshot): AssistantSummary[] {
    const { files } = this.engine.environment;
    return assistants.map((each) => ({
      name: each.name,
      title: each.title,
      chosen: chosen.includes(each.name),
      found: signsOf(each).filter((sign) => files.pathExists(path.join(root, sign))),
    }));
  }

  /** Writes the setting, and installs all that is active for these assistants, in one plan. */
  async choose(
    repository: Repository,
    names: AssistantName[],
    reviewer: Reviewer,
  ): Promise<Outcome> {
    const { settingsFolder } = repository;
    const settings = { ...repository.settings, assistants: names };
    const rewrites = [
      SettingsEditor.rewrite((editor) => editor.set(`${settingsSection}.assistants`, names)),
    ];
    const outcome = await this.change(
      { ...repository, settings },
      reviewer,
      settingsFolder ? [] : rewrites,
    );
    if (!settingsFolder || !outcome.applied) return outcome;
    // A plan has one root, and the settings lie in another folder than the target.
    const agreed: Reviewer = {
      chooseForEdits: () => Promise.resolve(undefined),
      confirm: () => Promise.resolve(true),
    };
    const request = { label: outcome.plan.label, rewrites };
    const saved = await this.engine.changeFiles(
      { folder: settingsFolder, settings },
      agreed,
      request,
    );
    return { ...outcome, problems: [...outcome.problems, ...saved.problems] };
  }

  /** Brings what is installed for other assistants to those that a flag or the setting names. */
  apply(repository: Repository, reviewer: Reviewer): Promise<Outcome> {
    return this.change(repository, reviewer, []);
  }

  /** For a plan that installs what VS Code's newer engine leaves out, until one such has been applied here. */
  noticesFor({ root, steps }: Plan, isApplied: boolean): Problem[] {
    const ids = steps.filter(({ needsLocalEngine }) => needsLocalEngine).map(({ id }) => id);
    const { files, storageFolder } = this.engine.environment;
    const mark = path.join(storageFolder, 'notices', `newer-engine-${shortDigest(root, 32)}`);
    if (ids.length === 0 || files.pathExists(mark)) return [];
    try {
      if (isApplied) files.replaceOwnFile(mark, Buffer.alloc(0));
    } catch (error) {
      // It is then said again.
      problemOf(error);
    }
    const message = `VS Code's newer Copilot engine loads no prompt file and no server with \${input:…}, so it will not load ${formatList(ids, 1)}. To reach it too, add Copilot CLI to the assistants ("contextshare assistants set ${[...defaultAssistants, 'copilot-cli'].join(' ')}").`;
    return [problem('info', 'newer-engine', message)];
  }

  private async change(
    repository: Repository,
    reviewer: Reviewer,
    rewrites: Request['rewrites'],
  ): Promise<Outcome> {
    let incomplete = false;
    const outcome = await this.engine.change(repository, reviewer, (snapshot, context) => {
      // The lock names its assistants once, so a merge can give a resource others than it has files for.
      const leftByMerge = new Set(
        snapshot.resources.filter(
          (each) => belongsElsewhere(each, context) && !settingThatMoves(each, context.settings),
        ),
      );
      const due = [
        ...new Set([...forOtherAssistants(snapshot.resources, context.assistants), ...leftByMerge]),
      ];
      // Installing anew takes the catalog's present version, and nothing updates in passing.
      const held = due.filter(
        (each) =>
          !each.source ||
          (isOutdated(each) && !leftByMerge.has(each)) ||
          each.behind ||
          isUncertain(each),
      );
      const activate = due.filter((each) => !held.includes(each));
      const overrides = new Map(activate.map((each) => [each.id, editsThatStay(each, context)]));
      const accepted = activate.map(({ id, record }) => {
        const kept = Object.entries(record?.accepted ?? {}).filter(([key]) =>
          overrides.get(id)?.has(key),
        );
        return [id, unlessEmpty(Object.fromEntries(kept))] as const;
      });
      incomplete = held.length > 0 || activate.some(({ blocked }) => blocked);
      const message = `Left as installed, since the catalog has another version or none: ${formatList(held.map(({ id }) => id))}. Update or deactivate ${held.length > 1 ? 'them' : 'it'}, then apply the choice again.`;
      return {
        label: `Install for ${formatAssistantTitles(context.assistants)}`,
        ...{ activate, overrides, rewrites, setsAssistants: true },
        accepted: new Map(accepted),
        owners: new Map(activate.map(({ id, record }) => [id, record?.wantedBy ?? []])),
        notes: held.length > 0 ? [problem('warning', 'left-alone', message)] : [],
      };
    });
    return { ...outcome, incomplete };
  }
}

/** An edited copy that the new assistants want just as the old ones did is not in the way. */
function editsThatStay(resource: Resource, context: WorkspaceContext): PartOverrides {
  const { source, record } = resource;
  if (!source || !record || !isEdited(resource)) return new Map();
  // Under each of its names, since only one of two linked files may be wanted from now on.
  const edited = editedParts(record, context.reader).filter(({ state }) => state === 'modified');
  const [before, after] = [assistantsOf(record), context.assistants].map((assistants) => {
    const { files, entries } = context.renderer.hashesOf(
      source,
      placementOf(resource, context, { assistants }),
    );
    const placed = withInstalledNames(entries, record.entries);
    return new Map([
      ...files,
      ...[...placed].map(([key, { value }]) => [key, hashEntry(value)] as const),
    ]);
  });
  // A file that the user has added to a skill stays with the skill's folder.
  const folders = [...(after?.keys() ?? [])].flatMap(
    (file) => /^.*\/(?=SKILL\.md$)/.exec(file)?.[0] ?? [],
  );
  const stays = (key: string): boolean =>
    before?.get(key) === after?.get(key) &&
    (Boolean(after?.has(key)) || folders.some((each) => key.startsWith(each)));
  return new Map(
    edited
      .filter((part) => stays(targetKey(part)))
      .map((part) => [
        targetKey(part),
        part.entry ? undefined : context.reader.read(part.file).content,
      ]),
  );
}

import path from 'node:path';
import { defaultAssistants, type AssistantName } from '../../assistants/assistantNames';
import { signsOf } from '../../assistants/assistantPaths';
import { assistants } from '../../assistants/assistantRegistry';
import { problem, tryOrUndefined, type Problem } from '../../base/problem';
import { shortDigest } from '../../base/text/contentHash';
import { formatList } from '../../base/text/textFormat';
import type { Engine } from '../../engine/engine';
import type { Plan } from '../../engine/plan/plan';
import { runAction, type Action, type Outcome, type Reviewer } from '../../engine/runAction';
import type { Repository } from '../../engine/scope/repository';
import { settingsSection } from '../../engine/scope/settings';
import type { Snapshot } from '../../engine/status/resource';
import { SettingsEditor } from '../setup/settingsEditor';
import { assistantIntents } from './assistantIntents';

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
  choose(repository: Repository, names: AssistantName[], reviewer: Reviewer): Promise<Outcome> {
    const { folder, settingsFolder = folder } = repository;
    const settings = { ...repository.settings, assistants: names };
    const setting = {
      ...SettingsEditor.rewrite((editor) => editor.set(`${settingsSection}.assistants`, names)),
      root: this.engine.environment.files.realPath(settingsFolder) ?? settingsFolder,
    };
    return runAction(this.engine, { ...repository, settings }, reviewer, {
      type: 'resources',
      intentsFor: (scanned) => assistantIntents(scanned, [setting]),
    });
  }

  /** Reinstalls for the assistants that a flag or the setting names, without saving the choice. */
  apply(repository: Repository, reviewer: Reviewer): Promise<Outcome> {
    const action: Action = { type: 'resources', intentsFor: assistantIntents };
    return runAction(this.engine, repository, reviewer, action);
  }

  /** Warns of what VS Code's newer engine will not load, until one such plan is applied here. */
  noticesFor({ root, steps }: Plan, isApplied: boolean): Problem[] {
    const ids = steps.filter(({ needsLocalEngine }) => needsLocalEngine).map(({ id }) => id);
    const { files, storageFolder } = this.engine.environment;
    const marker = path.join(storageFolder, 'notices', `newer-engine-${shortDigest(root, 32)}`);
    if (ids.length === 0 || files.pathExists(marker)) return [];
    // If the marker cannot be written, the notice is only shown again.
    if (isApplied) tryOrUndefined(() => files.replaceOwnFile(marker, Buffer.alloc(0)));
    const message = `VS Code's newer Copilot engine does not support prompt files, or servers that use \${input:…}, so it will not load ${formatList(ids, 1)}. To support that engine too, add Copilot CLI to the assistants ("contextshare assistants set ${[...defaultAssistants, 'copilot-cli'].join(' ')}").`;
    return [problem('info', 'newer-engine', message)];
  }
}

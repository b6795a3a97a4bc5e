import type { Engine } from '../../engine/engine';
import { ConflictFiles } from '../../engine/merge/conflictFiles';
import { runAction, type Outcome, type Reviewer } from '../../engine/runAction';
import type { Repository } from '../../engine/scope/repository';
import type { HatService } from '../hats/hatService';
import { updateIntents, type UpdateOptions } from './updateIntents';

/** Brings in what has changed in the catalogs, and keeps local edits. */
export class UpdateService {
  readonly scratch: ConflictFiles;

  constructor(
    private readonly engine: Engine,
    private readonly hats: HatService,
  ) {
    const { files, storageFolder } = engine.environment;
    this.scratch = new ConflictFiles(files, storageFolder);
  }

  /** Without names, updates all that is outdated and passes the catalog filter, worn hats too. */
  async updateResources(
    repository: Repository,
    names: string[],
    reviewer: Reviewer,
    options: UpdateOptions = {},
  ): Promise<Outcome> {
    this.engine.assertMayChange();
    if (options.asks ?? true) await this.engine.refreshSources(repository);
    return runAction(this.engine, repository, reviewer, {
      type: 'resources',
      intentsFor: (scanned) => {
        const hats = names.length > 0 ? [] : this.hats.discoverHats(scanned.snapshot).hats;
        return updateIntents(this.engine, scanned, names, hats, options);
      },
    });
  }
}

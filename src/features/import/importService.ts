import path from 'node:path';
import { isUserPath, locateUserPath } from '../../assistants/userPaths';
import { resolveLinks } from '../../base/disk/resolveLinks';
import { relativeIfInside } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { personalPaths } from '../../assistants/personalFolders';
import { instructionFilesIn } from '../../assistants/assistantPaths';
import type { CatalogSource } from '../../catalog/catalog';
import type { Engine } from '../../engine/engine';
import { runAction } from '../../engine/runAction';
import { scopeIn, type Repository } from '../../engine/scope/repository';
import type { Snapshot } from '../../engine/status/resource';
import { withCatalogs } from '../setup/withCatalogs';
import { findLink } from './catalogLinks';
import { describeFamily, familyKey, findFamilies } from './differingCopies';
import { ImportRun } from './importRun';
import { resolveTarget } from './importTarget';
import { type ImportOptions, type ImportOutcome, type ImportReviewer } from './importTypes';
import { managerAdditions } from './managers/managerAdditions';
import { reportOn } from './managers/managerReports';
import { assistantsFor, findImportable, takeSurvey } from './survey';

/** Turns the files that assistants already read into resources of one catalog. */
export class ImportService {
  constructor(private readonly engine: Engine) {}

  /** The files in which there seems to be something to import. It does not walk the project. */
  findImportable(snapshot: Snapshot): string[] {
    return scopeIn(snapshot) === 'private' ? [] : findImportable(this.engine, snapshot);
  }

  /** One plan with one undo. The choices between differing copies are asked before it is shown. */
  async importResources(
    given: Repository,
    reviewer: ImportReviewer,
    options: ImportOptions = {},
  ): Promise<ImportOutcome> {
    const { engine } = this;
    if (scopeIn(given) === 'private') {
      const message =
        'Import shares what is here, so it has no private scope. Leave out the scope, or use the user scope for your own folders.';
      throw new ContextShareError('usage', message);
    }
    engine.assertMayChange();
    const paths = (options.paths ?? []).flatMap((each) => this.spellingsOf(each, given));
    const { additions, setups } = await managerAdditions(engine, given, paths);
    const added = withCatalogs(engine, given, additions.catalogs);
    const catalogOf = (source: string): CatalogSource | undefined =>
      added.sources[additions.catalogs.findIndex((each) => each.source === source)];
    const knownLinks = additions.installed.map((each) => ({
      ...each,
      catalog: catalogOf(each.source)?.name ?? '',
    }));
    const survey = await takeSurvey(engine, added.repository, paths, additions);
    const assistants = assistantsFor(survey, [
      ...additions.assistants,
      ...(options.assistants ?? []),
    ]);
    const repository = {
      ...added.repository,
      settings: { ...added.repository.settings, assistants },
    };
    const target = resolveTarget(engine, repository, options.to);

    const choices = new Map<string, number>();
    for (const family of reviewer.chooseVersion ? findFamilies(survey.versions) : []) {
      // Copies of one catalog's resource each keep their edit.
      if (family.every((each) => findLink(each, survey, knownLinks))) continue;
      const answer = await reviewer.chooseVersion?.(describeFamily(family));
      if (answer === undefined)
        throw new ContextShareError('cancelled', 'Cancelled. Nothing was changed.');
      if (answer !== 'all' && family[answer]) choices.set(familyKey(family), answer);
    }
    const reports = setups.map((setup) => reportOn(setup, catalogOf, survey));
    const notes = [...additions.notes, ...reports.flatMap((each) => each.notes)];
    const addCatalogs = added.step;
    const run = new ImportRun({
      repository,
      addCatalogs,
      target,
      paths,
      additions: { ...additions, notes },
      knownLinks,
      choices,
    });
    const action = { type: 'sequence', steps: run.steps, approval: 'preview' } as const;
    const outcome = await runAction(engine, repository, reviewer, action);
    const imported = outcome.plan.changes.length > 0 ? run.imported : [];
    return { ...outcome, imported, managers: reports.map(({ report }) => report) };
  }

  /** As the table of locations spells a path. In the user scope, one folder may hold several. */
  private spellingsOf(given: string, repository: Repository): string[] {
    const { engine } = this;
    const { files } = engine.environment;
    const root = engine.rootOf(repository);
    const { userLocations, settings } = engine.contextFor(repository, root);
    const absolute =
      userLocations && isUserPath(given)
        ? locateUserPath(given, userLocations)
        : path.resolve(root, given);
    const real = path.join(resolveLinks(files, path.dirname(absolute)), path.basename(absolute));
    const spellings = userLocations
      ? [...personalPaths(settings, 'user'), ...instructionFilesIn('user')].flatMap((each) => {
          const place = resolveLinks(files, locateUserPath(each, userLocations));
          const rest = relativeIfInside(place, resolveLinks(files, real));
          if (rest) return `${each}/${rest}`;
          return relativeIfInside(resolveLinks(files, real), place) === undefined ? [] : each;
        })
      : [relativeIfInside(root, real)].flatMap((each) => (each === undefined ? [] : each || '.'));
    if (files.pathExists(absolute) && spellings.length > 0) return spellings;
    const cause = files.pathExists(absolute)
      ? `is outside ${userLocations ? "the assistants' user-wide folders" : 'the workspace'}`
      : 'does not exist';
    const message = `${given} ${cause}, so nothing was imported. Check the path.`;
    throw new ContextShareError('file-not-found', message, { file: given });
  }
}

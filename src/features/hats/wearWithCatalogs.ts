import { errorOf, type Problem } from '../../base/problem';
import type { ResourceAction, Sequence } from '../../engine/action';
import type { Repository } from '../../engine/scope/repository';
import { scan } from '../../engine/scan';
import type { Snapshot } from '../../engine/status/resource';
import { readableCatalogs } from '../setup/readableCatalogs';
import { withCatalogs } from '../setup/withCatalogs';
import type { Hat } from './hat';

/** Adds the catalogs that a user's hat draws on and the repository lacks, and then puts it on. */
export function wearWithCatalogs(
  given: Repository,
  hatIn: (snapshot: Snapshot) => Hat,
  wear: ResourceAction,
): Sequence {
  let repository = given;
  return {
    steps: [
      async (engine) => {
        const hat = hatIn(await scan(engine, given));
        const wanted = hat.catalogsToAdd.map(({ name, source }) => ({ source, label: name }));
        const [refusal] = (await readableCatalogs(engine, given, wanted)).refused;
        // A part of the hat would pass for all of it, and a switch would remove the rest in vain.
        if (refusal) throw errorOf(notApplied(hat, refusal.catalog.label, refusal.cause));
        const added = withCatalogs(engine, given, wanted);
        repository = added.repository;
        return added.step;
      },
      () => ({ repository, action: wear }),
    ],
  };
}

function notApplied({ name }: Hat, catalog: string, cause: Problem): Problem {
  const message = `The hat "${name}" was not applied, because its catalog "${catalog}" could not be added. ${cause.message}`;
  return { ...cause, message };
}

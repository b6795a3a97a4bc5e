import { tryOrCollect, type Problem } from '../../base/problem';
import type { CatalogSource } from '../../catalog/catalog';
import { sourceKeyOf } from '../../catalog/sources/catalogSources';
import type { Engine } from '../../engine/engine';
import { emptyLock } from '../../engine/lock/lock';
import type { Repository } from '../../engine/scope/repository';
import type { CatalogSetting } from '../../engine/scope/settings';
import { configuredCatalogs, withCatalogs } from './withCatalogs';

export interface ReadableCatalogs<Each> {
  readable: Each[];
  /** The others, each with the reason. */
  refused: { catalog: Each; cause: Problem }[];
}

/**
 * Those that the repository has, or that the policy allows, the user agrees to and we can read.
 * Any other would stay in the settings as an error.
 */
export async function readableCatalogs<Each extends CatalogSetting>(
  engine: Engine,
  repository: Repository,
  wanted: Each[],
): Promise<ReadableCatalogs<Each>> {
  const { configured, sourcesWith } = configuredCatalogs(engine, repository);
  const present = new Set(sourcesWith(configured).map(sourceKeyOf));
  const result: ReadableCatalogs<Each> = { readable: [], refused: [] };
  // In turn, since each may ask a question.
  for (const catalog of wanted) {
    const errors: Problem[] = [];
    const [source] =
      tryOrCollect(() => withCatalogs(engine, repository, [catalog]), errors)?.sources ?? [];
    const isNew = source && !present.has(sourceKeyOf(source));
    const cause = isNew ? await failureOf(engine, repository, source) : errors[0];
    if (cause) result.refused.push({ catalog, cause });
    else result.readable.push(catalog);
  }
  return result;
}

async function failureOf(
  { remotes, catalogReader }: Engine,
  repository: Repository,
  source: CatalogSource,
): Promise<Problem | undefined> {
  let fetched = await remotes.open([source], repository, emptyLock());
  // The editor does not wait for a source unless it is made to.
  if (fetched.get(source)?.status === 'loading')
    fetched = await remotes.open([source], repository, emptyLock(), true);
  const { status, failure } = await catalogReader.read(source, fetched.get(source));
  return status === 'error' ? failure : undefined;
}

import path from 'node:path';
import { isRecord } from '../../base/jsonValues';
import { foldName, relativeIfInside } from '../../base/paths';
import { ContextShareError, problem, type Problem } from '../../base/problem';
import { formatList } from '../../base/text/textFormat';
import type { CatalogSource } from '../../catalog/catalog';
import {
  defaultCatalogFolder,
  gitRefOf,
  resolveSource,
  sourceKeyOf,
  starterSource,
  type SourceContext,
} from '../../catalog/sources/catalogSources';
import type { Label } from '../../engine/intent';
import { settingsFile, settingsSection, type CatalogSetting } from '../../engine/scope/settings';
import type { SettingsEditor } from './settingsEditor';

export const catalogsSettingId = `${settingsSection}.catalogDirectory`;

/** The catalogs of a workspace, as they are and as they would be with other settings. */
export interface ConfiguredCatalogs {
  configured: CatalogSetting[];
  sourcesWith: (configured: CatalogSetting[]) => CatalogSource[];
  context: SourceContext;
}

export interface CatalogAddition {
  label: Label;
  /** False when all that changes is a label. */
  isNewSource: boolean;
  /** As it will be listed. */
  source: CatalogSource;
  /** The setting once the edit is made. */
  configured: CatalogSetting[];
  notes: Problem[];
  edit: (editor: SettingsEditor) => void;
}

/**
 * The edit that lists one more catalog, or moves a listed one to another ref. All that was listed
 * stays. `overridden` is a source of the user's settings that the edit would hide.
 */
export function planCatalogAddition(
  { source: given, label: givenLabel }: { source: string; label?: string },
  { configured, sourcesWith, context }: ConfiguredCatalogs,
  overridden?: string,
): CatalogAddition {
  const catalog = resolveSource({ source: given, label: givenLabel ?? '' }, context);
  const isAdded = (each: CatalogSource): boolean => sourceKeyOf(each) === sourceKeyOf(catalog);
  const same = configured.find((each) => isAdded(resolveSource(each, context)));
  const earlier = same ?? atOtherRef(catalog, configured, context);
  const portable = catalog.address ? catalog.source : portableSource(given, catalog, context);
  const added = { source: same?.source ?? portable, label: givenLabel ?? earlier?.label ?? '' };
  const next = earlier
    ? configured.map((each) => (each === earlier ? added : each))
    : [...configured, added];

  const before = sourcesWith(configured);
  const after = sourcesWith(next);
  const isDropped = (each: CatalogSource): boolean =>
    !after.some((other) => sourceKeyOf(other) === sourceKeyOf(each));
  const dropped = before.filter(isDropped);
  const moved = dropped.find((each) => !before.some(isAdded) && isSameRepository(each, catalog));
  const replaced = dropped.find(
    (each) =>
      each !== moved &&
      after.find(isAdded)?.name === each.name &&
      // With a catalog's name, or in the place of one that is not found, the source replaces it.
      (givenLabel !== undefined || !isFound(each, context)),
  );
  const kept = before
    .filter((each) => each !== moved && each !== replaced && !isAdded(each) && !each.refusal)
    // The lock names the starter catalog only until its last resource is deactivated.
    .filter((each) => isDropped(each) || (configured.length === 0 && each.source === starterSource))
    .map((each) => settingOf(each, context));
  // An earlier catalog's resources keep their names, while the starter's are the ones to be renamed.
  const first = kept.filter(({ source }) => source !== starterSource);
  const last = kept.filter(({ source }) => source === starterSource);
  const result = [...first, ...next, ...last];
  const source = sourcesWith(result).find(isAdded) ?? catalog;

  const notes = last.length > 0 ? [starterKeptProblem] : [];
  const refOf = (each: CatalogSource): string => gitRefOf(each) || 'its default branch';
  if (moved) {
    const message = `The catalog "${moved.label}" moves from ${refOf(moved)} to ${refOf(catalog)}. Active resources do not change until you update them.`;
    notes.push(problem('info', 'ref-moved', message));
  }
  if (replaced && isFound(replaced, context)) {
    const message = `${source.source} replaces ${replaced.source}, which the lock records under the name "${replaced.name}".`;
    notes.push(problem('info', 'catalog-replaced', message));
  }

  const edit = (editor: SettingsEditor): void => {
    const written = editor.get(catalogsSettingId);
    const keys = isRecord(written) ? Object.keys(written) : [written];
    const isWritten = (each: string): boolean => keys.some((key) => String(key).trim() === each);
    if (earlier && !same && !isWritten(earlier.source) && earlier.source !== overridden) {
      const message = `The catalog ${resolveSource(earlier, context).source} is configured outside ${settingsFile}, so its ref was not changed. Change it where it is configured, which may be your user or .code-workspace settings.`;
      throw new ContextShareError('catalog-not-listed', message);
    }
    if (typeof written === 'string')
      editor.set(catalogsSettingId, written.trim() ? { [written]: '' } : {});
    const hidden = configured
      .filter((each) => each.source === overridden && each !== earlier && !isWritten(each.source))
      .map((each) => settingOf(resolveSource(each, context), context));
    for (const each of [...hidden, ...first])
      editor.setKey(catalogsSettingId, each.source, each.label);
    if (earlier && !same) editor.renameKey(catalogsSettingId, earlier.source, added.source);
    for (const each of [added, ...last]) editor.setKey(catalogsSettingId, each.source, each.label);
  };
  const label: Label = moved
    ? ['Move', `the catalog "${source.label}" to ${refOf(catalog)}`]
    : ['Add', `the catalog "${source.label}"`];
  return { label, isNewSource: !same, source, configured: result, notes, edit };
}

export const starterKeptProblem = problem(
  'info',
  'starter-kept',
  `The starter catalog stays listed, as ${starterSource}. Remove it if you do not need it.`,
);

/** Lists both, since the starter catalog is the default only while that folder is missing. */
export function addDefaultAndStarter(editor: SettingsEditor): void {
  if (typeof editor.get(catalogsSettingId) === 'string') editor.set(catalogsSettingId, {});
  for (const source of [defaultCatalogFolder, starterSource])
    editor.setKey(catalogsSettingId, source, '');
}

/** The setting that names the same repository and folder. Among several, the label decides. */
function atOtherRef(
  catalog: CatalogSource,
  configured: CatalogSetting[],
  context: SourceContext,
): CatalogSetting | undefined {
  const all = configured.filter((each) => isSameRepository(resolveSource(each, context), catalog));
  const named = all.find(({ label }) => foldName(label) === foldName(catalog.label));
  if (named ?? all.length <= 1) return named ?? all[0];
  const sources = formatList(all.map((each) => resolveSource(each, context).source));
  const message = `The settings list ${sources}, so it is not clear which catalog's ref to change. Give that catalog's name, or edit ${settingsFile}.`;
  throw new ContextShareError('usage', message);
}

function isSameRepository({ address }: CatalogSource, other: CatalogSource): boolean {
  return address?.type === 'git' && address.identity === other.address?.identity;
}

function isFound({ address, folder }: CatalogSource, { files }: SourceContext): boolean {
  return address !== undefined || (folder !== undefined && files.pathExists(folder));
}

/** A lock's relative source may start in another folder than the settings' do. */
function settingOf(catalog: CatalogSource, context: SourceContext): CatalogSetting {
  const { source, folder, label } = catalog;
  const respelt = resolveSource({ source, label: '' }, context);
  const given = respelt.folder === folder ? source : (folder ?? source);
  return {
    source: catalog.address ? source : portableSource(given, catalog, context),
    label: label === respelt.label ? '' : label,
  };
}

/** Settings are committed, so an absolute path is written in a form that teammates may share. */
function portableSource(given: string, catalog: CatalogSource, context: SourceContext): string {
  const { folder = '' } = catalog;
  if (given === starterSource || !path.isAbsolute(given))
    return given.replaceAll('\\', '/').replace(/(?<=.)\/$/, '');
  const inside = relativeIfInside(context.workspaceFolder, folder);
  if (inside !== undefined) return inside || '.';
  const parent = path.dirname(context.workspaceFolder);
  const nearby = relativeIfInside(parent, folder);
  if (nearby && path.dirname(parent) !== parent) return `../${nearby}`;
  const atHome = context.homeFolder && relativeIfInside(context.homeFolder, folder);
  return atHome ? `~/${atHome}` : folder;
}

import path from 'node:path';

/** What to ask git, for `excludeFilesFrom`. */
export const excludeFileQueries = [
  ['config', '--type=path', '--get', 'core.excludesFile'],
  ['rev-parse', '--git-path', 'info/exclude'],
];

/** The user's own file of patterns, and then the repository's, which overrules it. Git ran in `folder`. */
export function excludeFilesFrom(
  [named, own]: (string | undefined)[],
  folder: string,
  { XDG_CONFIG_HOME, HOME, USERPROFILE }: NodeJS.ProcessEnv,
): string[] {
  const home = HOME ?? USERPROFILE;
  const settings = XDG_CONFIG_HOME?.length ? XDG_CONFIG_HOME : home && path.join(home, '.config');
  const global = named?.length ? named : settings && path.join(settings, 'git', 'ignore');
  return [global, own].flatMap((file) => (file ? path.resolve(folder, file) : []));
}

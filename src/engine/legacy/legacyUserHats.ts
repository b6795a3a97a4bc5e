import path from 'node:path';
import type { Environment } from '../../base/environment/environment';

export const legacyExtensionId = 'ContextShare.ContextShare';

/** Its user hats, given the `globalStorage` folder of an editor. */
export function legacyUserHatsPath(globalStorage: string): string {
  return path.join(globalStorage, legacyExtensionId.toLowerCase(), 'hats.json');
}

/** Searches where the usual editions of VS Code keep their storage. */
export function probeLegacyUserHats({
  files,
  homeFolder,
  network,
}: Environment): string | undefined {
  const parents = [
    network.variables.APPDATA,
    network.variables.XDG_CONFIG_HOME,
    ...['AppData/Roaming', 'Library/Application Support', '.config'].map((each) =>
      path.join(homeFolder, each),
    ),
  ].flatMap((parent) => parent || []);
  const dataFolders = [
    ...parents.flatMap((parent) =>
      ['Code', 'Code - Insiders', 'VSCodium'].map((edition) => path.join(parent, edition)),
    ),
    path.join(homeFolder, '.vscode-server', 'data'),
  ];
  return dataFolders
    .map((folder) => legacyUserHatsPath(path.join(folder, 'User', 'globalStorage')))
    .find((file) => path.isAbsolute(file) && files.pathExists(file));
}

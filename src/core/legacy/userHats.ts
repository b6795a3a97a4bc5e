import path from 'node:path';
import type { Environment } from '../environment/environment';

export const firstExtensionId = 'ContextShare.ContextShare';

/** Its user hats, given the `globalStorage` folder of an editor. */
export function firstUserHatsIn(globalStorage: string): string {
  return path.join(globalStorage, firstExtensionId.toLowerCase(), 'hats.json');
}

/** Looks where the usual editions of VS Code keep their storage. */
export function findFirstUserHats({ files, homeFolder }: Environment): string | undefined {
  const parents = [
    process.env.APPDATA,
    process.env.XDG_CONFIG_HOME,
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
    .map((folder) => firstUserHatsIn(path.join(folder, 'User', 'globalStorage')))
    .find((file) => path.isAbsolute(file) && files.pathExists(file));
}

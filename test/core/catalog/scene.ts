import path from 'node:path';
import { FileService } from '../../../src/base/disk/fileService';
import { CatalogReader } from '../../../src/catalog/catalogReader';
import { folderSource } from '../../../src/catalog/sources/catalogSources';
import { tempFolder, writeTree } from '../../support/folders';
import { markdown } from '../../support/samples';

export const described = (name, description = 'Helps') =>
  markdown(`name: ${name}\ndescription: ${description}`);
export const servers = { db: { command: 'db' } };

/** Reads a catalog in a folder named `team`; paths that start with `../` lie beside it. */
export function discover(tree, lockedKinds = undefined) {
  const folder = path.join(tempFolder({ 'team/': '' }), 'team');
  writeTree(folder, tree);
  return new CatalogReader(new FileService()).read({ ...folderSource(folder), lockedKinds });
}

export const rowsOf = ({ resources }) =>
  resources.map(({ kind, name, path }) => `${kind} ${name} ${path}`).sort();

export const leftOutOf = ({ leftOut }) => leftOut.map(({ reason, path }) => `${reason} ${path}`);

import path, { posix } from 'node:path';
import { relativeIfInside, withForwardSlashes } from '../../../base/paths';
import { tryOrUndefined } from '../../../base/problem';
import { hostAndPath, parseAddress, redactSource } from '../../../catalog/sources/remoteAddress';
import type { ManagerFiles } from './managerFiles';
import type { ManagedSource } from './managerSetup';

/* From the ways in which other managers write a source, to the way of our settings. */

/** A source that can be a catalog, or else what it is, in words that hold no secret. */
export type SpeltSource = Pick<ManagedSource, 'source' | 'name'> | { unusable: string };

export interface GitTarget {
  ref?: string;
  subfolder?: string;
}

/** `written` is an address, `host/owner/repo`, or `owner/repo` on GitHub. */
export function gitSource(disk: ManagerFiles, written: string, target: GitTarget): SpeltSource {
  const shown = redactSource(written);
  if (/^(git\+)?file:/i.test(written) && !disk.place.isUser)
    return { unusable: `the repository ${shown}, which is a folder of one machine` };
  const subfolder = normalFolder(target.subfolder);
  const fragment = `${target.ref ?? ''}${subfolder ? `:${subfolder}` : ''}`;
  const address = tryOrUndefined(() =>
    parseAddress(withScheme(written.replace(/#.*/s, '')) + (fragment && `#${fragment}`)),
  );
  if (address?.type !== 'git')
    return { unusable: `the source ${shown}, which is no git repository over HTTPS or SSH` };
  const { host, path: repository } = hostAndPath(address.url);
  const isShort = host === 'github.com' && address.url.startsWith('https:');
  const base = isShort ? `github:${repository}` : address.shown.replace(/#.*/s, '');
  return { source: base + (fragment && `#${fragment}`), name: address.name };
}

/** A project's file can name only a folder inside it. `from` is where a relative one starts. */
export function folderSourceAt(disk: ManagerFiles, written: string, from = '.'): SpeltSource {
  const { root, userLocations, isUser } = disk.place;
  const slashed = written
    .replaceAll('\\', '/')
    .replace(/^~(?=$|\/)/, () => userLocations.home || '/');
  const folder = path.resolve(disk.absolute(from), slashed);
  const inside =
    /^[a-z]:/i.test(slashed) && path.sep === '/' ? undefined : relativeIfInside(root, folder);
  if (inside === undefined && !isUser)
    return { unusable: `the folder ${written}, which is outside the project` };
  if (disk.stat(inside ?? folder)?.type !== 'folder')
    return { unusable: `the folder ${written}, which is not there` };
  const source =
    inside === undefined ? withForwardSlashes(folder) : isUser ? `~/${inside}` : `./${inside}`;
  // A setting would expand these, to a place that we have not checked.
  if (source.includes('${'))
    return { unusable: `the folder ${written}, whose name has a variable` };
  return { source: source.replace(/\/$/, ''), name: path.basename(folder) };
}

export function isFolderPath(written: string): boolean {
  return /^(\.{1,2}($|[\\/])|[\\/]|~[\\/]|[a-z]:[\\/])/i.test(written);
}

/** Empty for the root. */
export function normalFolder(folder = ''): string {
  return posix.normalize(folder.replaceAll('\\', '/')).replace(/^\.$|^\.?\/|\/$/g, '');
}

function withScheme(written: string): string {
  const isShorthand = /^[\w.-]+(:\d+)?\/[^:]+$/.test(written);
  const host = /^[^/]*[.:]/.test(written) && written.split('/').length > 2 ? '' : 'github.com/';
  const address = isShorthand ? `https://${host}${written}` : written;
  const isPlain = /^file:/i.test(address) || /^https:(?![^?]*\.git\/?($|\?))/i.test(address);
  return isPlain ? `git+${address}` : address;
}

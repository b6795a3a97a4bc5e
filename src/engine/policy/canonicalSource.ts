import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { FileService } from '../../base/disk/fileService';
import { decodeUriPart, relativeIfInside } from '../../base/paths';
import { tryOrCollect } from '../../base/problem';
import { hostAndPath, type RemoteAddress } from '../../catalog/sources/remoteAddress';
import { hasWildcard } from './wildcards';

/* Where a source or a pattern really leads, however it is spelled. */

export interface ServerLocation {
  labels: string[];
  /** Of HTTPS only, and empty for the usual one. */
  port: string;
  segments: string[];
}

const hostAndPort = /^([\w.-]+?|\[[\da-f:.]+\])\.?(?::(\d+))?$/;
const forgeWithPrefix = /^www\.(?=(github\.com|gitlab\.com|bitbucket\.org|codeberg\.org)$)/;

/** Undefined for an address that git or a server might read otherwise than we do. */
export function parseServerLocation({ type, url }: RemoteAddress): ServerLocation | undefined {
  if (url.startsWith('file:')) return undefined;
  const { host, path: whole } = type === 'git' ? hostAndPath(url) : ofWeb(new URL(url));
  const [, name, port = ''] = hostAndPort.exec(host) ?? [];
  const segments = whole.split(/[\\/]/).filter(Boolean);
  // Some servers decode twice, or drop what follows a semicolon; git finds a host after `@[`.
  const isUnclear = (segment: string): boolean =>
    /^[.\s]+(;|$)|%[\da-f]{2}|@\[|\p{Cc}/iu.test(segment);
  // Git decodes an SSH address before it looks for the host, so a user's name could hold one.
  const user = url.startsWith('ssh://') ? decodeUriPart(new URL(url).username) : '';
  if (!name || segments.some(isUnclear) || /[^\w.+@-]/.test(user)) return undefined;
  return { labels: name.replace(forgeWithPrefix, '').split('.'), port, segments };
}

/** The folder of a `git+file://` address. */
export function localPathOf({ url }: RemoteAddress): string | undefined {
  try {
    return url.startsWith('file:') ? fileURLToPath(url) : undefined;
  } catch {
    // It names a host or has an escaped slash, and so no folder of this machine.
    return undefined;
  }
}

/** With the links resolved in as much of it as exists. */
export function resolveRealFolder(files: FileService, folder: string): string {
  const { dir, base } = path.parse(folder);
  const resolve = (): string =>
    files.realPath(folder) ?? (base ? path.join(resolveRealFolder(files, dir), base) : folder);
  // What cannot be resolved cannot be read either, and its catalog says why.
  return tryOrCollect(resolve, []) ?? folder;
}

/** Links up to the first glob are the user's own. Those in the workspace may have come with a clone. */
export function resolveRealPattern(files: FileService, pattern: string, workspace: string): string {
  const { root } = path.parse(pattern);
  const rest = pattern.slice(root.length).split(path.sep);
  const realWorkspace = resolveRealFolder(files, workspace);
  let real = root;
  while (rest[0] && !hasWildcard(rest[0]) && relativeIfInside(realWorkspace, real) === undefined)
    real = resolveRealFolder(files, path.join(real, rest.shift() ?? ''));
  return path.join(real, ...rest);
}

function ofWeb({ host, pathname }: URL): { host: string; path: string } {
  return { host, path: decodeUriPart(pathname).replace(/\/index\.json$/i, '') };
}

import { fileURLToPath } from 'node:url';
import { decodeUriPart } from '../../base/paths';
import { hostAndPath, type RemoteAddress } from '../../catalog/sources/remoteAddress';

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

function ofWeb({ host, pathname }: URL): { host: string; path: string } {
  return { host, path: decodeUriPart(pathname).replace(/\/index\.json$/i, '') };
}

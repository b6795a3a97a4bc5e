import { decodeUriPart } from '../../base/paths';
import { hostAndPath, type GitAddress } from '../../catalog/sources/remoteAddress';

/** Where to open a pull request. `messages` is what git printed when it pushed the branch. */
export function pullRequestUrl(
  { url, ref, refAndFolder }: Pick<GitAddress, 'url' | 'ref' | 'refAndFolder'>,
  branch: string,
  target: string | undefined,
  messages = '',
): string | undefined {
  const [printed, known] = [printedUrl(url, branch, messages), knownUrl(url, branch, target)];
  if (!printed || !known) return printed ?? known;
  // The server's own address leads to its default branch, which the catalog may not follow.
  const hasTarget = (ref ?? refAndFolder) !== undefined && target !== undefined;
  return hasTarget && new URL(printed).host === new URL(known).host ? known : printed;
}

/**
 * Most servers print one after a push, among other links. It has to be on the repository's own
 * host; or, since the name of an SSH host says little, to hold the repository's path.
 */
function printedUrl(repository: string, branch: string, messages: string): string | undefined {
  const { host, path } = hostAndPath(repository);
  const [hostname] = host.split(':');
  const isOwn = (url: URL): boolean =>
    url.hostname === hostname ||
    (!repository.startsWith('https:') &&
      decodeUriPart(url.pathname).toLowerCase().includes(`/${path.toLowerCase()}/`));
  const own = [...messages.matchAll(/^remote:.*?(https:\/\/[^\s\p{Cc}]+)/gmu)]
    .map(([, url = '']) => url)
    .filter((url) => URL.canParse(url) && isOwn(new URL(url)));
  return (
    own.find((url) => decodeUriPart(url).includes(branch)) ??
    own.find((url) => !/\/security\//.test(url))
  );
}

function knownUrl(repository: string, branch: string, target?: string): string | undefined {
  if (repository.startsWith('file:')) return undefined;
  const { host, path } = hostAndPath(repository);
  // An alias from the user's SSH configuration, such as github.com-work, is no address on the web.
  if (!repository.startsWith('https:') && !/\.[a-z]+$/.test(host)) return undefined;
  const escaped = (text: string): string => text.split('/').map(encodeURIComponent).join('/');
  const page = (address: string, sourceKey: string, targetKey: string): string => {
    const query = new URLSearchParams({ [sourceKey]: branch });
    if (target) query.set(targetKey, target);
    return `https://${address}?${query.toString()}`;
  };
  const home = `${host}/${escaped(path)}`;
  const azure =
    host === 'ssh.dev.azure.com'
      ? `dev.azure.com/${escaped(path.replace(/^v3\/(.*)\/([^/]+)$/, '$1/_git/$2'))}`
      : home;
  if (azure.includes('/_git/')) return page(`${azure}/pullrequestcreate`, 'sourceRef', 'targetRef');
  const gitLabKeys = ['merge_request[source_branch]', 'merge_request[target_branch]'] as const;
  if (host.includes('gitlab')) return page(`${home}/-/merge_requests/new`, ...gitLabKeys);
  if (host === 'bitbucket.org') return page(`${home}/pull-requests/new`, 'source', 'dest');
  if (!host.includes('github')) return undefined;
  return `https://${home}/compare/${target ? `${escaped(target)}...` : ''}${escaped(branch)}?expand=1`;
}

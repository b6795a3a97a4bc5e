/* What the address of a page on a code host says about its repository. */

export interface ForgePage {
  /** Its path on the host. */
  repository: string;
  /** Still escaped. Only the server can tell where the ref ends. */
  refAndFolder?: string;
  /** Still escaped. Set for a page that shows no folder. */
  ref?: string;
  /** Set for a page that shows no single version, such as a comparison. */
  isVague?: boolean;
}

/** Matches what follows the repository, and says what the captured part is. */
type Shape = [RegExp, read: (found: string) => Omit<ForgePage, 'repository'>];

const forges = ['github.com', 'gitlab.com', 'bitbucket.org', 'codeberg.org'];

const ref: Shape[1] = (found) => ({ ref: found });
const vague: Shape[1] = () => ({ isVague: true });
const whole: Shape[1] = () => ({});
// A read-me is no resource, so its page stands for its folder.
const refAndFolder: Shape[1] = (found) => ({ refAndFolder: found.replace(/\/readme\.md$/i, '') });

const commit: Shape = [/^commits?\/([\da-f]{7,64})$/i, ref];
const release: Shape = [/^releases\/tag\/(.+)$/, ref];

const gitLabShapes: Shape[] = [
  [/^(?:tree|blob|blame|edit|commits)\/(.+)$/, refAndFolder],
  commit,
  [/^(?:compare|releases\/permalink\/latest$)/, vague],
  [/^(?:tags|releases)\/([^/]+)$/, ref],
  [/^archive\/(.+)\/[^/]+$/, ref],
  [/^merge_requests\/(\d+)/, (found) => ({ ref: `refs/merge-requests/${found}/head` })],
  [/^(?:issues|merge_requests|branches|tags|pipelines|wikis)\b|^releases$/, whole],
];

/** Safe to assume of any host, where all else may be the path of a web catalog. */
const gitHubShapes: Shape[] = [[/^(?:tree|blob)\/(.+)$/, refAndFolder], commit, release];

const forgeShapes: Shape[] = [
  ...gitHubShapes,
  [/^(?:src|commits)\/(?:branch|tag|commit)\/(.+)$/, refAndFolder],
  [/^(?:src|commits|blame|edit)\/(.+)$/, refAndFolder],
  [/^branch\/(.+)$/, ref],
  [/^archive\/(?:refs\/(?:heads|tags)\/)?(.+?)\.(?:zip|tar\.gz)$/, ref],
  [/^pulls?\/\d+\/commits\/([\da-f]{7,64})$/i, ref],
  [/^pulls?\/(\d+)/, (found) => ({ ref: `refs/pull/${found}/head` })],
  [/^(?:compare|pull-requests\/\d+|releases\/latest$)/, vague],
  [/^(?:issues|pulls|pull-requests|branches|tags|actions|wiki|discussions)\b/, whole],
  [/^(?:releases|commits|src)$/, whole],
];

export function isForgeHost(hostname: string): boolean {
  return forges.includes(hostname.replace(/^www\./, ''));
}

/** Undefined for what is no page of a repository, such as a download. `path` has no final slash. */
export function parseForgePage(hostname: string, path: string): ForgePage | undefined {
  const isOnForge = isForgeHost(hostname);
  if (/^\/api\/(v\d|packages)\//.test(path)) return undefined;
  if (path.includes('/-/')) return pageOf(/^(.+?)\/-\/(.+)$/.exec(path), gitLabShapes);
  const isIndex = /\/index\.json$/i.test(path);
  const parts = /^(\/[^/]+\/[^/]+)\/(.+)$/.exec(path);
  if (!isOnForge) return isIndex ? undefined : pageOf(parts, gitHubShapes);
  // GitLab's groups nest, and a project in one may be called "actions" or "wiki".
  const isGitLab = hostname.endsWith('gitlab.com');
  const page = pageOf(parts, isGitLab ? gitHubShapes : forgeShapes);
  const isDownload = isIndex || /\/(raw|releases\/(latest\/)?download)\//.test(path);
  return page ?? (!isDownload && /^\/[^/]+\/./.test(path) ? { repository: path } : undefined);
}

/** Whether what follows the # is an anchor in the page, rather than a ref. */
export function isPageAnchor(fragment: string, { pathname, searchParams }: URL): boolean {
  return (
    /^(readme$|user-content-|diff-[\da-f]{32}|issuecomment-\d|note_\d|L\d[\dLC-]*$)/.test(
      fragment,
    ) ||
    /\/readme\.md$/i.test(pathname) ||
    Boolean(searchParams.get('tab')?.endsWith('-ov-file'))
  );
}

function pageOf(parts: RegExpExecArray | null, shapes: Shape[]): ForgePage | undefined {
  const [, repository, rest = ''] = parts ?? [];
  if (repository === undefined) return undefined;
  for (const [shape, read] of shapes) {
    const found = shape.exec(rest);
    if (found) return { repository, ...read(found[1] ?? '') };
  }
  return undefined;
}

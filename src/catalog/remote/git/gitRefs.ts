import { ContextShareError } from '../../../base/problem';
import type { GitAddress } from '../../sources/remoteAddress';
import { Git } from './git';

/** What an address means on its remote at present. */
export interface ResolvedRef {
  /** Abbreviated if the address abbreviates it. */
  commit: string;
  /** Absent for a tag or a commit. */
  branch?: string;
  subfolder: string;
}

export const allRefs = ['+refs/heads/*:refs/heads/*', '+refs/tags/*:refs/tags/*'];
const commitId = /^[\da-f]{7,64}$/i;

export function isFullCommitId(text: string): boolean {
  return /^([\da-f]{40}|[\da-f]{64})$/.test(text);
}

/** The ways to read an address as a ref and a folder, the shortest ref first. */
export function refCandidates(address: GitAddress): { ref?: string; subfolder: string }[] {
  const { ref, subfolder = '', refAndFolder } = address;
  const segments = refAndFolder?.split('/');
  return (
    segments?.map((_, index) => ({
      ref: segments.slice(0, index + 1).join('/'),
      subfolder: segments.slice(index + 1).join('/'),
    })) ?? [{ ref, subfolder }]
  );
}

export async function listRefs(git: Git, patterns: string[]): Promise<Map<string, string>> {
  const { output } = git.assertOk(
    await git.runRemote(['ls-remote', '--symref', '--', Git.remote, ...patterns]),
  );
  const lines = output.toString().matchAll(/^(ref: )?(\S+)\t(\S+)/gm);
  return new Map([...lines].map(([, link = '', value = '', name = '']) => [link + name, value]));
}

export async function resolveRef(git: Git, address: GitAddress): Promise<ResolvedRef> {
  const all = refCandidates(address);
  const namesOf = (ref = 'HEAD'): string[] =>
    ref === 'HEAD' || ref.startsWith('refs/')
      ? [`${ref}^{}`, ref]
      : [`refs/heads/${ref}`, `refs/tags/${ref}^{}`, `refs/tags/${ref}`];
  const patterns = all.flatMap(({ ref }) => namesOf(ref));
  const refs = await listRefs(git, patterns);
  for (const { ref, subfolder } of all) {
    const name = namesOf(ref).find((each) => refs.has(each));
    if (name === undefined) continue;
    const branch = /^refs\/heads\/(.+)/.exec(refs.get(`ref: ${name}`) ?? name)?.[1];
    return { commit: refs.get(name) ?? '', branch, subfolder };
  }
  const [{ ref, subfolder } = { subfolder: '' }] = all;
  if (ref !== undefined && commitId.test(ref)) return { commit: ref.toLowerCase(), subfolder };
  const message = ref
    ? `${address.shown} has no branch or tag "${ref}". If it was deleted or renamed, put another one after the # in the catalog's address.`
    : `${address.shown} has no default branch: it is empty, or not a repository. Check the address, or add #<branch> to it.`;
  throw new ContextShareError('ref-not-found', message);
}

/** Fetches a commit and its trees, without history or content where the server allows that. */
export async function fetchCommit(git: Git, commit: string, address: GitAddress): Promise<string> {
  const sample = isFullCommitId(commit) ? commit : await anyObjectId(git);
  await git.init(sample);
  const shallow = sample === commit && (await git.runRemote(gitFetchArgs(['--depth=1'], [commit])));
  if (shallow && shallow.ok) return commit;
  // An older server gives only what a ref points at, and an abbreviation needs the history.
  git.assertOk(await git.runRemote(gitFetchArgs([], allRefs)));
  const found = await git.runText(['rev-list', '--all']);
  const [whole, other] = found.split('\n').filter((each) => each.startsWith(commit));
  if (whole && !other) return whole;
  const message = `${address.shown} no longer has the commit ${commit.slice(0, 12)}; its history may have been rewritten.`;
  throw new ContextShareError('revision-unavailable', message);
}

/** An abbreviation does not tell the remote's hash function, and a whole id does. */
async function anyObjectId(git: Git): Promise<string> {
  const refs = await listRefs(git, ['refs/heads/*', 'refs/tags/*']);
  return [...refs.values()].find(isFullCommitId) ?? '';
}

export function gitFetchArgs(options: string[], wanted: string[]): string[] {
  const always = ['--progress', '--no-tags', '--recurse-submodules=no', '--filter=blob:none'];
  return ['fetch', ...always, ...options, '--', Git.remote, ...wanted];
}

import { posix } from 'node:path';
import type { RemoteOperation } from '../../../base/environment/network';
import { formatBytes, limits } from '../../../base/limits';
import { ContextShareError, problemOf } from '../../../base/problem';
import type { ProblemCode } from '../../../base/problemCodes';
import { decodeText } from '../../../base/text/encoding';
import { forEachYielding } from '../../../base/yielding';
import { classifyPathsSync, isHatSource, type ResourceCandidate } from '../../classify';
import { describeHook, resolveHookScript } from '../../formats/hookFormat';
import {
  skippedPath,
  sortByDepth,
  type ManifestFile,
  type RemoteManifest,
} from '../remoteManifest';
import type { SourceAdapter } from '../sourceAdapter';
import type { SourceCache } from '../sourceCache';
import { Git, type GitContext } from './git';
import { fetchCommit, gitFetchArgs, isFullCommitId, refCandidates, resolveRef } from './gitRefs';
import { gitModes, parseGitTree, resolveTreeFiles, treeEntriesBelow } from './gitTree';

/** Bounds the memory that one reading of objects takes. */
const batchBytes = 2 * limits.fileBytes;
const lfsPointer = 'version https://git-lfs.github.com/spec/';

/** A catalog in a git repository. Of a commit, only the files that discovery can use are fetched. */
export class GitSource implements SourceAdapter {
  constructor(
    private readonly context: GitContext,
    private readonly cache: SourceCache,
  ) {}

  check(errand: RemoteOperation): ReturnType<SourceAdapter['check']> {
    return Git.withTempRepo(this.context, errand, async (git) => {
      const { commit, subfolder } = await resolveRef(git, this.context.address);
      errand.report('fetching');
      const { revision } = this.cache.state();
      const known = this.cache.manifest(revision?.startsWith(commit) ? revision : commit);
      const isWhole = known?.files.every(({ key }) => this.cache.has(key));
      return { manifest: known && isWhole ? known : await this.fetch(git, commit, [subfolder]) };
    });
  }

  recover(revision: string, errand: RemoteOperation): Promise<RemoteManifest> {
    if (!isFullCommitId(revision)) {
      const message = `The lock names no commit of ${this.context.address.shown}.`;
      throw new ContextShareError('revision-unavailable', message);
    }
    const present = this.cache.manifest(this.cache.state().revision)?.base;
    const folders = refCandidates(this.context.address).map(({ subfolder }) => subfolder);
    return Git.withTempRepo(this.context, errand, (git) =>
      this.fetch(
        git,
        revision,
        folders.length > 1 && folders.includes(present ?? '/') ? [present ?? ''] : folders,
      ),
    );
  }

  /** A commit's files come with it, so only a cache that has lost some needs this. */
  async download(
    { revision }: RemoteManifest,
    _paths: string[],
    errand: RemoteOperation,
  ): Promise<void> {
    await this.recover(revision, errand);
  }

  /** The catalog is the first of `folders` that the commit has. */
  private async fetch(git: Git, commit: string, folders: string[]): Promise<RemoteManifest> {
    const { address } = this.context;
    const revision = await fetchCommit(git, commit, address);
    const tree = parseGitTree(await git.run(['ls-tree', '-r', '-z', revision]));
    const place = folders.find(
      (each) => !each || tree.some(({ path }) => `${path}/`.startsWith(`${each}/`)),
    );
    if (place === undefined) {
      const message = `${address.shown} has no folder "${folders[0]}". If it has moved, name the new one.`;
      throw new ContextShareError('folder-not-found', message);
    }
    // The address of one file makes a catalog of that file.
    const single = tree.filter(({ path }) => path === place);
    const base = single.length > 0 ? posix.dirname(place).replace(/^\.$/, '') : place;
    const entries = treeEntriesBelow(single.length > 0 ? single : tree, base);
    const rootName = posix.basename(base) || address.name;

    const tooLarge = new Set<string>();
    const get = (wanted: { key: string }[]): Promise<void> =>
      this.getObjects(git, revision, wanted, tooLarge);
    await get(entries.filter(({ mode }) => mode === gitModes.link));
    const read = ({ key }: { key: string }): Buffer =>
      tooLarge.has(key) ? Buffer.alloc(0) : this.cache.read(key);
    const all = resolveTreeFiles(entries, (link) => read(link).toString(), address.shown);
    const listed = (paths: string[]): ManifestFile[] =>
      [...new Set(paths)].flatMap((path) => all.files.get(path) ?? []);

    const paths = sortByDepth(all.files.keys());
    const candidates = classifyPathsSync(paths, rootName);
    const named = [
      ...candidates.flatMap(({ main, companions }) => [main, ...companions]),
      ...paths.filter(isHatSource),
    ];
    await get(listed(named));
    const scripts = candidates.flatMap((each) =>
      each.kind === 'hook' ? scriptsOf(each, all.files, read) : [],
    );
    await get(listed(scripts));

    const manifest: RemoteManifest = {
      revision,
      rootName,
      base,
      files: [],
      offers: [],
      skipped: all.skipped,
    };
    await forEachYielding(listed([...named, ...scripts]), (file) => {
      const skip = (code: ProblemCode, complaint: string): void =>
        void manifest.skipped.push(
          skippedPath(file.path, code, `${file.path} in ${address.shown} ${complaint}.`),
        );
      if (tooLarge.has(file.key))
        skip(
          'limit',
          `is over the limit of ${formatBytes(limits.fileBytes)} for one file. Make it smaller`,
        );
      else if (read(file).toString('latin1', 0, lfsPointer.length) === lfsPointer)
        skip('git-lfs', 'is kept in Git LFS, which is not fetched. Commit the file itself');
      else manifest.files.push(file);
    });
    return this.cache.saveManifest(manifest);
  }

  private async getObjects(
    git: Git,
    commit: string,
    wanted: { key: string }[],
    tooLarge: Set<string>,
  ): Promise<void> {
    const keys = [...new Set(wanted.map(({ key }) => key))].filter((key) => !this.cache.has(key));
    if (keys.length === 0) return;
    const objects = await git.runText([
      'rev-list',
      '--objects',
      '--no-walk',
      '--missing=print',
      commit,
    ]);
    const absent = new Set(objects.match(/(?<=^\?)\w+/gm));
    const missing = keys.filter((key) => absent.has(key));
    if (missing.length > 0) {
      // Told which commits we have, the server would take their content for ours too.
      const args = [
        '-c',
        'fetch.negotiationAlgorithm=noop',
        ...gitFetchArgs(['--stdin', '--no-write-fetch-head'], []),
      ];
      const byId = await git.runRemote(args, { input: lines(missing) });
      // A server may filter, and yet refuse to give objects one by one.
      if (!byId.ok)
        git.assertOk(
          await git.runRemote([
            'fetch',
            '--progress',
            '--no-tags',
            '--refetch',
            '--no-filter',
            '--',
            Git.remote,
            '+refs/heads/*:refs/heads/*',
            '+refs/tags/*:refs/tags/*',
          ]),
        );
    }

    const sizes = await git.runText(['cat-file', '--batch-check=%(objectname) %(objectsize)'], {
      input: lines(keys),
    });
    const batches: string[][] = [];
    let room = 0;
    for (const [key = '', size] of sizes.split('\n').map((line) => line.split(' '))) {
      if (Number(size) > limits.fileBytes) {
        tooLarge.add(key);
        continue;
      }
      if (room < Number(size) || batches.length === 0) {
        batches.push([]);
        room = batchBytes;
      }
      room -= Number(size);
      batches.at(-1)?.push(key);
    }
    for (const batch of batches) {
      const output = await git.run(['cat-file', '--batch=%(objectsize)'], { input: lines(batch) });
      let offset = 0;
      await forEachYielding(batch, (key) => {
        const start = output.indexOf('\n', offset) + 1;
        const end = start + Number(output.toString('latin1', offset, start));
        if (Number.isNaN(end)) {
          const message = `${this.context.address.shown} did not send all the files of its commit. Try again.`;
          throw new ContextShareError('truncated', message);
        }
        offset = end + 1;
        return this.cache.store(key, output.subarray(start, end));
      });
    }
  }
}

/** A hook may name scripts anywhere in its catalog. */
function scriptsOf(
  hook: ResourceCandidate,
  files: Map<string, ManifestFile>,
  read: (file: ManifestFile) => Buffer,
): string[] {
  const main = files.get(hook.main);
  try {
    const words = main ? describeHook(decodeText(read(main), hook.main).text, hook.main).words : [];
    return words.flatMap((word) => resolveHookScript(word, hook, (path) => files.has(path)) ?? []);
  } catch (error) {
    // Discovery reports what is wrong with it.
    problemOf(error);
    return [];
  }
}

function lines(items: string[]): string {
  return `${items.join('\n')}\n`;
}

import { execFile } from 'node:child_process';
import { limits } from '../../base/limits';
import { tryDecodeText } from '../../base/text/encoding';
import { withoutGitRepoEnv } from '../../catalog/remote/git/git';
import type { CodeReference } from './codeReferences';

interface Commit {
  id: string;
  time: number;
}

/** Reads the project's git history. An answer is undefined without git, or if git fails. */
export class GitHistory {
  private readonly answers = new Map<string, Promise<string | undefined>>();

  constructor(
    private readonly root: string,
    private readonly variables: NodeJS.ProcessEnv,
  ) {}

  /** A file as it was in the commit that added the newest of these annotations. */
  async textWhenLinked(file: string, tests: CodeReference[]): Promise<string | undefined> {
    const annotations = tests.filter(({ line }) => line !== undefined);
    if (annotations.length === 0) return undefined;
    // In a shallow clone, every line seems to date from the oldest commit that it has.
    const isShallow = await this.git('rev-parse', '--is-shallow-repository');
    if (isShallow?.trim() !== 'false') return undefined;
    let newest: Commit | undefined;
    for (const annotation of annotations) {
      const commit = await this.commitOf(annotation);
      if (!commit) return undefined;
      const isLater =
        !newest ||
        commit.time > newest.time ||
        (commit.time === newest.time &&
          (await this.git('merge-base', '--is-ancestor', newest.id, commit.id)) !== undefined);
      if (isLater) newest = commit;
    }
    return this.git('cat-file', 'blob', `${newest?.id}:./${file}`);
  }

  private async commitOf({ file, line }: CodeReference): Promise<Commit | undefined> {
    const blame = await this.git('blame', '--incremental', '-w', '--no-textconv', '--', file);
    const hunks = blame?.matchAll(/^([\da-f]{40,64}) \d+ (\d+) (\d+)$/gm) ?? [];
    for (const { 1: id = '', 2: first, 3: count } of hunks) {
      const inHunk = Number(line) - Number(first);
      if (inHunk < 0 || inHunk >= Number(count) || /^0+$/.test(id)) continue;
      const header = blame?.slice(blame.indexOf(`${id} `)) ?? '';
      return { id, time: Number(/^committer-time (\d+)/m.exec(header)?.[1]) };
    }
    return undefined;
  }

  private git(...args: string[]): Promise<string | undefined> {
    const key = args.join('\0');
    const options = {
      cwd: this.root,
      env: {
        ...withoutGitRepoEnv(this.variables),
        GIT_NO_LAZY_FETCH: '1',
        GIT_TERMINAL_PROMPT: '0',
      },
      encoding: 'buffer' as const,
      maxBuffer: limits.fileBytes,
      timeout: 30_000,
      windowsHide: true,
    };
    const answer =
      this.answers.get(key) ??
      new Promise((resolve) => {
        execFile('git', ['-c', 'core.fsmonitor=false', ...args], options, (error, output) =>
          resolve(error ? undefined : tryDecodeText(output)?.text),
        );
      });
    this.answers.set(key, answer);
    return answer;
  }
}

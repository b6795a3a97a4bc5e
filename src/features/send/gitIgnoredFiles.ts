import { randomUUID } from 'node:crypto';
import os from 'node:os';
import path, { posix } from 'node:path';
import type { FileService } from '../../base/disk/fileService';
import { excludeFileQueries, excludeFilesFrom } from '../../base/disk/gitExcludeFiles';
import { runBestEffort } from '../../base/disk/storageWrites';
import type { Environment } from '../../base/environment/environment';
import { parentFolders, relativeIfInside } from '../../base/paths';
import { createLocalGit, type LocalGit } from './localGit';

const excludeFile = '.git/info/exclude';

/**
 * Those of `paths` in `folder` that git ignores, present or not; undefined if git cannot say.
 * A rule that also ignores `main` hides the resource as a whole, and so does not count. Git looks
 * no further than such a rule, so it is asked in a scratch repository that has all the others.
 */
export async function findGitIgnored(
  { files, network: { variables } }: Environment,
  { root, folder, main }: Record<'root' | 'folder' | 'main', string>,
  paths: string[],
): Promise<Set<string> | undefined> {
  const git = createLocalGit(variables);
  const present = files.pathExists(folder) ? folder : root;
  const repository = await git(present, ['rev-parse', '--show-toplevel']);
  const top = (repository && files.realPath(repository)) ?? root;
  const fromTop = (each: string): string => posix.join(relativeIfInside(top, folder) ?? '', each);

  const folders = new Set(['', ...[main, ...paths].map(fromTop).flatMap(parentFolders)]);
  const rules = new Map<string, string[]>();
  for (const file of [...folders].map((each) => posix.join(each, '.gitignore'))) {
    const lines = linesOf(files, path.join(top, file));
    if (lines.length > 0) rules.set(file, lines);
  }
  const answers = await Promise.all(excludeFileQueries.map((args) => git(present, args)));
  const excludes = excludeFilesFrom(answers, present, variables);
  const excludeLines = excludes.flatMap((file) => linesOf(files, files.realPath(file) ?? file));
  rules.set(excludeFile, excludeLines);

  const scratch = path.join(os.tmpdir(), `contextshare-${randomUUID()}`);
  files.createDirectory(scratch, 0o700);
  try {
    if ((await git(scratch, ['init', '--quiet', '--template='])) === undefined) return undefined;
    const save = (file: string): void => {
      const text = rules.get(file)?.join('\n') ?? '';
      files.createDirectory(path.dirname(path.join(scratch, file)));
      files.writeOwnFile(path.join(scratch, file), Buffer.from(text, 'latin1'));
    };
    [...rules.keys()].forEach(save);
    for (;;) {
      const [blanket] = (await matches(git, scratch, [fromTop(main)])) ?? [];
      if (!blanket || !rules.get(blanket.source)?.splice(blanket.line - 1, 1).length) break;
      save(blanket.source);
    }
    const found = await matches(git, scratch, paths.map(fromTop));
    if (!found) return undefined;
    const ignored = new Set(found.map(({ file }) => file));
    const tracked = await git(present, ['ls-files', '-z', '--full-name']);
    for (const file of tracked?.split('\0') ?? []) ignored.delete(file);
    return new Set(paths.filter((each) => ignored.has(fromTop(each))));
  } finally {
    await runBestEffort(() => files.deleteTree(scratch));
  }
}

/** Byte for byte, whatever the encoding. Like git, it does not follow a link. */
function linesOf(files: FileService, file: string): string[] {
  if (files.stat(file)?.type !== 'file') return [];
  return files.readFile(file).toString('latin1').split('\n');
}

/** For each of the paths that git ignores, the rule that does so. */
async function matches(
  git: LocalGit,
  repository: string,
  paths: string[],
): Promise<{ source: string; line: number; file: string }[] | undefined> {
  const args = ['-c', 'core.excludesFile=none', 'check-ignore', '--no-index', '-vz', '--stdin'];
  // Without the dot, a name that starts with a colon would be read as pathspec magic.
  const output = await git(repository, args, paths.map((each) => `./${each}\0`).join(''));
  if (output === undefined) return undefined;
  return [...output.matchAll(/([^\0]+)\0(\d+)\0([^\0]+)\0\.\/([^\0]+)\0/g)].flatMap(
    ([, source = '', line, pattern = '', file = '']) =>
      pattern.startsWith('!') ? [] : { source, line: Number(line), file },
  );
}

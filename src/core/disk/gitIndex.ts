import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { limits } from '../limits';
import { foldName, parentFolders } from '../paths';
import type { FileService } from './fileService';

export type Tracking = 'tracked' | 'untracked' | 'unknown';

/** What marks the root of a checkout. Only git is asked; under the others, tracking is unknown. */
const marks = ['.git', '.hg', '.svn', '.jj', '.sl', '.bzr', '.p4config', '$tf', '.fslckout'];

const modes = { link: '120000', submodule: '160000' };

/** What git tracks in some places of a folder. Git runs once, and only if somebody asks. */
export class GitIndex {
  private listing?: Map<string, string> | 'unknown';

  /** Without `variables` git is not run: it obeys the repository's configuration, which can name programs. */
  constructor(
    private readonly files: FileService,
    private readonly root: string,
    private readonly places: string[],
    private readonly variables: () => NodeJS.ProcessEnv | undefined,
  ) {}

  /** Of a path from the root, with links resolved. */
  trackingOf(file: string): Tracking {
    const listing = (this.listing ??= this.list());
    if (listing === 'unknown') return 'unknown';
    const folded = foldName(file);
    if (listing.has(folded)) return 'tracked';
    // A submodule is checked out apart from the rest.
    const isApart = parentFolders(folded).some((each) => listing.get(each) === modes.submodule);
    return isApart ? 'unknown' : 'untracked';
  }

  /** Whether it is committed as a link, whatever stands on disk. Undefined where git cannot say. */
  isLink(file: string): boolean | undefined {
    const listing = (this.listing ??= this.list());
    return listing === 'unknown' ? undefined : listing.get(foldName(file)) === modes.link;
  }

  isInCheckout(): boolean {
    return checkoutOf(this.files, this.root) !== undefined;
  }

  /** The mode of each file, by its folded path. */
  private list(): Map<string, string> | 'unknown' {
    const mark = checkoutOf(this.files, this.root)?.mark;
    if (mark === undefined) return new Map();
    const env = mark === '.git' && this.variables();
    if (!env) return 'unknown';
    const pathspecs = this.places.map((place) => `:(literal,icase)${place}`);
    const { status, stdout } = spawnSync(
      'git',
      [
        '-C',
        this.root,
        '-c',
        'core.fsmonitor=false',
        'ls-files',
        '--stage',
        '-z',
        '--',
        ...pathspecs,
      ],
      {
        // Windows looks for a program in the current folder first.
        cwd: path.dirname(process.execPath),
        env: { ...env, GIT_NO_LAZY_FETCH: '1', GIT_LITERAL_PATHSPECS: '0' },
        encoding: 'utf8',
        maxBuffer: limits.lockBytes,
        timeout: 10_000,
        windowsHide: true,
      },
    );
    if (status !== 0) return 'unknown';
    const lines = stdout.split('\0').filter(Boolean);
    return new Map(
      lines.map((line) => [foldName(line.slice(line.indexOf('\t') + 1)), line.slice(0, 6)]),
    );
  }
}

/** The root of the checkout that holds a folder, and what marks it. */
export function checkoutOf(
  files: FileService,
  start: string,
): { folder: string; mark: string } | undefined {
  for (let folder = start; ; folder = path.dirname(folder)) {
    const mark = marks.find((name) => files.pathExists(path.join(folder, name)));
    if (mark !== undefined) return { folder, mark };
    if (folder === path.dirname(folder)) return undefined;
  }
}

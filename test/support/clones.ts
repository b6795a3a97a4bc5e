import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { HatWorkspace } from './hats';
import { assistantFolders } from './assistantFolders';

/** A workspace in git, beside the catalog `team`, with a storage of its own. */
export class Clone extends HatWorkspace {
  /** `ignored` are the lines of its `.gitignore`. */
  static start({ ignored = [], files, ...setup }) {
    const clone = new Clone({ ...setup, files: { '.gitignore': ignored.join('\n'), ...files } });
    clone.git('init', '--initial-branch=main');
    clone.commit();
    clone.write(assistantFolders);
    return clone;
  }

  /** A teammate's clone of what is committed here. */
  cloned(...options) {
    const other = new Clone({ catalogs: {}, settings: this.settings });
    other.folder = fs.mkdtempSync(path.join(this.base, 'clone'));
    this.git('clone', ...options, '.', other.folder);
    return other;
  }

  /** Ignores this machine's git configuration. */
  git(...args) {
    const env = { PATH: process.env.PATH, HOME: this.base, GIT_CONFIG_NOSYSTEM: '1' };
    const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid'];
    return execFileSync(
      'git',
      [...identity, '-c', 'gc.auto=0', '-c', 'maintenance.auto=false', ...args],
      {
        ...{ cwd: this.folder, env },
        ...{ encoding: 'utf8', stdio: 'pipe' },
      },
    );
  }

  /** False where git stops, as at a conflict. */
  tryGit(...args) {
    try {
      this.git(...args);
      return true;
    } catch (error) {
      if (typeof error.status !== 'number') throw error;
      return false;
    }
  }

  commit() {
    this.git('add', '--all');
    this.git('commit', '--allow-empty', '--message', 'Change');
  }

  /** Commits what the other has done, and pulls it. */
  pull(other) {
    other.commit();
    this.git('pull', '--no-rebase', '--no-edit', other.folder);
  }

  has(file) {
    return fs.existsSync(this.path(file));
  }

  /** Without git's own files and empty folders. */
  files() {
    const all = fs.readdirSync(this.folder).filter((name) => name !== '.git');
    const below = (name) =>
      fs.statSync(this.path(name)).isDirectory()
        ? fs.readdirSync(this.path(name)).flatMap((each) => below(`${name}/${each}`))
        : [[name, this.read(name)]];
    return Object.fromEntries(all.flatMap(below));
  }
}

/** Two clones with everything activated and committed, and `mine` synced. */
export async function twoClones(setup, activate = (clone) => clone.activate({ all: true })) {
  const theirs = Clone.start(setup);
  await activate(theirs);
  theirs.commit();
  const mine = theirs.cloned();
  mine.write(assistantFolders);
  await mine.sync();
  return { mine, theirs };
}

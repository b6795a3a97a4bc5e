import assert from 'node:assert/strict';
import fs from 'node:fs';
import { runManager } from '../../scripts/assistants/managers';
import { readTree, tempFolder } from '../support/folders';
import { gitEnvironment } from '../support/gitServer';
import { git, runCli } from '../support/processes';
import { Workspace } from '../support/workspace';

export const skill = (name) =>
  `---\nname: ${name}\ndescription: Builds ${name}.\n---\n\nBuild ${name} well.\n`;

/** A git repository and a home folder, in which real managers and then our command line run. */
export class Scene extends Workspace {
  constructor(server, tree, files = {}) {
    super({ catalogs: {}, files });
    git(this.folder, 'init');
    this.kit = server.add('acme/kit', tree);
    // A manager blocks this process, and so our server. It reaches the same repository on disk.
    const redirect = `[url "file://${this.kit.bare}"]\ninsteadOf = ${this.kit.source}\n`;
    this.home = tempFolder({ '.gitconfig': redirect });
  }

  run(manager, ...args) {
    return runManager(manager, args, { cwd: this.folder, home: this.home });
  }

  async cli(words) {
    const options = { env: await gitEnvironment(), built: true, home: this.home };
    const { code, stdout, stderr } = await runCli(this, `--json ${words}`, options);
    assert.equal(code, 0, `${words}: ${stdout}${stderr}`);
    return JSON.parse(stdout);
  }

  /** Leaves what a clone would have. */
  dropIgnored() {
    git(this.folder, 'clean', '-fdXq');
  }

  /** A teammate's copy. */
  clone() {
    const clone = Object.assign(Object.create(this), { folder: tempFolder() });
    fs.cpSync(this.folder, clone.folder, { recursive: true, verbatimSymlinks: true });
    clone.environment = { storageFolder: tempFolder() };
    clone.dropIgnored();
    return clone;
  }

  everything() {
    const files = Object.entries(this.tree()).filter(([file]) => !file.startsWith('.git/'));
    return { project: Object.fromEntries(files), home: readTree(this.home) };
  }

  /**
   * Imports, and asserts what holds for every import. `inspect` gets the result, and the paths of
   * the files that were there and have changed, before the import is undone.
   */
  async import(inspect, flags = '') {
    const before = this.everything();
    const result = await this.cli(`import --yes ${flags}`.trim());
    const after = this.everything();
    const changed = ['project', 'home'].flatMap((root) =>
      Object.keys(before[root]).filter(
        (file) =>
          !file.endsWith('/') &&
          JSON.stringify(before[root][file]) !== JSON.stringify(after[root][file]),
      ),
    );
    await this.cli(`check ${flags}`.trim());
    await inspect(result, changed);
    await this.cli(`import --yes ${flags}`.trim());
    assert.deepEqual(this.everything(), after, 'A second import changes nothing');
    await this.cli(`undo --yes ${flags}`.trim());
    assert.deepEqual(this.everything(), before, 'Undo restores every byte');
  }

  /** How often a text stands in the files of the project whose paths match. */
  count(text, paths) {
    const files = Object.entries(this.tree()).filter(([file]) => paths.test(file));
    return files.reduce((sum, [, content]) => sum + String(content).split(text).length - 1, 0);
  }
}

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { readTree, tempFolder, writeTree } from '../../support/folders';
import { commitAll, git, runCli, runJson } from '../../support/processes';
import { everyKind, json } from '../../support/samples';
import { Workspace } from '../../support/workspace';

export const claudeHook = {
  'hooks/greet/hooks.json': json({
    hooks: { SessionStart: [{ hooks: [{ type: 'command', command: './greet.sh' }] }] },
  }),
  'hooks/greet/greet.sh': '#!/bin/sh\necho hello\n',
};

/** A workspace with a home folder, in which the catalog lies as `~/team`. */
export class Person extends Workspace {
  constructor({ catalog = everyKind, home = {}, files, variables, isRepository } = {}) {
    super({ catalog, files });
    this.home = tempFolder(home);
    this.variables = variables;
    writeTree(path.join(this.home, 'team'), catalog);
    if (!isRepository) return;
    git(this.folder, 'init');
    commitAll(this.folder);
  }

  /** With `--json --yes`, and in the user scope with that scope's own catalogs alone. */
  async run(words, options) {
    const { variables } = this;
    const { code, data } = await runJson(this, `${words} --yes`, {
      variables,
      bare: / -g\b/.test(words),
      ...options,
    });
    return { code, ...data, codes: data.problems.map((each) => each.code) };
  }

  /** The same, for what has to succeed. */
  async do(words, options) {
    const result = await this.run(words, options);
    assert.equal(result.code, 0, `${words}: ${JSON.stringify(result.problems)}`);
    return result;
  }

  text(words, options) {
    return runCli(this, words, options);
  }

  async setUpUser(assistants = 'claude') {
    await this.do('catalog add ~/team -g');
    await this.do(`assistants set ${assistants} -g`);
    return this;
  }

  /** What `status` lists, as `<scope> <name>` and its state. */
  async installed(words = '', options) {
    const { resources } = await this.do(`status ${words}`.trim(), options);
    return Object.fromEntries(
      resources.map(({ scope, name, state }) => [`${scope} ${name}`, state]),
    );
  }

  homeTree() {
    return readTree(this.home);
  }

  readHome(file) {
    return fs.readFileSync(path.join(this.home, file), 'utf8');
  }

  writeHome(tree) {
    writeTree(this.home, tree);
  }

  gitStatus(folder = this.folder) {
    return git(folder, 'status', '--porcelain', '--untracked-files=all');
  }
}

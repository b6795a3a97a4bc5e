import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { createServices } from '../../src/api/services';
import { FileService } from '../../src/base/disk/fileService';
import { parseJson } from '../../src/base/json/parseJson';
import { decodeText } from '../../src/base/text/encoding';
import { readSettings } from '../../src/engine/scope/settings';
import { readTree, tempFolder, writeTree } from './folders';

export const lockFile = 'contextshare.lock.json';
export const all = { all: true };

/** A real workspace folder, `work`, beside its catalogs and a per-user storage of its own. */
export class Workspace {
  /** `catalog` is the tree of the catalog `team`; `catalogs` maps several names to trees. */
  constructor({ catalog = {}, catalogs = { team: catalog }, files = {}, settings = {} } = {}) {
    this.base = tempFolder({ 'work/': '' });
    this.folder = path.join(this.base, 'work');
    this.write(files);
    for (const [name, tree] of Object.entries(catalogs)) {
      fs.mkdirSync(path.join(this.base, name));
      this.writeCatalog(tree, name);
    }
    const sources = Object.keys(catalogs).map((name) => [`../${name}`, '']);
    this.settings = { catalogDirectory: Object.fromEntries(sources), ...settings };
    this.environment = {
      files: new FileService(),
      homeFolder: this.base,
      storageFolder: path.join(this.base, 'storage'),
      starterFolder: path.join(__dirname, '../../resources/starter'),
      network: {
        waits: true,
        tokenFor: async () => undefined,
        tokenAdvice: () => 'Give a token.',
        agreesTo: async () => true,
        agreementAdvice: 'Agree.',
        showProgress: () => ({ report() {}, end() {} }),
        variables: {},
        timeouts: { patience: 20_000, silence: 30_000, retry: 1 },
      },
      mayChange: () => true,
      unsavedFiles: () => [],
    };
    this.restart();
  }

  get repository() {
    return { folder: this.folder, settings: readSettings((name) => this.settings[name]).settings };
  }

  /** Creates new services, as a new process would. */
  restart() {
    this.services = createServices(this.environment);
    this.service = this.services.resources;
  }

  path(file) {
    return path.join(this.folder, file);
  }

  write(tree) {
    writeTree(this.folder, tree);
  }

  writeCatalog(tree, name = 'team') {
    writeTree(path.join(this.base, name), tree);
  }

  edit(file, from, to) {
    const text = this.read(file);
    assert.notEqual(text.replace(from, to), text, `${file} does not hold ${from}`);
    this.write({ [file]: text.replace(from, to) });
  }

  read(file) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  /** Of JSON with comments, in any encoding, as ordinary objects. */
  json(file) {
    const { text } = decodeText(fs.readFileSync(this.path(file)), file);
    return JSON.parse(JSON.stringify(parseJson(text, file)));
  }

  editJson(file, change) {
    const value = this.json(file);
    change(value);
    this.write({ [file]: JSON.stringify(value, null, 2) });
  }

  tree() {
    return readTree(this.folder);
  }

  /** The tree without the lock. */
  content() {
    const tree = this.tree();
    delete tree[lockFile];
    return tree;
  }

  scan() {
    return this.service.discoverResources(this.repository);
  }

  async resource(name) {
    return (await this.scan()).resources.find((each) => each.name === name);
  }

  async state(name) {
    return (await this.resource(name)).state;
  }

  async states() {
    return Object.fromEntries((await this.scan()).resources.map(({ id, state }) => [id, state]));
  }

  activate(what, answers = {}) {
    const { service, repository } = this;
    return service.activateResource(repository, selection(what), reviewer(answers), answers);
  }

  deactivate(what, answers = {}) {
    return this.service.deactivateResource(this.repository, selection(what), reviewer(answers));
  }

  undo(answers = {}) {
    return this.service.undo(this.repository, reviewer(answers), answers);
  }

  /** `side` settles every conflict. */
  update({ names = [], side, resolve = () => side, replaces, ...answers } = {}) {
    const options = { resolve, replaces };
    return this.services.updates.updateResources(
      this.repository,
      names,
      reviewer(answers),
      options,
    );
  }

  sync(answers = {}) {
    return this.services.team.sync(this.repository, reviewer(answers), answers);
  }

  check(options) {
    return this.services.team.check(this.repository, options);
  }

  keep(what) {
    return this.services.team.keep(this.repository, [what].flat(), reviewer());
  }

  propose(name, options) {
    return this.services.sending.propose(this.repository, name, options);
  }

  async send(name, options = {}) {
    const proposal = await this.propose(name, options);
    return this.services.sending.send(this.repository, proposal, options.output);
  }
}

/** A workspace in which everything has been activated. */
export async function activated(setup) {
  const workspace = new Workspace(setup);
  const { applied, problems } = await workspace.activate(all);
  assert.ok(applied, JSON.stringify(problems));
  return workspace;
}

export function codesOf({ problems }) {
  return problems.map(({ code }) => code);
}

/** Asserts that an action is refused, by a throw or in its outcome, and writes nothing anywhere. */
export async function assertRefused(workspace, action, code) {
  const outsideStorage = () =>
    Object.entries(readTree(workspace.base)).filter(([file]) => !file.startsWith('storage/'));
  const before = outsideStorage();
  const outcome = await action().catch((error) => {
    if (!error.problem) throw error;
    return { applied: false, problems: [error.problem] };
  });
  const refusal = outcome.problems.find((each) => each.code === code);
  assert.ok(refusal, `Expected ${code} among ${JSON.stringify(outcome.problems)}`);
  assert.equal(outcome.applied, false);
  assert.deepEqual(outsideStorage(), before);
  return refusal;
}

/** Windows has no executable bit, so there no file has one. */
export function assertExecutable(file, expected = true) {
  const executable = (fs.statSync(file).mode & 0o100) !== 0;
  assert.equal(executable, expected && process.platform !== 'win32', file);
}

function selection(what) {
  return what.all ? what : { names: [what].flat() };
}

/** Agrees to everything, but a question about edits that the test did not expect fails it. */
export function reviewer({ edits, confirm = () => true, allowsUnsafe = false, mayAsk } = {}) {
  return {
    mayAsk,
    chooseForEdits: async (plan) => {
      assert.ok(edits, `Unexpected edits: ${JSON.stringify(plan.edits)}`);
      const choice = typeof edits === 'function' ? edits(plan) : edits;
      return choice === 'cancel' ? undefined : choice;
    },
    allowsUnsafe: async () => allowsUnsafe,
    confirm: async (plan) => confirm(plan),
  };
}

import { json } from './samples';
import { reviewer, Workspace } from './workspace';

export const hatsFile = '.vscode/copilot-hats.json';

/** Prompts under `prompts/`, each with its name as its text. */
export const prompts = (...names) =>
  Object.fromEntries(names.map((name) => [`prompts/${name}.prompt.md`, `${name}\n`]));

export const promptId = (name, catalog = 'team') => `${catalog}:prompts/${name}.prompt.md`;

/** A file of hats. Each name maps to its entries, or to the rest of its definition. */
export const hatList = (hats) =>
  json(
    Object.entries(hats).map(([name, hat]) => ({
      name,
      ...(Array.isArray(hat) ? { resources: hat } : hat),
    })),
  );

/** `hats` are the workspace's own, as `hatList` takes them. */
export class HatWorkspace extends Workspace {
  constructor({ hats, files, ...setup } = {}) {
    super({ ...setup, files: { ...(hats && { [hatsFile]: hatList(hats) }), ...files } });
  }

  writeUserHats(content) {
    this.writeCatalog({ 'hats.json': content }, 'storage');
  }

  async listing() {
    return this.services.hats.discoverHats(await this.scan());
  }

  async hat(name) {
    return (await this.listing()).hats.find((each) => each.name === name);
  }

  /** How each hat that is on is worn, by its id. */
  async worn() {
    const on = (await this.listing()).hats.filter(({ worn }) => worn !== 'no');
    return Object.fromEntries(on.map(({ id, worn }) => [id, worn]));
  }

  /** Who wants each resource of the lock, by its name. */
  async owners() {
    const locked = (await this.scan()).resources.filter(({ record }) => record);
    return Object.fromEntries(locked.map(({ name, record }) => [name, record.wantedBy]));
  }

  apply(name, answers = {}) {
    return this.services.hats.applyHat(this.repository, name, reviewer(answers), answers);
  }

  switchTo(name, answers = {}) {
    return this.apply(name, { ...answers, exclusive: true });
  }

  takeOff(name) {
    return this.services.hats.removeHat(this.repository, name, reviewer());
  }

  save(name, options = {}) {
    const hat = { name, source: 'workspace', ...options };
    return this.services.hats.createHatFromActive(this.repository, hat, reviewer());
  }

  include(name, ...resources) {
    return this.services.hats.editHat(this.repository, name, 'include', resources, reviewer());
  }

  exclude(name, ...resources) {
    return this.services.hats.editHat(this.repository, name, 'exclude', resources, reviewer());
  }

  delete(name) {
    return this.services.hats.deleteHat(this.repository, name, reviewer());
  }

  import(file) {
    return this.services.hats.importUserHats(this.repository, file, reviewer());
  }
}

import { resolveRepository } from '../../../src/engine/scope/repository';
import { readFolderSettings } from '../../../src/engine/scope/settings';
import { json } from '../../support/samples';
import { reviewer, Workspace } from '../../support/workspace';

export const settingsFile = '.vscode/settings.json';

/** A settings file, from names without their prefix. */
export function settingsOf(values) {
  const entries = Object.entries(values).map(([name, value]) => [`copilotCatalog.${name}`, value]);
  return { [settingsFile]: json(Object.fromEntries(entries)) };
}

/** A workspace that reads its settings from its folder, as the hosts do. */
export class Configured extends Workspace {
  openFolders = new Map();
  isTargetAgreed = () => false;

  get opened() {
    const reading = readFolderSettings(this.environment.files, this.folder);
    return resolveRepository(reading, this, this.environment);
  }

  get repository() {
    return this.opened.repository;
  }

  /** Calls a method of the setup service. */
  setup(method, ...values) {
    return Promise.resolve().then(() =>
      this.services.setup[method](this.repository, ...values, reviewer()),
    );
  }
}

import * as vscode from 'vscode';
import type { Result } from '../commandData';
import { askAgain } from '../display/questions';
import type { Host } from '../host';
import { commandId } from '../ids';
import { applyAssistants, chooseAssistants } from './assistants';
import { lintCatalog, newResource, writeIndex } from './authoring';
import * as change from './change';
import { showDiff } from './diff';
import { findResource } from './find';
import * as hats from './hats';
import * as checking from './knowledge/checking';
import * as context from './knowledge/context';
import { coverage } from './knowledge/coverage';
import { newArtifact } from './knowledge/creating';
import * as looking from './knowledge/looking';
import { search } from './knowledge/search';
import * as writing from './knowledge/writing';
import * as links from './links';
import { editActivatedCopy, openResource } from './open';
import * as options from './options';
import { openPolicy } from './policy';
import * as remote from './remote';
import { send, sendNote } from './send';
import * as setup from './setup';
import * as storage from './storage';
import * as team from './team';
import { update, updateAll } from './update';

type Handler = (host: Host, ...args: unknown[]) => Promise<unknown>;

const commands = {
  activate: change.activate,
  deactivate: change.deactivate,
  restore: change.restore,
  activateAll: change.activateAll,
  deactivateAll: change.deactivateAll,
  activateGroup: change.activateGroup,
  deactivateGroup: change.deactivateGroup,
  undo: change.undo,
  answer: (_host: Host, number?: unknown) => askAgain(number),
  migrate: change.migrate,
  chooseAssistants,
  applyAssistants,
  update,
  updateAll,
  sync: team.sync,
  check: team.check,
  keep: team.keep,
  keepAsPersonal: team.keepAsPersonal,
  send,
  'user.enable': change.enable,
  'user.disable': change.disable,
  openResource,
  editActivatedCopy,
  showDiff,
  findResource,
  'hats.apply': hats.applyHat,
  'hats.switch': hats.switchHat,
  'hats.takeOff': hats.takeOffHat,
  'hats.createWorkspace': hats.createWorkspaceHat,
  'hats.createUser': hats.createUserHat,
  'hats.delete': hats.deleteHat,
  'hats.open': hats.openHat,
  'hats.addResource': hats.addToHat,
  'hats.removeResource': hats.removeFromHat,
  'hats.import': hats.importHats,
  'knowledge.open': looking.open,
  'knowledge.search': search,
  'knowledge.trace': looking.trace,
  'knowledge.nextTask': looking.nextTask,
  'knowledge.copyContext': context.copyContext,
  'knowledge.sendContextToChat': context.sendContextToChat,
  'knowledge.check': checking.check,
  'knowledge.updateBaseline': checking.updateBaseline,
  'knowledge.coverage': coverage,
  'knowledge.recordLinks': checking.recordLinks,
  'knowledge.init': writing.init,
  'knowledge.new': newArtifact,
  'knowledge.setStatus': writing.setStatus,
  'knowledge.log': writing.log,
  'knowledge.promote': writing.promote,
  'knowledge.archive': writing.archive,
  'knowledge.sendToCatalog': sendNote,
  'link.copy': links.copy('relative'),
  'link.copyAbsolute': links.copy('absolute'),
  'link.copyPortable': links.copy('portable'),
  'link.sendToChat': links.sendToChat,
  'link.sendToTerminal': links.sendToTerminal,
  'link.goTo': links.goTo,
  addCatalogDirectory: setup.addCatalogDirectory,
  addRemoteCatalog: remote.addRemoteCatalog,
  allowSource: remote.allowSource,
  signIn: remote.signIn,
  clearCache: storage.clearCache,
  pruneStorage: storage.pruneStorage,
  writeIndex,
  lintCatalog,
  newResource,
  removeCatalog: setup.removeCatalog,
  registerRuntime: setup.registerRuntime,
  'dev.createTemplateCatalog': setup.createTemplateCatalog,
  'dev.configureSettings': setup.configureSettings,
  refresh: options.refresh,
  filterCatalog: options.filterCatalog,
  groupResources: options.groupResources,
  selectRepository: options.selectRepository,
  openSettings: options.openSettings,
  openPolicy,
  diagnostics: options.diagnostics,
  showProblem: options.showProblem,
};

export type CommandName = keyof typeof commands;

export function registerCommands(host: Host): vscode.Disposable {
  const register = ([name, handler]: [string, Handler]): vscode.Disposable =>
    vscode.commands.registerCommand(commandId(name as CommandName), async (...args: unknown[]) => {
      try {
        return await handler(
          { ...host, startedIn: host.model.folders.selected?.uri.fsPath },
          ...args,
        );
      } catch (error) {
        const problems = [host.model.asProblem(error)];
        host.notifier.tell(problems);
        return { applied: false, problems } satisfies Result;
      }
    });
  return vscode.Disposable.from(...Object.entries(commands).map(register));
}

import { posix } from 'node:path';
import * as vscode from 'vscode';
import { errorOf, problemOf, type Problem } from '../../../../api/problems';
import { isEdited, isPersonal } from '../../../../api/resources';
import { scopeIn, type Scope } from '../../../../api/scopes';
import {
  canSendTo,
  describeOmitted,
  describeSendResult,
  isBranchName,
  isBranchProblem,
  omissionReasons,
  sendCancelled,
  sendConfirmation,
  type FileChoice,
  type SendOptions,
  type SendPreview,
  type SendProposal,
  type SendResult,
} from '../../../../api/sending';
import { escapeLine, isPortableName, slugOf } from '../../../../api/text';
import type { Repository } from '../../../../api/workspace';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { escapeUiText } from '../../display/escapeUiText';
import { askAboutDiff } from '../../display/reviewPrompts';
import { capabilities } from '../../knowledge/artifactCapabilities';
import { chooseArtifact } from '../knowledge/artifactPicker';
import { catalogItem } from '../quickPicks';
import { openChanges } from '../resources/diffCommands';
import { chooseResources } from '../resources/resourcePicker';
import { notApplied } from '../runInEditor';

interface SendCandidate {
  name: string;
  /** The catalog that it came from. */
  catalog?: string;
  propose: (options: SendOptions) => Promise<SendProposal>;
}

interface FileRow extends vscode.QuickPickItem {
  path: string;
}

const buttons = { folder: 'Send', branch: 'Push', patch: 'Write Patch' };

export async function send(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const [resource] = await chooseResources(host, [argument], {
    fits: (each) => isPersonal(each) || isEdited(each) || each.state === 'orphaned',
    includesPersonal: true,
    placeholder: 'Choose a resource to send to a catalog',
    otherwise: 'There is no edited copy and no personal resource to send.',
  });
  if (!resource) return notApplied;
  const repository = host.model.repository(resource.scope);
  return reviewAndSend(host, repository, {
    name: resource.name,
    catalog: resource.catalog,
    propose: (options) => host.sending.propose(repository, resource.id, options),
  });
}

/** A note of the project becomes an instruction of the catalog. */
export async function sendNote(host: Host, argument?: unknown): Promise<CommandResult> {
  host.resources.assertMayChange();
  const project = await host.knowledgeModel.loadProject();
  const { repository, knowledge } = project;
  const note = await chooseArtifact(host, project, argument, {
    fits: capabilities.sendable,
    placeholder: 'Choose a note to share as an instruction',
    otherwise: 'This project has no note to send.',
  });
  if (!note) return notApplied;
  return reviewAndSend(host, repository, {
    name: slugOf(note.title),
    propose: (options) => host.sending.proposeNote(repository, knowledge, note, options),
  });
}

async function reviewAndSend(
  host: Host,
  repository: Repository,
  candidate: SendCandidate,
): Promise<CommandResult> {
  const { notifier } = host;
  const options = await chooseCatalog(host, scopeIn(repository), candidate.catalog);
  const proposal =
    options && (await propose(candidate, { ...options, chooseFiles, allowsSecrets }));
  if (!proposal) return notApplied;

  const changes = proposal.edits.map(({ path, before, after }) => ({ file: path, before, after }));
  const title = await openChanges(host, changes, proposal.summary, 'Catalog ↔ Yours');
  const question = `${sendConfirmation(proposal)} ${describeOmitted(proposal.leftOut, 3)}`.trim();
  const button = buttons[proposal.way];
  if ((await askAboutDiff(title, question, [button])) !== button) return notApplied;
  const sent = await deliver(host, repository, proposal);
  if (!sent) return notApplied;
  notifier.notify(sent.problems);
  if (sent.applied) notifier.runInBackground(report(proposal, sent));
  return sent;
}

/** The diff is not shown again for another branch, since the commit is the same. */
async function deliver(
  host: Host,
  repository: Repository,
  proposal: SendProposal,
): Promise<SendResult | undefined> {
  try {
    return await host.sending.send(repository, proposal).finally(() => host.model.refresh());
  } catch (error) {
    const { code, message } = problemOf(error);
    if (!isBranchProblem(code)) throw error;
    const retry = 'Use Another Branch Name';
    const options = { modal: true, detail: escapeLine(message) };
    if ((await vscode.window.showErrorMessage('Nothing was pushed.', options, retry)) !== retry)
      return undefined;
    const branch = await vscode.window.showInputBox({
      title: 'Send to Catalog',
      prompt: 'The name of the new branch.',
      value: proposal.branch ?? slugOf(proposal.resource.name),
      ignoreFocusOut: true,
      validateInput: (text) =>
        isBranchName(text) ? undefined : 'This is not a valid branch name.',
    });
    return branch === undefined ? undefined : deliver(host, repository, { ...proposal, branch });
  }
}

async function chooseFiles({ edits, leftOut, required }: SendPreview): Promise<FileChoice> {
  const row = (path: string, description: string, picked: boolean): FileRow => {
    return { path, picked, description, label: escapeUiText(path) };
  };
  const rows = [
    ...edits
      .filter(({ path }) => path !== required)
      .map(({ path, before, after }) =>
        row(path, before ? (after ? 'changed' : 'deleted') : 'new', true),
      ),
    ...leftOut.map(({ path, reason }) => row(path, omissionReasons[reason], false)),
  ];
  const ticked = await vscode.window.showQuickPick(rows, {
    title: 'Send to Catalog',
    placeHolder: `Select the files to send${required ? ` with ${escapeLine(posix.basename(required))}` : ''}. You see the diff next`,
    canPickMany: true,
    ignoreFocusOut: true,
  });
  if (!ticked || (ticked.length === 0 && !required)) throw errorOf(sendCancelled);
  const pathsOf = (some: FileRow[]): string[] => some.map(({ path }) => path);
  return {
    include: pathsOf(ticked.filter(({ picked }) => !picked)),
    exclude: pathsOf(rows.filter((each) => each.picked && !ticked.includes(each))),
  };
}

async function chooseCatalog(
  host: Host,
  scope: Scope,
  origin?: string,
): Promise<SendOptions | undefined> {
  const targets = (await host.model.snapshot(scope)).catalogs.filter(canSendTo);
  if (targets.length < 2 || targets.some(({ name }) => name === origin))
    return { to: targets.length === 1 ? targets[0]?.name : undefined };
  const items = targets.map((each) => catalogItem(each, { to: each.name }));
  const placeHolder = 'Choose the catalog to send it to';
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.value;
}

async function propose(
  candidate: SendCandidate,
  options: SendOptions,
): Promise<SendProposal | undefined> {
  try {
    return await candidate.propose(options);
  } catch (error) {
    const { code, message } = problemOf(error);
    if (code === 'cancelled' || code === 'secret-found') return undefined;
    if (code !== 'name-taken') throw error;
    const taken = options.name ?? candidate.name;
    const name = await vscode.window.showInputBox({
      title: 'Send to Catalog',
      prompt: escapeUiText(
        `${message} Leave the name as it is to see what replacing would change.`,
      ),
      value: taken,
      validateInput: (text) =>
        isPortableName(text) ? undefined : 'This is not a valid file name.',
    });
    if (name === undefined) return undefined;
    return propose(candidate, { ...options, name, replaces: name === taken });
  }
}

async function allowsSecrets(secrets: Problem[]): Promise<boolean> {
  const lines = secrets.slice(0, 5).map(({ message }) => escapeLine(message));
  const options = { modal: true, detail: lines.join('\n\n') };
  const stop = { title: 'Stop', isCloseAffordance: true };
  const insist = { title: 'It Is No Secret' };
  const question = 'This seems to contain a secret.';
  return (await vscode.window.showErrorMessage(question, options, stop, insist)) === insist;
}

async function report(proposal: SendProposal, sent: SendResult): Promise<void> {
  const { pullRequestUrl, changes } = sent;
  if (proposal.way === 'patch' && changes[0])
    await vscode.window.showTextDocument(vscode.Uri.file(changes[0].file));
  const [open, copy] = ['Open Pull Request', 'Copy Address'];
  const answer = await vscode.window.showInformationMessage(
    escapeUiText(describeSendResult(proposal, sent)),
    ...(pullRequestUrl ? [open, copy] : []),
  );
  if (answer === open) await vscode.env.openExternal(vscode.Uri.parse(pullRequestUrl ?? ''));
  if (answer === copy) await vscode.env.clipboard.writeText(pullRequestUrl ?? '');
}

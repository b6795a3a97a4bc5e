import * as vscode from 'vscode';
import {
  addMissingScheme,
  asText,
  ContextShareError,
  escapeLine,
  isAwaitingTrust,
  isRecord,
  isRemote,
  isStarterSource,
  parseAddress,
  problem,
  problemOf,
  type Catalog,
  type RemoteSource,
} from '../../../../api/index';
import type { Host } from '../../commandHost';
import type { CommandResult } from '../../commandTypes';
import { escapeUiText } from '../../display/escapeUiText';
import { gitHubScopes, isOnGitHub, tokenKey } from '../../editorNetwork';
import { notApplied } from '../runInEditor';
import { refresh } from '../viewCommands';
import { addCatalog, addCatalogDirectory } from './setupCommands';

type Remote = Catalog & RemoteSource;

export async function addRemoteCatalog(
  host: Host,
  given?: unknown,
  named?: unknown,
): Promise<CommandResult> {
  host.resources.assertMayChange();
  if (asText(given)) return addCatalogDirectory(host, given, named);
  const title = 'Add Remote Catalog';
  const typed = await vscode.window.showInputBox({
    title,
    prompt:
      'A git repository, with #branch:folder if you like, the https:// address of a catalog, or builtin:starter.',
    placeHolder: 'github:owner/repo',
    ignoreFocusOut: true,
    validateInput: (text) =>
      text.trim() ? validateSource(host, addMissingScheme(text.trim())) : undefined,
  });
  const source = addMissingScheme(typed?.trim() ?? '');
  if (!source) return notApplied;
  if (isStarterSource(source)) return addCatalog(host, source);
  const value = parseAddress(source).name;
  const label = await vscode.window.showInputBox({
    title,
    prompt: 'Its name.',
    value,
    ignoreFocusOut: true,
  });
  if (label === undefined) return notApplied;
  const own = label === value ? '' : label;
  try {
    return await addCatalog(host, source, own);
  } catch (error) {
    const { code, message } = problemOf(error);
    if (code !== 'source-not-found') throw error;
    // A host hides what is private, and signing in takes a catalog that is listed.
    const answer = await vscode.window.showWarningMessage(
      'The catalog was not found. If it is private, add it and then sign in.',
      { modal: true, detail: escapeLine(message) },
      'Add Anyway',
    );
    return answer ? addCatalog(host, source, own, false) : notApplied;
  }
}

/** By the source that a notification has named, or else by asking. */
export async function allowSource(host: Host, given?: unknown): Promise<void> {
  host.resources.assertMayChange();
  const catalog = await chooseRemote(
    host,
    given,
    isAwaitingTrust,
    'Choose a catalog that may be contacted',
    'No catalog is waiting for your agreement.',
  );
  if (!catalog) return;
  host.catalogs.agreeTo(catalog.address);
  await host.model.refresh();
}

/** For a command that needs the lock's catalogs. False if the user cancels. */
export async function askToAllowSources(host: Host): Promise<boolean> {
  const { catalogs, lock } = await host.model.snapshot();
  const waiting = catalogs
    .filter(isRemote)
    .filter((each) => isAwaitingTrust(each) && Object.hasOwn(lock.lock.catalogs, each.name));
  if (waiting.length === 0) return true;
  const detail = waiting.map(({ source }) => escapeLine(source)).join('\n');
  const answer = await vscode.window.showWarningMessage(
    'Contact the catalogs that this workspace names?',
    { modal: true, detail },
    'Allow',
  );
  if (answer) for (const { address } of waiting) host.catalogs.agreeTo(address);
  return answer !== undefined;
}

export async function signIn(host: Host, given?: unknown): Promise<void> {
  const fits = ({ address }: Remote): boolean => address.url.startsWith('https:');
  const catalog = await chooseRemote(
    host,
    given,
    fits,
    'Choose a catalog to sign in to',
    'No catalog is reached over HTTPS.',
  );
  if (!catalog) return;
  const origin = new URL(catalog.address.url);
  const isSignedIn = isOnGitHub(origin, catalog.address.type)
    ? await signInToGitHub(host, origin)
    : await askForToken(host, origin);
  if (isSignedIn) await refresh(host);
}

function validateSource({ setup, model }: Host, source: string): string | undefined {
  try {
    if (!isStarterSource(source)) parseAddress(source);
    setup.assertAllowed(model.repository(), source);
    return undefined;
  } catch (error) {
    return escapeUiText(problemOf(error).message);
  }
}

async function chooseRemote(
  { model, notifier }: Host,
  given: unknown,
  fits: (catalog: Remote) => boolean,
  placeHolder: string,
  otherwise: string,
): Promise<Remote | undefined> {
  const fitting = (await model.snapshot()).catalogs
    .filter(isRemote)
    .filter((each) => !each.refusal && fits(each));
  const named = fitting.find(({ name, source }) =>
    isRecord(given) ? given.catalog === name : given === source,
  );
  if (named) return named;
  if (fitting.length === 0)
    return void notifier.notify([problem('info', 'nothing-fits', otherwise)]);
  const items = fitting.map((catalog) => ({
    catalog,
    label: escapeUiText(catalog.label),
    description: escapeUiText(catalog.source),
  }));
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.catalog;
}

async function signInToGitHub(host: Host, origin: URL): Promise<boolean> {
  const account = { label: 'Use my GitHub account', description: "through the editor's sign-in" };
  const picked = await vscode.window.showQuickPick([account, { label: 'Enter a token' }], {
    placeHolder: 'Sign in to github.com',
  });
  if (picked !== account) return picked !== undefined && askForToken(host, origin);
  try {
    await vscode.authentication.getSession('github', gitHubScopes, { createIfNone: true });
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw new ContextShareError(
      'not-signed-in',
      `You were not signed in to GitHub (${cause}). Try again, or enter a token.`,
      {},
      error,
    );
  }
  await host.context.secrets.delete(tokenKey(origin));
  return true;
}

async function askForToken({ context: { secrets } }: Host, origin: URL): Promise<boolean> {
  const token = await vscode.window.showInputBox({
    title: escapeUiText(`Token for ${origin.host}`),
    prompt:
      "It is kept in the editor's secret storage, and sent only to this host. Leave it empty to forget the present one.",
    password: true,
    ignoreFocusOut: true,
  });
  if (token === undefined) return false;
  await (token.trim()
    ? secrets.store(tokenKey(origin), token.trim())
    : secrets.delete(tokenKey(origin)));
  return true;
}

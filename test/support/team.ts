import assert from 'node:assert/strict';
import fs from 'node:fs';
import https from 'node:https';
import path from 'node:path';
import { testCertificate } from './certificate';
import { writeTree } from './folders';
import { createGitCatalog, gitEnvironment } from './gitServer';
import { startWebServer } from './webServer';
import { all, lockFile, reviewer, Workspace } from './workspace';

/** Ten lines, `line 1` to `line 10`, with those of `changes` in their place. */
export function lines(changes = {}) {
  return Array.from(
    { length: 10 },
    (_, index) => `${changes[index + 1] ?? `line ${index + 1}`}\n`,
  ).join('');
}

/** A workspace whose catalog `team` is a folder. `publish` changes the catalog. */
export async function withFolder(catalog, files = {}) {
  const workspace = new Workspace({ catalog, files });
  return { workspace, publish: async (changes) => workspace.writeCatalog(changes) };
}

/** The same with a git repository. */
export async function withGit(catalog, files = {}) {
  const origin = createGitCatalog(catalog);
  const workspace = await connectedTo(origin.source, files);
  return { workspace, origin, publish: async (changes) => origin.commit(changes) };
}

/** The same with a web server that has our own index. */
export async function withWeb(catalog, files = {}) {
  const server = await startWebServer();
  const folder = path.join(server.folder, 'team');
  const owner = new Workspace();
  const publish = async (changes) => {
    writeTree(folder, changes);
    const { applied } = await owner.services.catalogs.writeIndex(
      owner.repository,
      folder,
      reviewer(),
    );
    assert.ok(applied);
  };
  await publish(catalog);
  return { workspace: await connectedTo(server.url('team/'), files), server, folder, publish };
}

export async function connectedTo(source, files = {}) {
  const settings = { catalogDirectory: { [source]: 'team' } };
  const workspace = new Workspace({ catalogs: {}, files, settings });
  const { cert } = await testCertificate();
  Object.assign(workspace.environment.network, {
    variables: await gitEnvironment(),
    agentFor: async () => new https.Agent({ ca: cert }),
  });
  return workspace;
}

/** Activates everything in the result of `withFolder`, `withGit` or `withWeb`. */
export async function inUse(setup) {
  const scene = await setup;
  const { applied, problems } = await scene.workspace.activate(all);
  assert.ok(applied, JSON.stringify(problems));
  return scene;
}

/** Another person's checkout beside the same catalogs, with a storage of its own and only the lock. */
export function teammateOf(workspace) {
  const other = new Workspace({ catalogs: {}, settings: workspace.settings });
  other.folder = fs.mkdtempSync(path.join(workspace.base, 'clone'));
  other.environment.network = { ...workspace.environment.network };
  other.write({ [lockFile]: workspace.read(lockFile) });
  other.restart();
  return other;
}

import assert from 'node:assert/strict';
import https from 'node:https';
import { testCertificate } from '../../support/certificate';
import { gitEnvironment, startGitServer } from '../../support/gitServer';
import { markdown } from '../../support/samples';
import { startWebServer } from '../../support/webServer';
import { reviewer, Workspace } from '../../support/workspace';

export const reviewPath = 'prompts/review.prompt.md';
export const reviewId = `team:${reviewPath}`;
export const prompt = (body = 'original') => markdown('description: Reviews', `${body}\n`);
export const onePrompt = { [reviewPath]: prompt() };

const servers = [];

/** Has a server closed by `closeServers`. */
export async function closedLater(starting) {
  servers.push(await starting);
  return servers.at(-1);
}

export function closeServers() {
  return Promise.all(servers.splice(0).map((server) => server.close()));
}

export const webServer = (tree) => closedLater(startWebServer(tree));
export const gitServer = () => closedLater(startGitServer());

/** A workspace whose catalog `team` is remote, and that trusts the test certificate. */
export async function workspaceOn(source, { network, gitConfig, ...setup } = {}) {
  const workspace = new Workspace({ catalogs: {}, ...setup });
  const agent = new https.Agent({ ca: (await testCertificate()).cert });
  const own = workspace.environment.network;
  Object.assign(own, {
    agentFor: async () => agent,
    variables: await gitEnvironment(gitConfig),
    ...network,
    timeouts: { ...own.timeouts, ...network?.timeouts },
  });
  workspace.settings.catalogDirectory = {
    [source]: 'team',
    ...workspace.settings.catalogDirectory,
  };
  return workspace;
}

export function writeIndex(folder) {
  const { services, repository } = new Workspace();
  return services.catalogs.writeIndex(repository, folder, reviewer());
}

/** A server with a catalog and our own index. `publish` changes both. */
export async function indexedServer(tree = onePrompt) {
  const server = await webServer();
  server.publish = async (changes) => {
    server.write(changes);
    await writeIndex(server.folder);
  };
  await server.publish(tree);
  return server;
}

export async function refresh(workspace) {
  await workspace.services.catalogs.refresh(workspace.repository);
  return workspace.scan();
}

export const pathsOf = ({ resources }) => resources.map(({ path }) => path).sort();

/** The requests since the last call, as `200 /index.json`. */
export const takeRequests = (server) =>
  server.requests.splice(0).map(({ status, path }) => `${status} ${path}`);

export const answering =
  (status, headers = {}, body = '') =>
  (_request, response) =>
    response.writeHead(status, headers).end(body);

export const redirectingTo = (other) => (request, response) =>
  response.writeHead(302, { location: other.url(request.url) }).end();

/** Holds every request until `release`. `reached` resolves with the first. */
export function stall(server) {
  const held = {};
  const released = new Promise((resolve) => (held.release = () => resolve(false)));
  held.reached = new Promise((resolve) => {
    server.intercept = (_request, response) => {
      resolve({ hungUp: new Promise((closed) => response.once('close', closed)) });
      return released;
    };
  });
  return held;
}

/** Of the first catalog. The cause must be among the problems that a host shows. */
export function assertFailure({ catalogs: [catalog], problems }, status, code, words = /./) {
  const { failure } = catalog;
  assert.deepEqual([catalog.status, failure?.code], [status, code], failure?.message);
  assert.match(failure.message, words);
  assert.ok(problems.some(({ message }) => message === failure.message));
}

export function assertOk({ catalogs, problems }) {
  assert.deepEqual([catalogs[0].status, problems], ['ok', []]);
}

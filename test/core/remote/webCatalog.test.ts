import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { tempFolder } from '../../support/folders';
import { everyKind, hookJson, json, markdown, png, promptFile } from '../../support/samples';
import {
  activated,
  all,
  assertExecutable,
  assertRefused,
  codesOf,
  lockFile,
} from '../../support/workspace';
import {
  answering,
  assertFailure,
  assertOk,
  closeServers,
  indexedServer,
  onePrompt,
  pathsOf,
  prompt,
  refresh,
  reviewId,
  reviewPath,
  takeRequests,
  webServer,
  workspaceOn,
  writeIndex,
} from './scene';

const indexIn = (folder) => fs.readFileSync(path.join(folder, 'index.json'), 'utf8');

function editIndex(server, change) {
  const index = JSON.parse(indexIn(server.folder));
  change(index);
  server.write({ 'index.json': json(index) });
}

describe('a web catalog with a plain list', () => {
  afterEach(closeServers);

  const shapes = {
    'an array': (entries) => entries,
    '"index.json"': (entries) => ({ 'index.json': entries }),
    '"resources"': (entries) => ({ version: 1, resources: entries }),
  };
  for (const [shape, wrap] of Object.entries(shapes)) {
    it(`reads ${shape} at the root or per kind, by its folder or its own address`, async () => {
      const both = ['agents/plan.md', 'prompts/review.md'];
      const server = await webServer({
        'root/index.json': json(wrap(both)),
        'root/other name.json': json(wrap(both)),
        'kinds/agents/index.json': json(wrap(['plan.md'])),
        'kinds/prompts/index.json': json(wrap(['review.md'])),
        ...Object.fromEntries(
          both.flatMap((file) => ['root', 'kinds'].map((top) => [`${top}/${file}`, prompt()])),
        ),
      });
      for (const [place, expected] of [
        ['root', both],
        ['root/', both],
        ['root/index.json', both],
        ['root/other name.json', both],
        ['kinds/', both],
        ['kinds/prompts/', ['review.md']],
        ['kinds/prompts/index.json', ['review.md']],
      ]) {
        const workspace = await workspaceOn(server.url(place));
        const snapshot = await workspace.scan();
        assertOk(snapshot);
        assert.deepEqual(pathsOf(snapshot), expected, place);
        await workspace.activate('review');
        assert.deepEqual(workspace.content(), { [promptFile]: prompt() }, place);
      }
    });
  }

  it('finds the kinds on a host that answers 403 for what it lacks', async () => {
    const server = await webServer({ ...onePrompt, 'prompts/index.json': '["review.prompt.md"]' });
    server.intercept = (request, response, name) =>
      !name.startsWith('/prompts/') && answering(403)(request, response);
    assert.deepEqual(await (await workspaceOn(server.url())).states(), { [reviewId]: 'inactive' });
  });

  it("takes one file's address for a catalog of that file", async () => {
    const server = await webServer({ ...onePrompt, 'notes.md': 'Notes' });
    const workspace = await workspaceOn(server.url(reviewPath));
    await workspace.activate(all);
    assert.deepEqual(workspace.content(), { [promptFile]: prompt() });
    assert.deepEqual(takeRequests(server), [`200 /${reviewPath}`]);
    const other = await workspaceOn(server.url('notes.md'));
    assertFailure(
      await other.scan(),
      'error',
      'invalid-source',
      /notes\.md is not named like a resource/,
    );
  });

  it('encodes spaces and signs in a name', async () => {
    const name = 'prompts/C# & 100% café.prompt.md';
    const server = await webServer({ [name]: prompt(), 'index.json': json([name]) });
    const workspace = await workspaceOn(server.url());
    assert.deepEqual(await workspace.states(), { [`team:${name}`]: 'inactive' });
    const encoded = '/prompts/C%23%20%26%20100%25%20caf%C3%A9.prompt.md';
    assert.equal(server.requests[1].rawUrl, encoded);
  });

  it('refuses absolute and climbing entries one by one, and requests none of them', async () => {
    const other = await webServer(onePrompt);
    const bad = [
      other.url(reviewPath),
      other.url(reviewPath).replace('https:', ''),
      '/outside.prompt.md',
      'C:\\outside.prompt.md',
      '../outside.prompt.md',
      'prompts\\..\\..\\outside.prompt.md',
      '%2e%2e/outside.prompt.md',
      '.git/a.prompt.md',
    ];
    const server = await webServer({
      'outside.prompt.md': prompt(),
      [`kit/${reviewPath}`]: prompt(),
      'kit/index.json': json([...bad, reviewPath]),
    });
    const snapshot = await (await workspaceOn(server.url('kit/'))).scan();
    assert.deepEqual(pathsOf(snapshot), [reviewPath]);
    assert.deepEqual(codesOf(snapshot), Array(bad.length).fill('index-entry-refused'));
    bad.forEach((entry, at) => assert.ok(snapshot.problems[at].message.includes(`"${entry}"`)));
    assert.deepEqual(takeRequests(server), ['200 /kit/index.json', `200 /kit/${reviewPath}`]);
    assert.deepEqual(other.requests, []);
  });

  it('says which entry is not a path', async () => {
    const server = await webServer({ ...onePrompt, 'index.json': json([{}, reviewPath, {}]) });
    const snapshot = await (await workspaceOn(server.url())).scan();
    assert.deepEqual(pathsOf(snapshot), [reviewPath]);
    assert.deepEqual(
      snapshot.problems.map(
        ({ message }) => /^Entry (\d) of https.*index\.json /.exec(message)?.[1],
      ),
      ['1', '3'],
    );
  });

  it('has six requests under way at most', async () => {
    const names = Array.from({ length: 20 }, (_, number) => `p${number}.prompt.md`);
    const server = await webServer({
      ...Object.fromEntries(names.map((name) => [name, prompt(name)])),
      'index.json': json(names),
    });
    server.intercept = async (_request, _response, name) => {
      while (name !== '/index.json' && server.mostAtOnce < 6) await delay(5);
      await delay(20);
    };
    assert.equal((await (await workspaceOn(server.url())).scan()).resources.length, 20);
    assert.equal(server.mostAtOnce, 6);
  });

  it('asks on condition, and sees a file change under an unchanged list', async () => {
    const server = await webServer({ ...onePrompt, 'index.json': json([reviewPath]) });
    const workspace = await workspaceOn(server.url());
    await workspace.activate(all);
    takeRequests(server);
    assertOk(await refresh(workspace));
    assert.deepEqual(takeRequests(server), ['304 /index.json', `304 /${reviewPath}`]);
    server.write({ [reviewPath]: prompt('revised') });
    await refresh(workspace);
    assert.equal(await workspace.state('review'), 'outdated');
  });

  it('asks by date where the host gives no ETag, and reads gzip', async () => {
    const modified = 'Wed, 01 Jan 2020 00:00:00 GMT';
    const server = await webServer();
    const headers = { 'last-modified': modified, 'content-encoding': 'gzip' };
    server.intercept = (request, response) =>
      request.headers['if-modified-since'] === modified
        ? response.writeHead(304).end()
        : response
            .writeHead(200, { ...headers, date: new Date().toUTCString() })
            .end(gzipSync(prompt()));
    const workspace = await workspaceOn(server.url(reviewPath));
    await workspace.scan();
    assert.equal((await refresh(workspace)).resources[0].description, 'Reviews');
    assert.deepEqual(takeRequests(server), [`200 /${reviewPath}`, `304 /${reviewPath}`]);
  });

  it('does not take a listed file that fails for a removed one', async () => {
    const server = await webServer({ ...onePrompt, 'index.json': json([reviewPath]) });
    const workspace = await workspaceOn(server.url());
    await workspace.activate(all);
    server.write({ [reviewPath]: null });
    assertFailure(await refresh(workspace), 'stale', 'source-not-found', /review\.prompt\.md/);
    assert.equal(await workspace.state('review'), 'active');
    await workspace.services.catalogs.clearCache();
    assert.deepEqual(codesOf(await workspace.scan()), ['source-not-found']);
    assert.equal(await workspace.state('review'), 'unknown');
  });
});

describe('a web catalog with our own index', () => {
  afterEach(closeServers);

  const catalog = {
    ...everyKind,
    'skills/deploy/assets/my logo.png': png,
    'hooks/audit/README.md': markdown('name: Audit trail\ndescription: Logs sessions'),
    'hooks/guard.json': hookJson({ command: 'tools/guard.sh' }),
    'tools/guard.sh': '#!/bin/sh\necho guard\n',
    'hats/reviewer.json': json({ name: 'Reviewer', resources: [reviewPath, 'skills/deploy'] }),
  };
  const captions = ({ resources }) =>
    resources.map(({ id, kind, title, description }) => [id, kind, title, description]).sort();

  it('lists in one request, and installs what the folder itself would', async () => {
    const local = await activated({ catalog });
    const server = await indexedServer(catalog);
    const workspace = await workspaceOn(server.url());
    const snapshot = await workspace.scan();
    assertOk(snapshot);
    assert.deepEqual(captions(snapshot), captions(await local.scan()));
    const { hats, problems } = workspace.services.hats.discoverHats(snapshot);
    assert.deepEqual([hats.map(({ name }) => name), problems], [['Reviewer'], []]);
    assert.deepEqual(takeRequests(server), ['200 /index.json']);

    await workspace.activate('deploy');
    assert.deepEqual(takeRequests(server).sort(), [
      '200 /skills/deploy/SKILL.md',
      '200 /skills/deploy/assets/my logo.png',
      '200 /skills/deploy/scripts/run.sh',
    ]);
    assertExecutable(workspace.path('.github/skills/deploy/scripts/run.sh'));
    assertExecutable(workspace.path('.github/skills/deploy/SKILL.md'), false);
    await workspace.activate(all);
    assert.deepEqual(workspace.content(), local.content());
    assert.deepEqual(await workspace.states(), await local.states());
    assert.deepEqual(captions(await workspace.scan()), captions(snapshot));
    assert.deepEqual(workspace.json(lockFile).catalogs, { team: { source: server.url() } });
  });

  it('answers 304 while nothing changes, and shows on Refresh what has', async () => {
    const server = await indexedServer({ ...onePrompt, 'old.prompt.md': prompt('old') });
    const workspace = await workspaceOn(server.url());
    await workspace.activate(all);
    takeRequests(server);
    assertOk(await refresh(workspace));
    assert.deepEqual(takeRequests(server), ['304 /index.json']);

    await server.publish({
      [reviewPath]: prompt('revised'),
      'old.prompt.md': null,
      'new.prompt.md': prompt('new'),
    });
    await refresh(workspace);
    assert.deepEqual(await workspace.states(), {
      [reviewId]: 'outdated',
      'team:old.prompt.md': 'orphaned',
      'team:new.prompt.md': 'inactive',
    });
    assert.deepEqual(takeRequests(server), ['200 /index.json', `200 /${reviewPath}`]);
  });

  it('installs nothing that differs from its hash, and does not cache it', async () => {
    const server = await indexedServer();
    server.write({ [reviewPath]: prompt('changed') });
    const workspace = await workspaceOn(server.url());
    const refusal = await assertRefused(workspace, () => workspace.activate(all), 'hash-mismatch');
    assert.match(refusal.message, /review\.prompt\.md does not match .* "contextshare index"/);
    server.write(onePrompt);
    await workspace.activate(all);
    assert.equal(workspace.read(promptFile), prompt());
  });

  it('asks for the index again when the content is newer than the cached one', async () => {
    const server = await indexedServer();
    const workspace = await workspaceOn(server.url());
    await workspace.scan();
    await server.publish({ [reviewPath]: prompt('revised') });
    await workspace.activate('review');
    assert.equal(workspace.read(promptFile), prompt('revised'));
  });

  it('is stale while the new version of an active file fails its hash', async () => {
    const server = await indexedServer();
    const workspace = await workspaceOn(server.url());
    await workspace.activate(all);
    await server.publish({ [reviewPath]: prompt('revised') });
    server.write({ [reviewPath]: prompt('changed') });
    assertFailure(await refresh(workspace), 'stale', 'hash-mismatch');
    assert.equal(await workspace.state('review'), 'unknown');
  });

  for (const [fault, spoil, words] of [
    ['a bad hash', (entry) => (entry.files[0].hash = 'md5:0'), /files\.0\.hash/],
    [
      'a climbing file',
      (entry) => entry.files.push({ ...entry.files[0], path: '../x' }),
      /points outside/,
    ],
    ['no path', (entry) => Object.assign(entry, { path: undefined, tags: 'a' }), /tags/],
  ]) {
    it(`leaves out an entry with ${fault}, which orphans nothing`, async () => {
      const server = await indexedServer({ ...onePrompt, 'z.prompt.md': prompt('z') });
      const workspace = await workspaceOn(server.url());
      await workspace.activate('review');
      editIndex(server, ({ resources }) => spoil(resources[0]));
      const snapshot = await refresh(workspace);
      assert.deepEqual(codesOf(snapshot), ['index-entry-refused']);
      assert.match(snapshot.problems[0].message, /^Entry 1 of https.*index\.json /);
      assert.match(snapshot.problems[0].message, words);
      assert.deepEqual(await workspace.states(), {
        [reviewId]: 'unknown',
        'team:z.prompt.md': 'inactive',
      });
    });
  }

  it('reads null as absent, in an index saved as UTF-16', async () => {
    const server = await indexedServer();
    editIndex(server, (index) => {
      index.hats = index.resources[0].tokens = index.resources[0].files[0].executable = null;
    });
    server.write({ 'index.json': Buffer.from(`\ufeff${indexIn(server.folder)}`, 'utf16le') });
    const snapshot = await (await workspaceOn(server.url())).scan();
    assertOk(snapshot);
    assert.equal(snapshot.resources[0].description, 'Reviews');
  });

  it('does not orphan what could not be read when the index was written', async () => {
    const server = await indexedServer(everyKind);
    const workspace = await workspaceOn(server.url());
    await workspace.activate('build');
    await server.publish({ 'tasks/build.task.json': '{ broken' });
    assert.deepEqual(codesOf(await refresh(workspace)), ['not-indexed']);
    assert.equal(await workspace.state('build'), 'unknown');
  });

  it('offers a skill without its broken link, as the folder does', async () => {
    const skill = { 'skills/deploy/SKILL.md': everyKind['skills/deploy/SKILL.md'] };
    const server = await indexedServer({ ...skill, 'skills/deploy/gone': { link: 'nothing' } });
    const snapshot = await (await workspaceOn(server.url())).scan();
    assert.deepEqual(pathsOf(snapshot), ['skills/deploy']);
    assert.ok(codesOf(snapshot).includes('incomplete-resource'));
  });

  it('serves a folder that is itself a skill, without the index as a part of it', async () => {
    const text = everyKind['skills/deploy/SKILL.md'];
    const server = await webServer({ 'deploy/SKILL.md': text });
    const folder = path.join(server.folder, 'deploy');
    await writeIndex(folder);
    assert.deepEqual((await writeIndex(folder)).plan.changes.length, 0);
    fs.renameSync(folder, path.join(server.folder, 'v2'));
    const workspace = await workspaceOn(server.url('v2/'));
    await workspace.activate(all);
    assert.deepEqual(workspace.content(), { '.github/skills/deploy/SKILL.md': text });
  });

  for (const [index, code, words] of [
    ['{ "indexVersion": 2 }', 'index-too-new', /version 2.*Update ContextShare/],
    ['{ "indexVersion": 1, "resources": {} }', 'invalid-index', /wrong value at "resources"/],
    ['{ "name": "other" }', 'invalid-index', /not a catalog's index/],
    ['', 'invalid-index', /not a catalog's index/],
    ['["a.prompt.md"', 'invalid-json', /index\.json is not valid JSON.*line 1/],
  ]) {
    it(`refuses the index ${index || 'that is empty'}`, async () => {
      const server = await webServer({ 'index.json': index });
      assertFailure(await (await workspaceOn(server.url())).scan(), 'error', code, words);
    });
  }
});

describe('writing an index', () => {
  it('gives the documented format, whatever the line ends', async () => {
    const hat = json({ name: 'Reviewer', resources: [reviewPath] });
    for (const lineEnd of ['\n', '\r\n']) {
      const folder = tempFolder({
        [reviewPath]: prompt().replaceAll('\n', lineEnd),
        'hats/reviewer.json': hat.replaceAll('\n', lineEnd),
      });
      await writeIndex(folder);
      const hash = 'sha256:0ff9b35a08eec5c6b4d85a34a53bcedd1d768a8f0fefac6f93b5a5d7be8239f8';
      assert.deepEqual(JSON.parse(indexIn(folder)), {
        indexVersion: 1,
        resources: [
          {
            ...{ path: reviewPath, kind: 'prompt', name: 'review', title: 'Review' },
            ...{ description: 'Reviews', tokens: 10, files: [{ path: reviewPath, hash }] },
          },
        ],
        hats: [{ path: 'hats/reviewer.json', text: hat }],
      });
    }
  });

  it("replaces a plain list or a damaged index of ours, and nobody else's file", async () => {
    for (const present of [
      '["a.md"]',
      '{ "indexVersion": 1 }',
      '{ "indexVersion": 1,\n<<<<<<< HEAD\n',
    ]) {
      const folder = tempFolder({ ...onePrompt, 'index.json': present });
      await writeIndex(folder);
      assert.equal(JSON.parse(indexIn(folder)).resources[0].path, reviewPath);
    }
    for (const [present, code] of [
      ['{ "site": 1 }', 'destination-taken'],
      ['{ "site', 'destination-taken'],
      ['{ "indexVersion": 2 }', 'index-too-new'],
    ]) {
      const folder = tempFolder({ ...onePrompt, 'index.json': present });
      assert.deepEqual(codesOf(await writeIndex(folder)), [code]);
      assert.equal(indexIn(folder), present);
    }
  });
});

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { testCertificate } from '../support/certificate';
import { tempFolder } from '../support/folders';
import { runCli } from '../support/processes';
import { hookJson, json, markdown, mcpJson } from '../support/samples';
import { startWebServer } from '../support/webServer';
import { Workspace } from '../support/workspace';

const MiB = 2 ** 20;
const good = { 'good.prompt.md': 'Good' };
const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const fill = (unit, bytes) => unit.repeat(Math.floor(bytes / Buffer.byteLength(unit)));

/** A run that hangs is killed after 50 s, and one that exhausts its heap prints nothing. */
async function runSmall(workspace, words, variables = {}) {
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=256', ...variables };
  const { code, stdout, stderr } = await runCli(workspace, ['--json', ...words], {
    env,
    built: true,
  });
  assert.ok(stdout, `It ended with ${code}: ${stderr}`);
  return { code, ...JSON.parse(stdout) };
}

function assertProblem({ problems }, code, words) {
  const messages = problems.filter((each) => each.code === code).map(({ message }) => message);
  assert.ok(
    messages.some((message) => words.test(message)),
    `No ${code} matches ${words} among ${JSON.stringify(problems).slice(0, 3_000)}`,
  );
}

/** Nine to the twelfth copies of `seed`. */
const aliasBomb = (seed) =>
  markdown(
    [
      `k0: &k0 ${seed}`,
      ...numbered(12, (level) => `k${level + 1}: &k${level + 1} [${`*k${level},`.repeat(9)}]`),
    ].join('\n'),
  );

describe('With a heap of 256 MB, the command line', () => {
  describe('on a catalog with every fault at once', () => {
    const deep = `${'d/'.repeat(33)}deep.prompt.md`;
    const refusals = [
      ['a file of 1 GiB', 'limit', /huge\.prompt\.md is over the limit of 10 MiB/],
      ['long front matter', 'limit', /wordy\.prompt\.md .* limit of 64 KiB/],
      ['a heavy skill', 'limit', /heavy.SKILL\.md is over the limit of 100 MiB/],
      ['a skill of many files', 'limit', /crowded.SKILL\.md is over the limit of 2,000 files/],
      ['deep folders', 'limit', /d is nested deeper than the limit of 32 folders/],
      ['deep JSON', 'invalid-json', /nested\.mcp\.json .* limit of 128 levels/],
      ['a large file of servers', 'limit', /large\.mcp\.json is over the limit of 1 MiB/],
      ['JSON of many values', 'invalid-json', /wide\.mcp\.json .* limit of 50,000 keys and values/],
      ['an alias bomb', 'limit', /bomb\.prompt\.md .* aliases expand past the limit/],
      ['an alias bomb of empty lists', 'limit', /hollow\.prompt\.md .* aliases expand past/],
      ['a link to the folder above', 'link-loop', /up is a circular link/],
      ['links to each other', 'link-loop', /ping is a circular link/],
    ];
    let workspace, listing;

    before(async () => {
      const parts = numbered(11, (index) => `heavy/${index}.bin`);
      const empty = [...parts, ...numbered(2_000, (index) => `crowded/${index}`)];
      workspace = new Workspace({
        catalog: {
          ...good,
          ...Object.fromEntries(empty.map((file) => [file, ''])),
          'heavy/SKILL.md': '',
          'crowded/SKILL.md': '',
          'huge.prompt.md': '',
          'wordy.prompt.md': markdown(`description: ${'x'.repeat(65_536)}`),
          [deep]: '',
          'nested.mcp.json': '['.repeat(500_000),
          'large.mcp.json': `[${fill('{},', 9 * MiB)}]`,
          'wide.mcp.json': `[${fill('{},', MiB - 2)}]`,
          'bomb.prompt.md': aliasBomb('lol'),
          'hollow.prompt.md': aliasBomb('[]'),
          'loops/up': { link: '..' },
          'loops/ping': { link: 'pong' },
          'loops/pong': { link: 'ping' },
        },
      });
      const grow = (file, bytes) => fs.truncateSync(path.join(workspace.base, 'team', file), bytes);
      grow('huge.prompt.md', 1_024 * MiB);
      for (const part of parts) grow(part, 10 * MiB);
      listing = await runSmall(workspace, ['list']);
    });

    for (const [fault, code, words] of refusals)
      it(`refuses ${fault} by name`, () => assertProblem(listing, code, words));

    it('lists and activates the rest', async () => {
      assert.deepEqual(
        listing.resources.map(({ name }) => name),
        ['good'],
      );
      await runSmall(workspace, ['activate', '--all']);
      assert.deepEqual(workspace.content(), { '.github/prompts/good.prompt.md': 'Good' });
    });
  });

  it('refuses an index that is too large, too long or too wide, and loads the other catalog', async () => {
    const server = await startWebServer({
      'large/index.json': '',
      'long/index.json': JSON.stringify(numbered(100_001, (index) => `${index}.prompt.md`)),
      'wide/index.json': `[${fill('{},', 10 * MiB - 2)}]`,
    });
    fs.truncateSync(path.join(server.folder, 'large/index.json'), 10 * MiB + 1);
    const workspace = new Workspace({ catalog: good });
    for (const name of ['large', 'long', 'wide'])
      workspace.settings.catalogDirectory[server.url(`${name}/`)] = '';
    const authority = tempFolder({ 'ca.pem': (await testCertificate()).cert });
    const listing = await runSmall(workspace, ['list'], {
      NODE_EXTRA_CA_CERTS: path.join(authority, 'ca.pem'),
      NO_PROXY: '*',
      no_proxy: '*',
    }).finally(() => server.close());
    assertProblem(listing, 'limit', /large\/index\.json is over the limit of 10 MiB/);
    assertProblem(listing, 'limit', /long\/index\.json lists more than the limit of 100,000/);
    assertProblem(listing, 'invalid-json', /wide\/index\.json .* limit of 500,000 keys/);
    assert.deepEqual(
      listing.resources.map(({ name }) => name),
      ['good'],
    );
  });

  describe('given a pathological glob', () => {
    // Short enough for the path limit of Windows.
    const name = 'a'.repeat(120);
    const braces = `{${numbered(100, (index) => index).join()}}`.repeat(3);
    const catalog = { ...good, [`${name}.prompt.md`]: 'Long' };

    it('in a hat, answers or refuses that entry, and resolves the others', async () => {
      const slow = `*a*a*a*a*a*{${numbered(50, (index) => `b${index}`).join()}}`;
      const entries = [slow, '+(a|aa)b', braces, `*${'/'.repeat(200_000)}x`];
      const hat = json({ name: 'Odd', resources: [...entries, 'g[n-p]?d.@(prompt|agent).*'] });
      const workspace = new Workspace({ catalog: { ...catalog, 'hats/odd.json': hat } });
      const listing = await runSmall(workspace, ['hat', 'list']);
      assert.deepEqual(listing.hats[0].resources, ['team:good.prompt.md']);
      assertProblem(listing, 'hat-entry-unmatched', /"\*a\*a\*a\*a\*a\*\{b0,/);
      assertProblem(listing, 'hat-entry-unmatched', /"\+\(a\|aa\)b"/);
      assertProblem(listing, 'limit', /"\{0,1,.* 256 alternatives/);
      assertProblem(listing, 'limit', /"\*\/\/\/.* limit of 1,000 characters/);
    });

    it('in applyTo, passes it on without expanding it', async () => {
      const globs = `${numbered(60, () => braces).join()},*.{js,ts}`;
      const rule = markdown(`applyTo: '${globs}'`);
      const workspace = new Workspace({ catalog: { 'odd.instructions.md': rule } });
      await runSmall(workspace, ['activate', 'odd', '--assistant', 'cursor']);
      const written = workspace.read('.cursor/rules/odd.mdc');
      assert.ok(written.includes(`globs: ${globs.replace('*.{js,ts}', '*.js,*.ts')}\n`));
    });

    it('in a policy, refuses the source that it does not match, and searches for it as text', async () => {
      const workspace = new Workspace({ catalogs: { team: catalog, [name]: good } });
      const stars = `${'*a'.repeat(60)}*b`;
      const allowedSources = [
        path.join(workspace.base, 'team'),
        path.join(workspace.base, `${'**/'.repeat(40)}${stars}`),
      ];
      workspace.writeCatalog({ 'policy.json': json({ allowedSources }) }, 'storage');
      const listing = await runSmall(workspace, ['list', `(a+)+$ ${stars} ${braces}`]);
      assert.deepEqual(listing.resources, []);
      assert.deepEqual(
        listing.catalogs.map(({ status }) => status),
        ['ok', 'error'],
      );
      assertProblem(listing, 'source-not-allowed', /a{120}/);
    });
  });

  describe('on repetitive files within the limits', () => {
    const hidden = '\u200b\u200b\u200b';
    const token = ['ghp', 'q7ZwK2mXv9LrT4nBs8HyC3dJf6GpW1kVz5Nu'].join('_');
    const server = (text) => mcpJson({ [text.slice(0, 2)]: { command: 'serve', args: [text] } });
    const catalog = {
      'flags.prompt.md': `${fill('--yolo ', 9 * MiB)}${hidden}`,
      'turns.prompt.md': `${fill('a\u202e', MiB)} ${token}`,
      'quiet.prompt.md': `# contextshare-disable a${' '.repeat(500_000)}!`,
      'keys.mcp.json': server(fill('sk-', 600_000)),
      'tokens.mcp.json': server(fill('eyJaaaaaaaa-', 900_000)),
      'open.mcp.json': server(fill('${', 300_000)),
      'hooks/slashes.json': hookJson({ command: fill('a/', 600_000) }),
      'hats/stray.json': json({ name: 'Stray', resources: numbered(10_000, (n) => `*x${n}`) }),
    };

    it('lints them, and lists a thousand findings of a kind without hiding another kind', async () => {
      const workspace = new Workspace({ catalog });
      const report = await runSmall(workspace, ['lint', '../team']);
      const count = (file, code) =>
        report.problems.filter((each) => each.file.endsWith(file) && each.code === code).length;
      assert.deepEqual(
        [
          count('flags.prompt.md', 'auto-approve'),
          count('flags.prompt.md', 'invisible-text'),
          count('turns.prompt.md', 'invisible-text'),
          count('turns.prompt.md', 'credential'),
          count('stray.json', 'hat-entry-unmatched'),
        ],
        [1_001, 1, 1_001, 1, 1_001],
      );
      assertProblem(report, 'auto-approve', /more than the limit of 1,000 findings for this rule/);
    });

    it('converts them for another assistant', async () => {
      const workspace = new Workspace({
        catalog: {
          'open.mcp.json': catalog['open.mcp.json'],
          'inputs.prompt.md': fill('${input:a:', MiB),
          'blank.prompt.md': `${fill('\n', 6 * MiB)}Text`,
        },
      });
      const words = ['activate', '--all', '--yes', '--assistant', 'claude'];
      const { applied, changes } = await runSmall(workspace, words);
      assert.deepEqual([applied, changes.length], [true, 4]);
    });
  });
});

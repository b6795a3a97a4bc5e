import assert from 'node:assert/strict';
import { findSecrets } from '../../../src/base/text/secrets';
import { everyKind, mcpFile, promptFile } from '../../support/samples';
import { activated, assertRefused } from '../../support/workspace';

// In pieces, so that no scanner takes them for real.
const random = ['q7Lm', '2Xv9', 'Rt4K', 'b8Zp', 'W3nc', 'Y6hd'].join('');
const token = ['gh', 'p_', random].join('');

/** What the user is asked about before a proposal is shown. */
async function secretsIn(workspace, name) {
  const found = [];
  await workspace.propose(name, { allowsSecrets: async (secrets) => found.push(...secrets) > 0 });
  return found;
}

describe('Values that look like secrets', () => {
  const secrets = [
    `Use ${token} here`,
    ['-----BEGIN OPENSSH', `PRIVATE KEY-----\n${random}`].join(' '),
    ['eyJ' + random, 'eyJ' + random, random].join('.'),
    `"Authorization": "Bearer ${random}"`,
    `"Authorization": "token ${random}"`,
    ['postgres://app', 'sesame@db/app'].join(':'),
    ['"DB_PASSWORD"', '"sesame"'].join(': '),
    ['"DB_PASSWORD"', '"se$am%e*7(!"'].join(': '),
    `"AWS_SECRET_ACCESS_KEY": "${random}"`,
    `"OPENAI_KEY": "${random}"`,
    `"AZURE_DEVOPS_PAT": "${random}"`,
    `"args": ["--api-key", "${random}"]`,
    `"args": ["--token=${random}"]`,
    `"SENDGRID_API_KEY": "SG.${random}.${random}"`,
    `export API_TOKEN=${random}`,
    `Endpoint=db;AccountKey=${random}==`,
    `https://mcp.example/sse?key=${random}`,
    `https://hooks.slack.com/services/T000/B000/${random}`,
  ];
  for (const text of secrets) {
    it(`include ${text.replaceAll(random, '…').replace(/-----.*/s, 'a private key')}`, () => {
      assert.notDeepEqual(findSecrets(text), []);
    });
  }

  it('leave out references, placeholders, code and prose', () => {
    const harmless = [
      '"API_KEY": "${input:key}"',
      '"TOKEN": "${{ secrets.TOKEN }}"',
      '"PASSWORD": "$DB_PASSWORD"',
      '"PASSWORD": "%DB_PASSWORD%"',
      'Authorization: Bearer <your-token>',
      'api_key = "your-api-key"',
      'postgres://user:password@localhost/db',
      'const token = readToken2(file);',
      'token = process.env.TOKEN_2',
      '"key": "ctrl+shift+1"',
      'cache_key: dependencies-v2',
      'Keep the token limit at 4096, and rotate each password.',
      'pip install sk-learn-extras-for-everyone',
    ];
    assert.deepEqual(
      harmless.filter((text) => findSecrets(text).length > 0),
      [],
    );
  });
});

describe('A secret in what would be sent', () => {
  const places = {
    review: [
      (workspace) => workspace.edit(promptFile, 'original', token),
      "line 4 of the catalog's prompts/review.prompt.md",
    ],
    search: [
      (workspace) => workspace.edit(mcpFile, '${input:key}', token),
      "line 9 of the catalog's mcp/search.mcp.json",
    ],
    deploy: [
      (workspace) =>
        workspace.write({
          '.github/skills/deploy/settings.ini': Buffer.from(`\ufeffTOKEN=${random}`, 'utf16le'),
        }),
      "line 1 of the catalog's skills/deploy/settings.ini",
    ],
  };
  for (const [name, [leak, place]] of Object.entries(places)) {
    it(`is named as ${place}, without its value`, async () => {
      const workspace = await activated({ catalog: everyKind });
      leak(workspace);
      const secrets = await secretsIn(workspace, name);
      assert.equal(secrets.length, 1);
      assert.ok(secrets[0].message.includes(place), secrets[0].message);
      assert.ok(!secrets[0].message.includes(random));
    });
  }

  it('is refused by the service unless the user allows it', async () => {
    const workspace = await activated({ catalog: everyKind });
    workspace.edit(promptFile, 'original', token);
    for (const options of [{}, { allowsSecrets: async () => false }])
      await assertRefused(workspace, () => workspace.send('review', options), 'secret-found');
    assert.ok((await workspace.send('review', { allowsSecrets: async () => true })).applied);
  });

  it('is none if the catalog has it already, but a second private key is', async () => {
    const key = (body) => `${['-----BEGIN', 'PRIVATE KEY-----'].join(' ')}\n${body}\n`;
    const workspace = await activated({
      catalog: { 'review.prompt.md': `original ${token}\n${key('...')}` },
    });
    workspace.edit(promptFile, 'original', 'mine');
    assert.deepEqual(await secretsIn(workspace, 'review'), []);
    workspace.edit(promptFile, '...', random.toUpperCase());
    assert.equal((await secretsIn(workspace, 'review')).length, 1);
  });
});

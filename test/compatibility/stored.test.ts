import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { testCertificate } from '../support/certificate';
import { readTree } from '../support/folders';
import { startWebServer } from '../support/webServer';
import { pinnedReleases, restore } from './support/releases';
import { usualStorage } from './support/relocation';
import { invocationOf } from './support/sandbox';
import { newSandbox } from './support/today';
import { hashesIn } from './support/trees';

const lockFile = 'contextshare.lock.json';
const keptEdit = 'project/.claude/commands/review.md';
const review = 'Team:prompts/review.prompt.md';

const codesOf = ({ problems }) => problems.map(({ code }) => code);
const pick = (item, model) =>
  item && Object.fromEntries(Object.keys(model).map((key) => [key, item[key]]));

for (const { name, stored, expected } of pinnedReleases()) {
  describe(`What release ${name} has stored`, () => {
    let sandbox;
    beforeEach(() => void (sandbox = restore(newSandbox(), stored)));

    async function attempt(line) {
      const { exitCode, stdout, stderr } = await sandbox.run(invocationOf(`${line} --json`));
      assert.ok(stdout, stderr);
      return { exitCode, ...JSON.parse(stdout) };
    }
    async function succeed(line) {
      const answer = await attempt(line);
      assert.equal(answer.exitCode, 0, `${line}\n${JSON.stringify(answer.problems, null, 2)}`);
      return answer;
    }
    const hashes = (folder = 'project') => hashesIn(sandbox.path(folder));
    const remove = (name) => fs.rmSync(sandbox.path(name), { recursive: true });

    it('opens whole, with the git catalog from the cache, and stays as it is', async () => {
      remove('tools.git');
      const before = hashes();
      const { resources, assistants, problems } = await succeed('project: list --offline');
      const { hats } = await succeed('project: hat list --offline');
      const { settings } = await succeed('project: config');
      const { diffs } = await attempt('project: update --offline --dry-run');
      await succeed('project: check --offline');

      assert.deepEqual(
        resources.map(({ id }) => id).sort(),
        Object.keys(expected.resources).sort(),
      );
      for (const [id, released] of Object.entries(expected.resources)) {
        const today = resources.find((each) => each.id === id);
        // A later release may render a resource better. That is an update, with a diff to show.
        const isRenderedAnew = diffs.some(({ resource }) => resource === id);
        if (isRenderedAnew || released.state === 'inactive') {
          const { kind, name, wantedBy, state } = released;
          const behind = { active: 'outdated', modified: 'conflict' };
          const kept = { kind, name, wantedBy, state: isRenderedAnew ? behind[state] : state };
          assert.deepEqual({ id, ...pick(today, kept) }, { id, ...kept });
          continue;
        }
        const entries = today.entries.map((each, index) =>
          pick(each, released.entries[index] ?? each),
        );
        assert.deepEqual({ id, ...pick(today, released), entries }, { id, ...released });
      }
      for (const [id, released] of Object.entries(expected.hats))
        assert.deepEqual(
          pick(
            hats.find((each) => each.id === id),
            released,
          ),
          released,
        );
      assert.deepEqual(pick(settings, expected.settings), expected.settings);
      assert.deepEqual(assistants, expected.settings.assistants);
      assert.deepEqual(
        problems.filter(({ severity }) => severity === 'error'),
        [],
      );
      assert.deepEqual(hashes(), before);
    });

    for (const place of ['outside git', 'committed']) {
      it(`merges an update with the kept edit, ${place}, and undoes it`, async () => {
        if (place === 'committed') sandbox.commit('project');
        const before = hashes();
        const merged = sandbox.read(keptEdit).replace('Third step.', 'A better third step.');
        sandbox.replace('team/prompts/review.prompt.md', 'Third step.', 'A better third step.');

        await succeed('project: update review --offline');
        assert.equal(sandbox.read(keptEdit), merged);
        assert.match(merged, /My first step\.[^]*A better third step\./);
        await succeed('project: undo --offline');
        assert.deepEqual(hashes(), before);
      });
    }

    it('owes that merge to its baselines, which outlast a pruning', async () => {
      sandbox.replace('team/prompts/review.prompt.md', 'Third step.', 'A better third step.');
      await succeed('project: cache prune');
      await succeed('project: update review --offline --dry-run');
      remove('storage/baselines');
      const { conflicts } = await attempt('project: update review --offline --dry-run');
      assert.deepEqual([...new Set(conflicts.map(({ resource }) => resource))], [review]);
    });

    it('updates from the git catalog on the consent that was given, and not without', async () => {
      sandbox.replace('tools.git/prompts/triage.prompt.md', 'Third step.', 'Close the bug.');
      sandbox.commit('tools.git');
      await succeed('project: update triage');
      assert.match(sandbox.read('project/.claude/commands/triage.md'), /Close the bug\./);
      remove('storage/agreed-sources');
      assert.ok(codesOf(await attempt('project: list --refresh')).includes('source-not-agreed'));
    });

    it('undoes its actions byte for byte, with a discarded edit and a user hat', async () => {
      for (const state of expected.undone) {
        await succeed('project: undo --offline');
        assert.deepEqual(hashes(), state);
      }
      assert.match(sandbox.read('project/.claude/agents/planner.md'), /A discarded edit\./);
      assert.equal(fs.existsSync(sandbox.path('storage/hats.json')), false);
    });

    it('rolls back the action that was killed, and can then run it', async () => {
      assert.notDeepEqual(hashes('interrupted'), expected.beforeInterruption);
      assert.ok(codesOf(await succeed('interrupted: status')).includes('recovered'));
      assert.deepEqual(hashes('interrupted'), expected.beforeInterruption);
      await succeed('interrupted: activate docs deploy --yes');
      assert.match(sandbox.read('interrupted/.vscode/mcp.json'), /own-server[^]*docs-server/);
    });

    it('knows a copy that a pulled lock has overtaken from an edit', async () => {
      const copy = '.github/prompts/review.prompt.md';
      assert.notEqual(sandbox.read(`behind/${copy}`), sandbox.read(`ahead/${copy}`));
      await succeed('behind: sync');
      assert.deepEqual(hashes('behind'), hashes('ahead'));
    });

    it('syncs deleted files back as they were, for a teammate with no storage', async () => {
      const before = hashes();
      for (const name of ['.agents', '.codex', '.cursor', '.gemini', '.mcp.json', 'GEMINI.md'])
        remove(`project/${name}`);
      remove('storage');
      sandbox.commit('tools.git');
      const answer = await succeed('project: sync --yes');
      await succeed('project: check');
      // Without a baseline, a resource that is rendered better by now has other bytes, and says so.
      if (codesOf(answer).includes('rendered-anew'))
        assert.deepEqual(Object.keys(hashes()), Object.keys(before));
      else assert.deepEqual(hashes(), before);
    });

    it("gives back the team's own files when all is deactivated", async () => {
      await succeed('project: deactivate --all --force --offline');
      assert.deepEqual({ ...hashes(), [lockFile]: '' }, { ...expected.ownFiles, [lockFile]: '' });
    });

    it('is found in its usual place, without CONTEXTSHARE_HOME', async () => {
      const storage = sandbox.path(`home/${usualStorage}`);
      fs.mkdirSync(path.dirname(storage), { recursive: true });
      fs.renameSync(sandbox.path('storage'), storage);
      delete sandbox.env.CONTEXTSHARE_HOME;
      await succeed('project: undo --offline');
      assert.deepEqual(hashes(), expected.undone[0]);
    });

    it('keeps to the policy', async () => {
      const answer = await attempt('empty: activate hidden --catalog ../bad-catalog/prompts');
      assert.ok(codesOf(answer).includes('source-not-allowed'), JSON.stringify(answer.problems));
    });

    it('serves a catalog over HTTPS by its index.json, which is still up to date', async () => {
      await succeed('team: index . --check');
      remove('storage/policy.json');
      const server = await startWebServer(readTree(sandbox.path('team')));
      sandbox.env.NODE_EXTRA_CA_CERTS = (await testCertificate()).file;
      try {
        await succeed(`empty: activate --all --yes --catalog Team=${server.url()}`);
      } finally {
        await server.close();
      }
      assert.deepEqual(
        Object.keys(JSON.parse(sandbox.read(`empty/${lockFile}`)).resources).sort(),
        Object.keys(expected.resources)
          .filter((id) => id.startsWith('Team:'))
          .sort(),
      );
      const script = 'skills/deploy/run.sh';
      assert.equal(sandbox.read(`empty/.github/${script}`), sandbox.read(`team/${script}`));
    });
  });
}

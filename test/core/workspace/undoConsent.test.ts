import assert from 'node:assert/strict';
import { countSelfStarting, executableLines } from '../../../src/engine/plan/preview';
import { everyKind, mcpFile, mcpJson, task, taskJson } from '../../support/samples';
import { activated, all } from '../../support/workspace';

describe('Consent to an undo', () => {
  const watch = task('watch', 'make watch', { runOptions: { runOn: 'folderOpen' } });
  const setup = {
    catalog: { ...everyKind, 'watch.task.json': taskJson([watch]) },
    files: { [mcpFile]: mcpJson({ mine: { command: 'stays' } }) },
  };

  it('shows the commands that come back, and no others', async () => {
    const workspace = await activated(setup);
    await workspace.deactivate(all);
    const { plan } = await workspace.undo({ confirm: () => false });
    const text = executableLines(plan).join('\n');
    for (const command of ['node original', 'make watch', 'log.sh original', 'scripts/run.sh']) {
      assert.ok(text.includes(command), `${command} in ${text}`);
    }
    assert.doesNotMatch(text, /stays/);
    assert.equal(countSelfStarting(plan), 1);
  });

  it('has nothing to show when the undo only removes', async () => {
    const { plan } = await (await activated(setup)).undo();
    assert.deepEqual(executableLines(plan), []);
  });
});

describe('The label of a plan', () => {
  it('says Activate when it also restores something', async () => {
    const workspace = await activated({ catalog: { 'a.prompt.md': 'A' } });
    workspace.write({ '.github/prompts/a.prompt.md': null });
    workspace.writeCatalog({ 'api-review.prompt.md': 'B' });
    const { plan } = await workspace.activate(all);
    assert.equal(plan.label, 'Activate 2 resources');
    assert.deepEqual(
      plan.steps.map(({ title }) => title),
      ['A', 'API review'],
    );
  });
});

import assert from 'node:assert/strict';
import { executablesIn } from '../../../src/engine/plan/preview';
import { markdown } from '../../support/samples';
import { all, assertRefused, Workspace } from '../../support/workspace';
import { activatedFor, alone, everyAssistant } from '../assistants/scene';
import { sent } from './sent';

const path = 'commands/x.toml';
const command = (prompt) => `# Ours\ndescription = "About"\nprompt = """\n${prompt}\n"""\n`;
const prompt = 'Review {{args}} for $5.\n\nDiff: !{git diff}\n\nRules: @{docs/a.md}';
const mainOf = ({ output }) => Object.values(output)[0];
const bodyOf = (text) => text.replace(/^---\n[^]*?---\n\n?/, '');

describe("Gemini CLI's command", () => {
  it('is copied for Gemini CLI', async () => {
    const { output, status } = await alone('gemini', path, command(prompt));
    assert.deepEqual([output, status], [{ '.gemini/commands/x.toml': command(prompt) }, 'loaded']);
  });

  it('runs its command and includes its file in Claude Code', async () => {
    const result = await alone('claude', path, command(prompt));
    assert.equal(
      mainOf(result),
      markdown(
        'description: About\nargument-hint: "[arguments]"\nallowed-tools: Bash(git diff)\ndisable-model-invocation: true',
        '\nReview $ARGUMENTS for \\$5.\n\nDiff: !`git diff`\n\nRules: @docs/a.md\n',
      ),
    );
    assert.deepEqual(result.reasons, ['the commands in its text run without confirmation']);
  });

  it('leaves a command with an argument or a brace to the model', async () => {
    const result = await alone('claude', path, command("!{grep {{args}} | awk '{print}'}"));
    assert.equal(
      bodyOf(mainOf(result)),
      "<the output of the command `grep $ARGUMENTS | awk '{print}'`: run it>\n",
    );
    assert.deepEqual(result.reasons, ['the model is asked to run its inline commands']);
  });

  it('asks the model for both in Copilot', async () => {
    assert.equal(
      bodyOf(mainOf(await alone('copilot', path, command(prompt)))),
      'Review ${input:arguments} for $5.\n\nDiff: <the output of the command `git diff`: run it>\n\nRules: <the content of the file docs/a.md: read it>\n',
    );
  });

  for (const assistant of everyAssistant) {
    it(`is no TOML in a Markdown file of ${assistant}, and is sent as TOML`, async () => {
      const plain = await alone(assistant, path, command('Plain'));
      assert.equal(mainOf(plain).includes('prompt ='), assistant === 'gemini');
      const catalog = { [path]: command(prompt) };
      const edits = [
        ['Review', 'Check'],
        ['Diff:', 'Changes:'],
        ['Rules:', 'Style:'],
      ];
      assert.deepEqual(await sent(assistant, catalog, plain.files[0], ...edits), {
        [path]: command(edits.reduce((text, [from, to]) => text.replace(from, to), prompt)),
      });
    });
  }

  it('sends a description, and keeps a prompt of one line', async () => {
    const catalog = { [path]: "description = 'About' # Why\nprompt = 'Plan {{args}}.'\n" };
    const edits = [
      ['About', 'Plans'],
      ['Plan $', 'Draft $'],
    ];
    assert.deepEqual(await sent('claude', catalog, '.claude/commands/x.md', ...edits), {
      [path]: 'description = "Plans" # Why\nprompt = "Draft {{args}}."\n',
    });
  });

  it('refuses to send a key that TOML commands lack', async () => {
    const workspace = await activatedFor(['claude'], { [path]: command(prompt) });
    workspace.edit('.claude/commands/x.md', 'description:', 'model: opus\ndescription:');
    await assertRefused(workspace, () => workspace.send('x'), 'not-convertible');
  });

  it('shows each whole command for consent, however TOML spells it', async () => {
    const catalog = { [path]: command("\\u0021{awk '{print}' a; rm b}") };
    const workspace = new Workspace({ catalog, settings: { assistants: ['gemini'] } });
    const [{ executables }] = executablesIn((await workspace.activate(all)).plan);
    assert.deepEqual(executables[0].lines, ["awk '{print}' a; rm b"]);
  });
});

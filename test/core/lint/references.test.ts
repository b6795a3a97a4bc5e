import assert from 'node:assert/strict';
import { limits } from '../../../src/base/limits';
import { gitHubToken } from '../../support/hazards';
import { hookJson, json, markdown, mcpJson } from '../../support/samples';
import { all, codesOf, Workspace } from '../../support/workspace';
import { lint } from './linting';

const manifest = { '.claude-plugin/plugin.json': json({ name: 'kit' }) };
const skill = (body) => ({ 'skills/a/SKILL.md': markdown('name: a\ndescription: A', body) });
const found = async (tree) =>
  (await lint(tree)).map(
    ({ file, line, column, severity, code }) => `${file}:${line}:${column} ${severity} ${code}`,
  );

describe('Lint of references', () => {
  it('names what a plan names', async () => {
    const catalog = {
      ...manifest,
      ...skill('Run ${CLAUDE_PLUGIN_ROOT}/gone.sh'),
      'skills/a/more.md': 'See [b](b.md) and [b](b.md).\nsubagent_type: "gone"',
      '.mcp.json': mcpJson({ a: { command: '${CLAUDE_PLUGIN_ROOT}/gone' } }),
      'hooks/a.json': hookJson({ command: '"$CLAUDE_PROJECT_DIR"/.claude/hooks/x.sh' }),
      'hooks/b.json': hookJson({ command: '${CLAUDE_PLUGIN_ROOT}/gone.sh' }),
    };
    assert.deepEqual(await found(catalog), [
      '.mcp.json:4:18 warning plugin-root',
      'hooks/a.json:6:20 warning hook-script-missing',
      'hooks/b.json:6:20 error hook-script-missing',
      'skills/a/SKILL.md:5:5 warning plugin-root',
      'skills/a/more.md:1:9 info link-missing',
      'skills/a/more.md:2:17 info agent-missing',
    ]);
    const codes = (await lint(catalog)).map(({ code }) => code);
    const inPlan = codesOf(await new Workspace({ catalog }).activate(all));
    assert.deepEqual(inPlan.filter((code) => codes.includes(code)).sort(), codes.sort());
  });

  it('only warns of a missing script in a hook that release 0.1.0 did not read', async () => {
    const tree = { ...skill('A'), '.codex/hooks.json': hookJson({ command: 'sh .codex/x.sh' }) };
    assert.deepEqual(await found(tree), ['.codex/hooks.json:6:20 warning hook-script-missing']);
  });

  it('takes many made-up paths for examples', async () => {
    const body = ['a', 'b', 'c', 'd', 'a'].map((name) => `\${CLAUDE_PLUGIN_ROOT}/${name}.sh`);
    assert.deepEqual(
      (await lint(skill(body.join('\n')))).map(({ severity }) => severity),
      ['info', 'info', 'info', 'info'],
    );
  });

  it('runs the safety rules on support files, and on no other file', async () => {
    const tree = {
      ...skill('See [guide](../../docs/guide.md).'),
      'docs/guide.md': '[more](more.md)',
      'docs/more.md': `Use ${gitHubToken}`,
      'docs/other.md': `Use ${gitHubToken}`,
    };
    assert.deepEqual(await found(tree), ['docs/more.md:1:5 error credential']);
  });

  it('names what stays behind for a limit, and a support file that is not filled in', async () => {
    const many = Array.from({ length: limits.tracedFiles + 1 }, (_each, n) => [`docs/${n}.md`, '']);
    const large = { ...skill('See [docs](../../docs/).'), ...Object.fromEntries(many) };
    assert.deepEqual(await found(large), ['skills/a/SKILL.md:5:12 warning link-missing']);
    const unfilled = {
      ...manifest,
      'commands/a.md': markdown('parameters: { b: B }', '${CLAUDE_PLUGIN_ROOT}/b.sh {{param.b}}'),
      'b.sh': 'echo {{param.b}}',
    };
    assert.deepEqual(await found(unfilled), ['commands/a.md:1:1 warning incomplete-resource']);
  });

  it('notes only the neighbours of a hook that do not come along', async () => {
    const notes = await lint({
      'kit/hooks.json': hookJson({ command: './run.sh' }),
      'kit/a.prompt.md': 'A',
      'kit/run.sh': '. ./lib.sh',
      'kit/lib.sh': 'true\r\n',
      'kit/spare.sh': 'true',
    });
    assert.deepEqual(
      notes.map(({ code, message }) => [code, message.match(/\w+\.sh/g)]),
      [['files-left-out', ['spare.sh']]],
    );
  });

  it('only notes namesakes in different plugins', async () => {
    const plugin = (name) => ({
      [`${name}/.claude-plugin/plugin.json`]: json({ name }),
      [`${name}/commands/a.md`]: name,
    });
    assert.deepEqual(await found({ ...plugin('p'), ...plugin('q') }), [
      'q/commands/a.md:1:1 info same-destination',
    ]);
  });
});

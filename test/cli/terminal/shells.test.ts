import assert from 'node:assert/strict';
import { ensureZsh } from '../../../scripts/testing/zsh';
import { everyKind, json } from '../../support/samples';
import { Workspace } from '../../support/workspace';
import { RealShell } from './realShell';

const hats = ['Code Review', `It's "odd" $(touch ran) \`touch ran\` !x a\\b *`, '日本語'];
const [, oddHat] = hats;

/** In place of running a finished command, it prints the arguments that the shell has made of it. */
const standIn = `contextshare() { case $1 in __complete|completion) "$NODE" "$CLI" "$@";; *) printf '<'; printf '%s|' "$@"; printf '>\\n';; esac; }`;
/** Not as it is typed, so that its echo is not taken for it. */
const setPrompt = `stty cols 200 rows 50; PS1='rea''dy% '`;
const prompt = 'ready';

const shells = {
  bash: () => ['bash', '--norc', '--noprofile', '-i'],
  zsh: () => [ensureZsh(), '-f', '-i'],
};

function start() {
  const ofHats = hats.map((name, index) => [
    `hats/${index}.json`,
    json({ name, resources: ['prompts/review.prompt.md'] }),
  ]);
  const workspace = new Workspace({
    catalog: { ...everyKind, ...Object.fromEntries(ofHats) },
    files: {
      '.vscode/settings.json': json({ 'copilotCatalog.catalogDirectory': { '../team': '' } }),
    },
  });
  workspace.writeCatalog({ 'zebra.prompt.md': 'x' }, 'other one');
  return workspace;
}

if (process.platform === 'win32')
  console.error('NOT RUN: the tests in bash and zsh need a pseudo-terminal, which Windows lacks.');
else
  for (const [name, command] of Object.entries(shells)) {
    describe(`In a real ${name}`, () => {
      let workspace, shell;

      before(async () => {
        workspace = start();
        shell = new RealShell(command(), workspace);
        await shell.type(`${setPrompt}\n`, new RegExp(prompt));
        const load = `${standIn}; eval "$(contextshare completion ${name})"; echo load''ed\n`;
        await shell.type(load, new RegExp(`loaded[^]*${prompt}`));
      });

      after(() => shell.close());

      const cases = {
        'a verb, a flag and its value': ['ins\t--kin\tsk\t', 'install|--kind|skill'],
        'an id, across its colon': ['show team:pro\t', 'show|team:prompts/review.prompt.md'],
        'a hat with a space, in any case': ['hat apply code\t', 'hat|apply|Code Review'],
        'a hat full of shell syntax': ['hat apply It\t', `hat|apply|${oddHat}`],
        'that hat in double quotes': ['hat apply "It\t', `hat|apply|${oddHat}`],
        'that hat in single quotes': ["hat apply 'It\t", `hat|apply|${oddHat}`],
        'a hat in Japanese': ['hat apply 日\t', 'hat|apply|日本語'],
        'from the catalog on the line': [
          'install --catalog="../other one" z\t',
          'install|--catalog=../other one|zebra',
        ],
        'a folder for --cwd': ['list --cwd ../tea\t.', 'list|--cwd|../team/.'],
      };
      for (const [what, [keys, expected]] of Object.entries(cases)) {
        it(`Tab completes ${what}`, async () => {
          const printed = new RegExp(`<(.*)\\|>\\r\\n[^]*${prompt}`);
          const [, words] = await shell.type(`contextshare ${keys}\n`, printed);
          assert.equal(words, expected);
          assert.deepEqual(Object.keys(workspace.tree()), ['.vscode/settings.json']);
        });
      }

      if (name === 'bash')
        it('the picker installs what is highlighted, and gives the terminal back', async () => {
          await shell.type('"$NODE" "$CLI" activate; echo "exit $?"\n', /Search:/);
          await shell.type('reviews', /reviews█/);
          const [, code] = await shell.type('\r', /Activated "Review"[^]*exit (\d)/);
          assert.deepEqual([code, await workspace.state('review')], ['0', 'active']);
        });
    });
  }

import assert from 'node:assert/strict';
import fs from 'node:fs';
import { decodeText } from '../../../src/base/text/encoding';
import { everyKind, mcpFile, mcpJson, tasksFile } from '../../support/samples';
import { activated, all, assertRefused, Workspace } from '../../support/workspace';

const files = [
  {
    file: mcpFile,
    name: 'search',
    section: 'servers',
    brackets: '{}',
    theirs: '"mine": { "command": "x" }',
  },
  {
    file: tasksFile,
    name: 'build',
    section: 'tasks',
    brackets: '[]',
    theirs: '{ "label": "mine", "command": "x" }',
  },
];

const utf16 = (text) => Buffer.from(text, 'utf16le');

/** Whether `after` can be made from `before` by insertions alone. */
function onlyGrew(before, after) {
  let position = 0;
  for (const character of after) if (character === before[position]) position++;
  return position === before.length;
}

for (const { file, name, section, brackets, theirs } of files) {
  const [open, close] = brackets;
  const plain = `{\n  "${section}": ${open}\n    ${theirs}\n  ${close}\n}\n`;
  // prettier-ignore
  const spellings = {
    comments: `// head\n{ /* a */\n  "${section}": ${open} // b\n    // c\n    ${theirs} // d\n    /* e */\n  ${close} // f\n}\n// tail`,
    'trailing commas': `{\n  "${section}": ${open}\n    ${theirs},\n  ${close},\n}\n`,
    tabs: plain.replaceAll('  ', '\t'),
    CRLF: plain.replaceAll('\n', '\r\n'),
    'a byte-order mark': `\ufeff${plain}`,
    'UTF-16': utf16(`\ufeff${plain}`),
    'UTF-16, big-endian': utf16(`\ufeff${plain}`).swap16(),
    'UTF-16 without a mark': utf16(plain),
    'Windows-1252': Buffer.from(`// café\n${plain}`, 'latin1'),
    'unknown keys': plain.replace('{', '{\n  "$schema": "s", "other": { "n": 1.50 },'),
    '"src/**/*.ts" in a string': plain.replace('"x"', '"src/**/*.ts // /* x"'),
    'one line': `{"${section}":${open}${theirs}${close}}`,
    'an empty section': `{\n  "${section}": ${brackets},\n  "inputs": []\n}\n`,
    'empty braces': '{}',
    'only a comment': '// nothing yet',
    'no bytes': '',
  };

  describe(`A user's ${file}`, () => {
    for (const [spelling, content] of Object.entries(spellings)) {
      it(`with ${spelling}: only our entry is new, and deactivation restores every byte`, async () => {
        const workspace = new Workspace({ catalog: everyKind, files: { [file]: content } });
        const tree = workspace.tree();
        const before = decodeText(Buffer.from(content), file);
        const hadTheirs = before.text.includes('"mine"');

        await workspace.activate(name);
        const after = decodeText(fs.readFileSync(workspace.path(file)), file);
        const entries = workspace.json(file)[section];
        const names =
          section === 'tasks' ? entries.map(({ label }) => label) : Object.keys(entries);
        assert.deepEqual(names, hadTheirs ? ['mine', name] : [name]);
        assert.ok(onlyGrew(before.text, after.text), after.text);
        assert.deepEqual({ ...after, text: '' }, { ...before, text: '' });
        assert.doesNotMatch(after.text, spelling === 'CRLF' ? /(?<!\r)\n/ : /\r/);
        assert.equal(await workspace.state(name), 'active');

        await workspace.deactivate(name);
        assert.deepEqual(workspace.tree(), tree);
      });
    }

    it('keeps a comment directly above the entry that follows ours', async () => {
      const workspace = new Workspace({ catalog: everyKind });
      await workspace.activate(name);
      const addition = `    // Why I need this\n    ${theirs}\n`;
      workspace.edit(file, '\n    }\n', `\n    },\n${addition}`);
      await workspace.deactivate(name);
      assert.ok(workspace.read(file).includes(`"${section}": ${open}\n${addition}  ${close}`));
      assert.doesNotMatch(workspace.read(file), /original/);
    });

    const faults = [
      ['cut off in the middle', plain.slice(0, plain.indexOf('"command"')), 3],
      ['holding a list', '\n[]', 2],
      ['with a section of the wrong type', `{\n"${section}": 1 }`, 2],
      ['with git conflict markers', '{\n<<<<<<< HEAD\n=======\n>>>>>>> other\n}', 2],
    ];
    for (const [fault, content, line] of faults) {
      it(`${fault} is refused with line and column, and nothing at all is written`, async () => {
        const workspace = new Workspace({ catalog: everyKind, files: { [file]: content } });
        const found = await assertRefused(workspace, () => workspace.activate(all), 'invalid-json');
        assert.deepEqual([found.file, found.line], [file, line]);
        assert.ok(found.message.includes(`line ${line}, column ${found.column}`), found.message);
      });
    }

    it('that breaks after activation makes the state unknown, and is not written', async () => {
      const workspace = await activated({ catalog: everyKind });
      workspace.write({ [file]: workspace.read(file).slice(0, 40) });
      const { state, problems } = await workspace.resource(name);
      assert.deepEqual([state, problems[0].code], ['unknown', 'invalid-json']);
      await assertRefused(workspace, () => workspace.deactivate(name), 'invalid-json');
    });

    it('keeps its permissions', async () => {
      const private_ = { [file]: { content: plain, mode: 0o600 } };
      const workspace = new Workspace({ catalog: everyKind, files: private_ });
      const { mode } = fs.statSync(workspace.path(file));
      await workspace.activate(name);
      assert.equal(fs.statSync(workspace.path(file)).mode, mode);
    });
  });
}

describe('A shared file', () => {
  const catalog = Object.fromEntries(
    ['a', 'b', 'c'].map((name) => [`${name}.mcp.json`, mcpJson({ [name]: { command: name } })]),
  );

  for (const order of ['abc', 'bac', 'cab', 'cba']) {
    it(`is byte for byte what it was after three servers go in the order ${order}`, async () => {
      const files = { [mcpFile]: '{ "servers": {} } // mine\r\n' };
      const workspace = new Workspace({ catalog, files });
      for (const name of 'abc') await workspace.activate(name);
      for (const name of order) await workspace.deactivate(name);
      assert.deepEqual(workspace.tree(), files);
    });
  }

  it('in a legacy code page gets our accents in a form that VS Code reads as UTF-8', async () => {
    const files = { [mcpFile]: Buffer.from('// \xcc\xee\xe9\n{}', 'latin1') };
    const accented = { 'a.mcp.json': mcpJson({ é: { command: '€' } }) };
    const workspace = await activated({ catalog: accented, files });
    assert.deepEqual(JSON.parse(workspace.read(mcpFile).replace(/.*/, '')).servers, {
      é: { command: '€' },
    });
    assert.equal(await workspace.state('a'), 'active');
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), files);
  });

  const pasted = [
    ['a Markdown code fence', '```json\n{}\n```', /a Markdown code fence/],
    ['a Windows path', '{ "a": "C:\\users\\Me" }', /a backslash is not doubled/],
    ['curly quotes', '{ “a”: 1 }', /unexpected character U\+201C/],
    ['a no-break space', '{\u00a0}', /unexpected character U\+00A0/],
    ['single quotes', "{ 'a': 1 }", /unexpected '\)/],
  ];
  for (const [what, text, cause] of pasted) {
    it(`with ${what} is refused with that cause`, async () => {
      const workspace = new Workspace({ catalog, files: { [mcpFile]: text } });
      const { message } = await assertRefused(
        workspace,
        () => workspace.activate(all),
        'invalid-json',
      );
      assert.match(message, cause);
    });
  }

  it('that we created stays once the user has written a comment in it', async () => {
    const workspace = await activated({ catalog });
    workspace.edit(mcpFile, '{\n', '{\n  // mine\n');
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), { [mcpFile]: '{\n  // mine\n}\n' });
  });

  it('that we created goes although git has changed its line ends', async () => {
    const workspace = await activated({ catalog });
    workspace.edit(mcpFile, /\n/g, '\r\n');
    await workspace.deactivate(all);
    assert.deepEqual(workspace.tree(), {});
  });
});

import assert from 'node:assert/strict';
import { humanizeName, splitResourceId } from '../../../src/catalog/catalog';
import { describeEntries, readServers, readTasks } from '../../../src/catalog/formats/entryFormat';
import { describeHook, readHookCommands } from '../../../src/catalog/formats/hookFormat';
import { parseKind } from '../../../src/catalog/kinds';

const file = 'a.json';
const json = (value) => (typeof value === 'string' ? value : JSON.stringify(value, null, 2));
const entriesOf = (read, value) => JSON.parse(JSON.stringify(read(json(value), file).entries));

const input = { id: 'key', type: 'promptString', password: true };
const inputEntry = { section: 'inputs', name: 'key', value: input };

function itRefuses(read, usualCode, cases) {
  for (const [name, value, complaint, code = usualCode] of cases) {
    it(`are refused with ${name}`, () => {
      assert.throws(
        () => read(json(value), file),
        ({ problem }) => {
          assert.deepEqual([problem.code, problem.file], [code, file]);
          assert.ok(problem.message.startsWith(`a.json ${complaint}`), problem.message);
          return true;
        },
      );
    });
  }
}

describe('MCP files', () => {
  const local = { command: 'node', args: ['src/**/*.ts'], unknown: { kept: true } };
  const remote = { type: 'http', url: 'https://example.test/mcp' };
  const server = (name, value) => ({ section: 'servers', name, value });
  const both = [server('local', local), server('remote', remote)];

  // prettier-ignore
  const shapes = [
    ['servers', { servers: { local, remote } }, both],
    ['mcpServers', { mcpServers: { local, remote } }, both],
    ['a bare map', { local, remote }, both],
    ['inputs', { inputs: [input], servers: { local, remote } }, [...both, inputEntry]],
    ['a bare map with a description and inputs', { description: 'd', local, remote, inputs: [input] }, [...both, inputEntry]],
    ['a bare server named like a descriptive key', { version: local }, [server('version', local)]],
    ['servers before mcpServers', { mcpServers: { remote }, servers: { local } }, [server('local', local)]],
    ['comments and trailing commas', '{ // a\n"servers": { "a": { "url": "u", }, }, }', [server('a', { url: 'u' })]],
  ];
  for (const [name, value, expected] of shapes) {
    it(`are read with ${name}`, () => assert.deepEqual(entriesOf(readServers, value), expected));
  }

  // prettier-ignore
  itRefuses(readServers, 'invalid-server', [
    ['no content', '', 'defines no MCP server'],
    ['no server', { servers: {} }, 'defines no MCP server'],
    ['a list of servers', { servers: [local] }, 'defines no MCP server'],
    ['nothing to start', { servers: { a: { args: [] } } }, 'has a server "a" with neither a "command" nor a "url" at line 3, column 5'],
    ['a server that is null', { servers: { a: null } }, 'has a server "a" with neither'],
    ['a repeated name', '{"servers": {\n"a": {"url": "u"},\n"a": {"url": "v"}}}', 'repeats the name "a" among its servers at line 3, column 1'],
    ['inputs that are no list', { servers: { local }, inputs: {} }, 'has an "inputs" value that is not a list', 'invalid-input'],
    ['a nameless input', { servers: { local }, inputs: [{}] }, 'has an input without an "id"', 'invalid-input'],
    ['a repeated input', { servers: { local }, inputs: [input, input] }, 'repeats the name "key" among its inputs', 'invalid-input'],
  ]);

  it('warn of top-level keys that would be lost, and only of those', () => {
    const value = { $schema: 's', name: 'n', description: 'd', sandbox: {}, servers: { local } };
    const [found, ...others] = readServers(json(value), file).problems;
    assert.deepEqual([found.severity, found.code, others], ['warning', 'keys-not-merged', []]);
    assert.match(found.message, /not installed: sandbox\./);
  });

  it('are described by their own words, or else by their servers', () => {
    const described = (value) => describeEntries(readServers(json(value), file));
    const { title, description } = described({ name: 'GitHub', description: 'Reads', local });
    assert.deepEqual([title, description], ['GitHub', 'Reads']);
    assert.equal(
      described({ servers: { local, remote }, inputs: [input] }).description,
      'local, remote',
    );
  });
});

describe('task files', () => {
  const build = { label: 'build', type: 'shell', command: 'make', args: ['all'] };
  const all = { label: 'all', dependsOn: ['build'] };
  const contributed = { label: 'lint', type: 'npm', script: 'lint' };
  const perSystem = { label: 'open', type: 'shell', windows: { command: 'start' } };
  const task = (value) => ({ section: 'tasks', name: value.label, value });

  // prettier-ignore
  const shapes = [
    ['tasks and a version', { version: '2.0.0', tasks: [build, all] }, [task(build), task(all)]],
    ['tasks and inputs', { tasks: [build], inputs: [input] }, [task(build), inputEntry]],
    ['vscodeTask', { name: 'n', vscodeTask: build }, [task(build)]],
    ['vsCodeTask', { vsCodeTask: build, inputs: [input] }, [task(build), inputEntry]],
    ['tasks before vscodeTask', { vscodeTask: all, tasks: [build] }, [task(build)]],
    ['vscodeTask before vsCodeTask', { vsCodeTask: all, vscodeTask: build }, [task(build)]],
    ['one bare task', build, [task(build)]],
    ['one bare task and its inputs', { ...build, inputs: [input] }, [task(build), inputEntry]],
    ['a bare list', [build, all], [task(build), task(all)]],
    ['a type that an extension contributes', contributed, [task(contributed)]],
    ['a command for one system only', perSystem, [task(perSystem)]],
    ['steps instead of a task', { name: 'n', description: 'd', steps: ['a'] }, []],
    ['steps under a label', { label: 'Release', steps: ['a'] }, []],
    ['a to-do list', { tasks: [{ title: 'a', done: false }] }, []],
    ['no tasks', { version: '2.0.0', tasks: [] }, []],
  ];
  for (const [name, value, expected] of shapes) {
    it(`are read with ${name}`, () => assert.deepEqual(entriesOf(readTasks, value), expected));
  }

  // prettier-ignore
  itRefuses(readTasks, 'invalid-task', [
    ['no content', '// later', 'is empty'],
    ['no label', { tasks: [{ command: 'make' }] }, 'has a task without a "label" at line 3, column 5'],
    ['a label alone', { tasks: [{ label: 'a' }] }, 'has a task without a "command"'],
    ['no command', { label: 'a', type: 'shell' }, 'has a task without a "command"'],
    ['args that are no list', { ...build, args: 'all' }, 'has a task whose "args" is not a list'],
    ['one bad task among good ones', { tasks: [build, 7] }, 'has a task that is not an object'],
    ['a repeated label', `[${JSON.stringify(all)},\n${JSON.stringify(all)}]`, 'repeats the name "all" among its tasks at line 2, column 1'],
  ]);

  it('warn that options for the whole file are not merged', () => {
    const { problems } = readTasks(json({ options: { cwd: 'a' }, tasks: [build] }), file);
    assert.match(problems[0].message, /not installed: options\./);
  });

  const descriptions = [
    ['their description', { description: 'd', tasks: [{ ...build, detail: 'x' }] }, 'd'],
    ['the detail of a single task', { ...build, detail: 'x' }, 'x'],
    ['their labels', [build, all], 'build, all'],
    ['their description when they hold no task', { description: 'd', steps: [] }, 'd'],
  ];
  for (const [name, value, expected] of descriptions) {
    it(`are described by ${name}`, () => {
      assert.equal(describeEntries(readTasks(json(value), file)).description, expected);
    });
  }
});

describe('hook files', () => {
  // prettier-ignore
  const dialects = [
    ['VS Code', { Stop: [{ command: 'a', windows: 'b', linux: 'c', osx: 'd' }] }, ['Stop a', 'Stop b', 'Stop c', 'Stop d']],
    ['Copilot', { sessionStart: [{ bash: 'a', powershell: 'b' }], agentStop: [{ bash: 'c' }] }, ['sessionStart a', 'sessionStart b', 'agentStop c']],
    ['Copilot, without a shell', { agentStop: [{ exec: 'node', args: ['a.js', '-q'] }] }, ['agentStop node a.js -q']],
    ['Claude', { PreToolUse: [{ matcher: 'Edit', hooks: [{ command: 'a' }] }] }, ['PreToolUse a']],
    ['handlers that hold none', { Stop: [{ type: 'prompt', prompt: 'a' }, null, { command: 1 }] }, []],
  ];
  for (const [name, hooks, expected] of dialects) {
    it(`give the commands of ${name}`, () => {
      const commands = readHookCommands(json({ hooks }), file).map(({ event, command, args }) =>
        [event, ...[command, ...args].map(({ value }) => value)].join(' '),
      );
      assert.deepEqual(commands, expected);
    });
  }

  it('give the working folder of a command', () => {
    const text = json({ hooks: { Stop: [{ command: 'a', cwd: 'tools' }] } });
    assert.equal(readHookCommands(text, file)[0].cwd.value, 'tools');
  });

  it('split commands into the words that could be paths', () => {
    const command = `bash "a/b.sh" --config=c.json && ./d|e`;
    const { words } = describeHook(json({ hooks: { Stop: [{ command }] } }), file);
    assert.deepEqual(words, ['bash', 'a/b.sh', '--config', 'c.json', './d', 'e']);
  });

  itRefuses(readHookCommands, 'invalid-hook', [
    ['no content', '', 'has no "hooks" object'],
    ['a list of hooks', { hooks: [] }, 'has no "hooks" object of events at line 2'],
  ]);
});

describe('names', () => {
  it('of kinds are read as people type them', () => {
    const words = ['Agents', 'chatmode', 'rules', 'command', 'skills', 'MCP', 'hat', ''];
    const expected = ['agent', 'agent', 'instruction', 'prompt', 'skill', 'mcp'];
    assert.deepEqual(words.map(parseKind), [...expected, undefined, undefined]);
  });

  it('of resources are made readable', () => {
    assert.deepEqual(['code-review', 'a__b', '--'].map(humanizeName), ['Code review', 'A b', '--']);
  });

  it('of catalogs end at the first colon of an id', () => {
    assert.deepEqual(splitResourceId('team:a:b.md'), { catalog: 'team', path: 'a:b.md' });
  });
});

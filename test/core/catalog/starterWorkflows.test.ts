import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { readTree } from '../../support/folders';
import { HatWorkspace } from '../../support/hats';
import { cli, connect } from '../../support/mcp';
import { runCli } from '../../support/processes';
import { Project } from '../../support/projects';
import { starterSteps } from '../../support/starter';

const folder = path.resolve(__dirname, '../../../resources/starter');
const starter = readTree(folder);
const steps = Object.values(starterSteps).flat();
const textOf = (step) => starter[`skills/${step}/SKILL.md`].replaceAll('\r\n', '\n');
const spansOf = (text) => Array.from(text.matchAll(/`([^`\n]+)`/g), ([, span]) => span);
const constraints = '.cursor/rules/guidelines/project-constraints.mdc';

/** A template is a fenced block below a paragraph that ends with its path and a colon. */
function documentsOf(hat) {
  const notes = ['analysis', 'solution', 'backlog'];
  const filled = (text) =>
    text
      .replaceAll('NNN-name', '001-cart')
      .replaceAll('YYYY-MM-DD', '2026-03-04')
      .replace(
        /YYYYMMDD-VV-subject-(\w+)/,
        (_, note) => `20260304-0${notes.indexOf(note) + 1}-cart-${note}`,
      );
  const documents = {};
  for (const step of starterSteps[hat]) {
    const templates = [...textOf(step).matchAll(/`([^`\n]+)`:\n\n```\w+\n([^]*?\n)```$/gm)];
    const fences = textOf(step).match(/^\s*```/gm) ?? [];
    assert.equal(templates.length * 2, fences.length, `${step} has a block without a path`);
    // A later step adds to the file of an earlier one.
    for (const [file, text] of templates.map((each) => each.slice(1).map(filled)))
      documents[file] = file in documents ? `${documents[file]}\n${text}` : text;
  }
  return documents;
}

async function assertPassesCheck(project) {
  const { code, stdout, stderr } = await runCli(project, '--json knowledge check --strict');
  assert.deepEqual([code, JSON.parse(stdout).problems], [0, []], stderr);
}

/** With the hat on for every assistant, since the server protects what their instructions name. */
async function serving(hat, work) {
  const assistants = ['copilot', 'copilot-cli', 'claude', 'cursor', 'codex', 'gemini'];
  const files = documentsOf(hat);
  const workspace = new HatWorkspace({ catalogs: {}, files, settings: { assistants } });
  assert.ok((await workspace.apply(hat)).applied);
  const server = await connect(workspace, [cli, 'mcp']);
  try {
    await work(server.call, workspace);
    assert.deepEqual((await server.call('knowledge_check', {})).findings, []);
  } finally {
    await server.close();
  }
}

const nextIds = async (call) => (await call('knowledge_next', {})).artifacts.map(({ id }) => id);

describe('the workflows of the starter catalog', () => {
  it('pass a strict lint', async () => {
    const { code, stdout } = await runCli(new Project(), ['lint', '--strict', folder]);
    assert.match(stdout, /: 0 errors, 0 warnings, \d+ notes\.$/m);
    assert.equal(code, 0);
  });

  it('leave each step to the user, in Codex too', () => {
    for (const step of steps) {
      assert.match(textOf(step), /^disable-model-invocation: true$/m, step);
      assert.match(starter[`skills/${step}/agents/openai.yaml`], /implicit_invocation: false/);
    }
  });

  it('bring their own steps and no others, in an exclusive switch', async () => {
    const workspace = new HatWorkspace({ catalogs: {} });
    const installed = (pattern) =>
      Object.keys(workspace.tree())
        .flatMap((file) => pattern.exec(file)?.[1] ?? [])
        .sort();
    const skills = { ...starterSteps, Debug: ['find-regression', 'flaky-test'] };
    const rules = {
      'Spec-driven': ['focused-changes', 'tests'],
      'Project memory': ['keep-it-simple', 'project-memory'],
      Reviewer: ['reviewing', 'tests'],
      Debug: ['focused-changes'],
    };
    for (const hat of Object.keys(skills)) {
      await workspace.switchTo(hat);
      assert.deepEqual(installed(/([^/]+)\/SKILL\.md$/), skills[hat].toSorted());
      assert.deepEqual(installed(/([^/]+)\.instructions\.md$/), rules[hat]);
    }
  });

  it('say what comes next, and name only steps of the same hat, each from another', () => {
    for (const own of Object.values(starterSteps)) {
      const reached = new Set();
      for (const step of own) {
        assert.match(textOf(step).split('\nNext: ')[1] ?? '', /`\/[a-z-]+`/, step);
        for (const span of spansOf(textOf(step)))
          if (span.startsWith('/') && span !== `/${step}`) reached.add(span.slice(1));
      }
      assert.deepEqual(reached, new Set(own.filter((step) => step !== 'spec-ask')));
    }
  });

  it('name only tools, arguments and values that the server has, and no verb', async () => {
    const { client, close } = await connect(new Project(), [cli, 'mcp']);
    const { tools } = await client.listTools().finally(close);
    const schemas = new Map(tools.map(({ name, inputSchema }) => [name, inputSchema.properties]));
    for (const step of steps) {
      const spans = spansOf(textOf(step));
      const named = spans.filter((span) => /^(knowledge|catalog)_\w+$/.test(span));
      for (const tool of named) assert.ok(schemas.has(tool), `${step} names ${tool}`);
      assert.equal(spans.includes('knowledge_*'), named.length > 0, `${step} without the tools`);
      // The command line may not be installed.
      assert.doesNotMatch(textOf(step), /\bcontextshare /, step);
      for (const [, key, value] of spans.map((span) => /^(\w+): (.+)$/.exec(span) ?? [])) {
        if (!key) continue;
        const takes = (schema) => schema && (schema.enum?.includes(value) ?? true);
        const isTaken = named.some((tool) => takes(schemas.get(tool)[key]));
        assert.ok(isTaken, `No tool in ${step} takes ${key}: ${value}`);
      }
    }
  });

  it("show templates that are read as Spec Kit's, and pass a strict check", async () => {
    const project = new Project(documentsOf('Spec-driven'));
    assert.deepEqual((await project.listed()).sort(), [
      '001-cart spec draft',
      'FR-001 requirement',
      'SC-001 criterion',
      'T001 task todo',
      'T002 task todo',
      'T003 task todo',
      'T004 task todo',
      'US1 story',
      'checklists/requirements note',
      'constitution rule',
      'critiques/2026-03-04 note',
      'log-1 log',
      'plan plan',
      'qa/2026-03-04 note',
      'releases/2026-03-04 note',
      'retros/2026-03-04 note',
      'reviews/2026-03-04 note',
    ]);
    await assertPassesCheck(project);
  });

  it('teach a marker for open questions that the check finds', async () => {
    const project = new Project(documentsOf('Spec-driven'));
    const marker = spansOf(textOf('spec-specify')).find((span) => span.startsWith('[NEEDS'));
    project.edit('specs/001-cart/spec.md', 'None.', `- ${marker}`);
    assert.match((await project.findings()).join(), /^open-clarification \S+spec\.md:\d+$/);
  });

  it("show templates that are read as Extended Context's, and pass a strict check", async () => {
    const project = new Project(documentsOf('Project memory'));
    assert.deepEqual((await project.listed()).sort(), [
      '1.1 task todo',
      '1.2 task todo',
      '1.2/log-1 log',
      '20260304-01 note',
      '20260304-02 plan draft',
      '20260304-03 plan',
      'project-constraints rule',
    ]);
    await assertPassesCheck(project);
  });

  it('put the constraints into every bundle, even before the first note', async () => {
    const documents = Object.entries(documentsOf('Project memory'));
    const early = documents.filter(([file]) => !file.includes('20260304'));
    const project = new Project({ ...Object.fromEntries(early), 'src/cart.js': '' });
    project.edit(constraints, /<users and data.*>/, 'Forty orders a day');
    assert.match((await project.context('src/cart.js')).text, /Forty orders a day/);
  });

  it('give each assistant the rule of simplicity and the path of the constraints', async () => {
    const places = {
      copilot: '.github/instructions/',
      'copilot-cli': '.github/instructions/',
      claude: '.claude/rules/',
      cursor: '.cursor/rules/',
      codex: 'AGENTS.md',
      gemini: 'GEMINI.md',
    };
    for (const [assistant, place] of Object.entries(places)) {
      const files = documentsOf('Project memory');
      const settings = { assistants: [assistant] };
      const workspace = new HatWorkspace({ catalogs: {}, files, settings });
      await workspace.switchTo('Project memory');
      const rules = Object.entries(workspace.tree())
        .flatMap(([file, text]) => (file.startsWith(place) && !(file in files) ? text : []))
        .join('\n');
      assert.ok(rules.includes('Solve the problem that was stated'), assistant);
      assert.ok(rules.includes(`read \`${constraints}\``), assistant);
      await workspace.takeOff('Project memory');
      assert.deepEqual(workspace.tree(), files, assistant);
    }
  });

  it('ask the server only for writes that it makes, in a feature', () =>
    serving('Spec-driven', async (call, workspace) => {
      const done = (task) =>
        call('knowledge_update', { id: `001-cart/${task}`, action: 'set', status: 'done' });
      assert.deepEqual(await nextIds(call), ['T001']);
      await done('T001');
      assert.deepEqual(await nextIds(call), ['T002']);
      await done('T002');
      const { text } = await call('knowledge_context', { target: '001-cart/T003' });
      for (const part of [/Core Principles/, /\*\*Given\*\*/, /MUST <one behaviour>/])
        assert.match(text, part);
      await call('knowledge_log', { id: '001-cart/T003', text: 'Rounded down.' });
      assert.match(workspace.read('specs/001-cart/log.md'), /^- [\d-]{10} \(T003\): Rounded/m);
      await call('knowledge_new', { kind: 'task', parent: '001-cart/US1', title: 'Mend it' });
      assert.match(workspace.read('specs/001-cart/tasks.md'), /^- \[ \] T005 \[US1\] Mend it$/m);
      await call('knowledge_update', { id: '001-cart', action: 'set', status: 'Implemented' });
      assert.match(workspace.read('specs/001-cart/spec.md'), /^\*\*Status\*\*: Implemented$/m);
    }));

  it('ask the server only for writes that it makes, in a backlog', () =>
    serving('Project memory', async (call, workspace) => {
      const id = '20260304-03/1.1';
      const backlog = () => workspace.read('.cursor/memory/20260304-03-cart-backlog.md');
      assert.deepEqual(await nextIds(call), ['1.1', '1.2']);
      for (const [status, sign] of Object.entries({ doing: '🔄', blocked: '⚠️', done: '✅' })) {
        await call('knowledge_update', { id, action: 'set', status });
        assert.ok(backlog().includes(`**[1.1]** ${sign} <Title>`), status);
      }
      await call('knowledge_log', { id, text: 'It passes.' });
      assert.match(backlog(), /^> \*\*Work done:\*\* [\d-]{10}: It passes\.\n\n\*\*\[1\.2\]/m);
      assert.deepEqual(await nextIds(call), ['1.2']);
    }));
});

describe('the test tasks of the starter catalog', () => {
  const taskOf = (file) => JSON.parse(starter[file]).tasks[0];

  it('need no shell and no batch file, and all write one report', () => {
    const files = Object.keys(starter).filter((file) => file.startsWith('tasks/junit-'));
    assert.equal(files.length, 7);
    for (const file of files) {
      const { type, command, args, options } = taskOf(file);
      assert.equal(type, 'process', file);
      assert.match(command, /^(node|pytest|gotestsum)$/, file);
      assert.match(JSON.stringify([args, options]), /["=]junit\.xml"/, file);
    }
  });

  const heads = { node: "const { it } = require('node:test');", mocha: '' };
  for (const [runner, head] of Object.entries(heads)) {
    it(`give coverage the outcomes of ${runner}`, async () => {
      const project = new Project({
        ...documentsOf('Spec-driven'),
        'test/cart.test.js': `${head}
          // @spec 001-cart/FR-001
          it('adds up', () => {});
          // @spec 001-cart/US1
          it('takes three clicks', () => { throw new Error('four'); });`,
      });
      const args = taskOf(`tasks/junit-${runner}.task.json`).args.map((word) =>
        word.startsWith('node_modules/') ? path.resolve(__dirname, '../../..', word) : word,
      );
      assert.equal(spawnSync(process.execPath, args, { cwd: project.folder }).status, 1);
      const { specs } = await project.coverage('junit.xml');
      const outcomes = Object.fromEntries(specs.map((each) => [each.artifact.name, each.outcome]));
      assert.deepEqual([outcomes['FR-001'], outcomes.US1], ['passed', 'failed']);
    });
  }
});

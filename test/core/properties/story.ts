import fs from 'node:fs';
import fc from 'fast-check';
import { crlf } from '../../support/encodings';
import { hatsFile, HatWorkspace } from '../../support/hats';
import { filesIn, assistantFolders } from '../../support/assistantFolders';
import {
  input,
  json,
  markdown,
  mcpFile,
  mcpJson,
  task,
  taskJson,
  tasksFile,
} from '../../support/samples';
import { all, reviewer } from '../../support/workspace';

/*
 * A small team, and everything that can happen to it. Each piece of the user's text holds a word
 * of its own, such as `mine12`, so that its loss shows wherever the text was meant to go.
 */

export const userWord = /mine\d+/g;

const versioned = (versions) =>
  [0, 1, 2].map((line) => `rule ${line} v${versions[line]}\n\nAbout ${line}\n\n`).join('');
const server = ([first, second]) => ({
  command: 'node',
  args: [`v${first}`],
  env: { A: `v${second}` },
});
const shared = { command: 'shared', env: { KEY: '${input:key}' } };

/** Each resource's files, from the versions of three places in it. */
const resources = {
  review: (at) => ({ 'prompts/review.prompt.md': markdown('description: Reviews', versioned(at)) }),
  always: (at) => ({
    'instructions/always.instructions.md': markdown("applyTo: '**'", versioned(at)),
  }),
  deploy: (at) => ({
    'skills/deploy/SKILL.md': markdown('name: deploy\ndescription: Deploys', versioned(at)),
    [`skills/deploy/notes${at[2] % 2}.md`]: versioned([at[0], 0, 0]),
  }),
  search: (at) => ({
    'mcp/search.mcp.json': mcpJson({ search: server(at), ...(at[2] % 2 === 0 && { shared }) }, [
      input('key'),
    ]),
  }),
  browse: (at) => ({
    'mcp/browse.mcp.json': mcpJson(
      {
        [at[2] % 2 ? 'search' : 'browse']: server([at[0], 0]),
        shared: { ...shared, args: [`v${at[1]}`].slice(0, at[1]) },
      },
      [input('key')],
    ),
  }),
  build: (at) => ({
    'tasks/build.task.json': taskJson(
      [
        task('build', `make v${at[0]} \${input:goal}`, { detail: `v${at[1]}` }),
        ...(at[2] % 2 ? [] : [task('test', 'make test', { dependsOn: 'build' })]),
      ],
      [input('goal')],
    ),
  }),
  audit: (at) => ({
    'hooks/audit.json': json({
      hooks: {
        PreToolUse: [
          {
            matcher: 'Bash',
            hooks: [{ type: 'command', command: `echo v${at[0]}`, timeout: at[1] + 1 }],
          },
        ],
      },
    }),
  }),
};
const names = Object.keys(resources);

const hats = {
  writer: ['prompt/review', 'instruction/always', 'mcp/search'],
  builder: ['mcp/search', 'mcp/browse', 'task/build', 'skill/deploy', 'hook/audit'],
};

const ownFiles = {
  [mcpFile]: '{\n\t// mine1\n\t"servers": {\n\t\t"own": { "command": "mine2" }, // mine3\n\t},\n}',
  [tasksFile]:
    '{\n  "tasks": [\n    { "label": "build", /* mine4 */ "command": "mine5" }\n  ]\n}\n',
  'AGENTS.md': '# mine6',
  '.codex/config.toml': '# mine7\nmodel = "mine8"\n',
  '.claude/settings.json': '{ "model": "mine9" }\n',
  '.github/prompts/review.prompt.md': 'mine10\n',
};

export const setup = fc.record({
  assistants: fc.constantFrom(
    ['copilot'],
    ['copilot'],
    ['claude', 'codex'],
    ['copilot', 'codex'],
    ['gemini'],
  ),
  taskMergeStrategy: fc.constantFrom('merge', 'replace', 'skip'),
  own: fc.subarray(Object.keys(ownFiles)),
  hasCrlf: fc.boolean(),
});

const pick = fc.noBias(fc.nat(999));
const name = fc.constantFrom(...names);
const some = fc.oneof(fc.constant('all'), name, name);
const hat = fc.constantFrom(...Object.keys(hats));
const edits = fc.constantFrom('keep', 'keep', 'discard', 'cancel');
const step = (verb, fields = {}) =>
  fc.record({ verb: fc.constant(verb), ...fields }, { noNullPrototype: true });

const edit = step('edit', { file: pick, place: pick, way: pick });
const editAll = step('editAll', { place: pick, way: pick });
const update = step('update', { side: fc.constantFrom(undefined, 'ours', 'theirs'), edits });
const publish = (what) => step('publish', { what, place: fc.nat(2) });
const single = (weight, each) => ({ weight, arbitrary: fc.tuple(each) });

const episode = fc.oneof(
  single(3, step('activate', { what: some, edits })),
  single(3, step('deactivate', { what: some, edits })),
  single(2, step('wear', { hat, exclusive: fc.boolean(), edits })),
  single(1, step('takeOff', { hat })),
  single(2, update),
  single(1, step('sync', { edits })),
  single(1, step('keep', { what: name })),
  single(2, step('undo')),
  single(5, edit),
  single(1, step('delete', { file: pick })),
  single(3, publish(fc.subarray(names, { minLength: 1 }))),
  single(1, step('withdraw', { what: name })),
  // By chance alone, both sides would seldom change one file, nor an edit meet an undo.
  { weight: 4, arbitrary: fc.tuple(editAll, publish(fc.constant(names)), update) },
  { weight: 2, arbitrary: fc.tuple(editAll, step('undo')) },
);

export const steps = fc
  .array(fc.noBias(episode), { maxLength: 10, size: 'max' })
  .map((episodes) => episodes.flat());

/** One story in which much goes on, since a quick run has time for only a few. */
export const eventful = {
  setup: {
    assistants: ['copilot', 'codex'],
    taskMergeStrategy: 'replace',
    own: Object.keys(ownFiles),
    hasCrlf: false,
  },
  first: { verb: 'activate', what: 'all', edits: 'keep' },
  steps: [
    { verb: 'editAll', place: 0, way: 0 },
    { verb: 'undo' },
    { verb: 'publish', what: names, place: 1 },
    { verb: 'update', edits: 'keep' },
    { verb: 'editAll', place: 0, way: 1 },
    { verb: 'publish', what: names, place: 0 },
    { verb: 'update', edits: 'keep' },
    { verb: 'update', side: 'theirs', edits: 'keep' },
    { verb: 'undo' },
    { verb: 'wear', hat: 'writer', exclusive: true, edits: 'keep' },
  ],
};

export class Story {
  versions = Object.fromEntries(names.map((each) => [each, [0, 0, 0]]));
  words = 100;

  constructor({ own, hasCrlf, ...settings }) {
    const files = Object.fromEntries([
      ...Object.entries(assistantFolders),
      ...own.map((file) => [file, hasCrlf ? crlf(ownFiles[file]) : ownFiles[file]]),
    ]);
    const catalog = Object.assign({}, ...names.map((each) => this.filesOf(each)));
    this.workspace = new HatWorkspace({ catalog, hats, files, settings });
  }

  /** The step as a call of the product, which takes the answer to the preview. Else undefined. */
  commandFor({ verb, what, hat: hatName, exclusive, side, edits: choice }) {
    const { workspace } = this;
    const selection = what === 'all' ? all : what;
    const { hats: hatService, team } = workspace.services;
    const commands = {
      activate: (answers) => workspace.activate(selection, answers),
      deactivate: (answers) => workspace.deactivate(selection, answers),
      wear: (answers) => workspace.apply(hatName, { ...answers, exclusive }),
      takeOff: (answers) => hatService.removeHat(workspace.repository, hatName, reviewer(answers)),
      update: (answers) => workspace.update({ ...answers, side }),
      sync: (answers) => workspace.sync(answers),
      keep: (answers) => team.keep(workspace.repository, [what], reviewer(answers)),
      undo: (answers) => workspace.undo(answers),
    };
    return commands[verb] && ((confirm) => commands[verb]({ edits: choice, confirm }));
  }

  editAll({ place, way }) {
    for (const [index, file] of this.files().entries()) this.editFile(file, place, way + index);
  }

  edit({ file: filePick, place, way }) {
    const file = this.pickFile(filePick);
    if (file) this.editFile(file, place, way);
  }

  editFile(file, place, way) {
    const word = `mine${this.words++}`;
    if (file.endsWith('/SKILL.md') && way % 3 === 0)
      return this.workspace.write({ [file.replace('SKILL', `added${this.words}`)]: word });
    const text = this.workspace.read(file);
    const ways = waysToEdit(file, word).filter(([where]) => text.search(where) >= 0);
    if (ways.length === 0) return;
    const [where, addition] = ways[way % ways.length];
    const found = [...text.matchAll(where)];
    const { index, 0: after } = found[place % found.length];
    const at = index + after.length;
    const own = text.includes('\r\n') ? crlf(addition) : addition;
    this.workspace.write({ [file]: text.slice(0, at) + own + text.slice(at) });
  }

  delete({ file: filePick }) {
    const file = this.pickFile(filePick);
    if (file) fs.rmSync(this.workspace.path(file));
  }

  publish({ what, place }) {
    for (const each of what) {
      this.withdraw({ what: each });
      this.versions[each][place]++;
      this.workspace.writeCatalog(this.filesOf(each));
    }
  }

  withdraw({ what }) {
    for (const file of Object.keys(this.filesOf(what)))
      fs.rmSync(this.workspace.path(`../team/${file}`), { force: true });
  }

  filesOf(resource) {
    return resources[resource](this.versions[resource]);
  }

  files() {
    return Object.keys(filesIn(this.workspace.content()))
      .filter((file) => file !== hatsFile)
      .sort();
  }

  pickFile(number) {
    const files = this.files();
    return files[number % files.length];
  }
}

/** Where the user may type, and what. None of it makes the file unreadable. */
function waysToEdit(file, word) {
  const inValue = [/\bv\d+/g, ` ${word}`];
  if (file.endsWith('.md')) return [inValue, [/About \d\r?\n|-->\r?\n|$/g, `${word}\n`]];
  if (file.endsWith('.toml'))
    return [inValue, [/\n/g, `# ${word}\n`], [/^command = .*\r?\n/gm, `${word} = 1\n`]];
  return [
    inValue,
    [/[{[,](?=\r?\n)/g, ` // ${word}`],
    [/[}\]](?=,?\r?\n)/g, ` /* ${word} */`],
    [/"(command|type)": "[^"]*"/g, `, "${word}": 1`],
    [/"(servers|mcpServers)": \{/g, `\n"${word}": { "command": "own" },`],
    [/"tasks": \[/g, `\n{ "label": "${word}" },`],
  ];
}

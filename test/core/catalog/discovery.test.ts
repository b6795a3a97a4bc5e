import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fileError, FileService } from '../../../src/base/disk/fileService';
import { CatalogReader } from '../../../src/catalog/catalogReader';
import { tempFolder, writeTree } from '../../support/folders';

const MiB = 1024 * 1024;
const hookRunning = (command, more = {}) =>
  JSON.stringify({ ...more, hooks: { Stop: [{ type: 'command', command }] } });

/** Valid content for a file of any kind, so that its name alone decides. */
function contentFor(file) {
  if (/hooks/i.test(file) && /\.json$/i.test(file)) return hookRunning('true');
  if (/mcp/i.test(file) && !/\.task\./.test(file)) return '{ "servers": { "a": { "url": "u" } } }';
  return /\.json$/i.test(file) ? '{ "label": "a", "command": "b" }' : '# Heading\n';
}

const treeOf = (...files) => Object.fromEntries(files.map((file) => [file, contentFor(file)]));
const sourceAt = (folder, name = 'team') => ({
  name,
  label: name,
  source: folder,
  folder,
  reference: {},
});

/** The catalog is a folder named `root`; paths that start with `../` lie beside it. */
function catalogFolder(tree, root = 'team') {
  const folder = path.join(tempFolder({ [`${root}/`]: '' }), root);
  writeTree(folder, tree);
  return folder;
}

async function read(folder, files = new FileService()) {
  const [catalog] = await new CatalogReader(files).discover([sourceAt(folder)]);
  return catalog;
}

const discover = (tree, root) => read(catalogFolder(tree, root));
const pathsOf = (items) => items.map((each) => each.path).sort();
const problemsOf = ({ problems, folder }) =>
  problems
    .map(({ severity, code, file }) => `${severity} ${code} ${path.relative(folder, file)}`)
    .map((line) => line.replaceAll(path.sep, '/'))
    .sort();

/** Permissions stop neither root nor Windows, so the refusal is made here. */
function filesDenying(denied) {
  const files = new FileService();
  for (const method of ['readFile', 'peek', 'listDirectory']) {
    files[method] = (file, ...rest) => {
      if (file !== denied) return FileService.prototype[method].call(files, file, ...rest);
      throw fileError('read', file, Object.assign(new Error('denied'), { code: 'EACCES' }));
    };
  }
  return files;
}

describe('discovery', () => {
  describe('of one file', () => {
    const cases = [
      ['a.agent.md', 'agent a'],
      ['deep/down/a.chatmode.md', 'agent a'],
      ['agents/a.md', 'agent a'],
      ['chatmodes/PostgreSQL DBA.md', 'agent PostgreSQL DBA'],
      ['a.instructions.md', 'instruction a'],
      ['a.mdc', 'instruction a'],
      ['instructions/web/a.b.md', 'instruction a.b'],
      ['rules/a.md', 'instruction a'],
      ['a.prompt.md', 'prompt a'],
      ['prompts/a.md', 'prompt a'],
      ['commands/日本語.md', 'prompt 日本語'],
      ['any/a/SKILL.md', 'skill a', 'any/a'],
      ['SKILL.md', 'skill team', '.'],
      ['hooks/a.json', 'hook a'],
      ['any/a/hooks.json', 'hook a', 'any/a'],
      ['plugins/a/hooks/hooks.json', 'hook a', 'plugins/a/hooks'],
      ['a.task.json', 'task a'],
      ['tasks/a.json', 'task a'],
      ['a/tasks.json', 'task a'],
      ['a.mcp.json', 'mcp a'],
      ['mcp/a.json', 'mcp a'],
      ['mcp.json', 'mcp team'],
      ['plugins/a/.mcp.json', 'mcp a'],
      ['.vscode/mcp.json', 'mcp vscode'],
      // A suffix decides before a folder, and the nearest folder before others.
      ['agents/a.prompt.md', 'prompt a'],
      ['tasks/task-mcp.mcp.json', 'mcp task-mcp'],
      ['mcp/a.task.json', 'task a'],
      ['agents/prompts/a.md', 'prompt a'],
      ['Review.PROMPT.MD', 'prompt Review'],
      ['AGENTS/A.Md', 'agent A'],
      ['Skills/A/skill.md', 'skill A', 'Skills/A'],
      ['A/MCP.JSON', 'mcp A'],
      ['license-check.agent.md', 'agent license-check'],
    ];
    for (const [file, expected, resourcePath = file] of cases) {
      it(`finds ${expected} in ${file}`, async () => {
        const { resources, problems } = await discover(treeOf(file));
        const found = resources.map(({ kind, name, id }) => [`${kind} ${name}`, id]);
        assert.deepEqual([found, problems], [[[expected, `team:${resourcePath}`]], []]);
      });
    }

    const ignored = [
      ...['notes.md', 'my-prompt.md', 'prompts-old/a.md', 'multitask.json', 'a.agent.md.disabled'],
      ...[
        'agents/README.md',
        'readme.prompt.md',
        'docs/README.instructions.md',
        'rules/LICENSE.md',
      ],
      ...['rules/LICENSE-MIT.md', 'agents/a.json', 'tasks/a.md', 'mcp/package.json'],
      ...['tasks/hats/a.json', 'prompts/.draft.md', 'prompts/._a.prompt.md'],
      ...['.git/a.prompt.md', 'a/node_modules/b/SKILL.md'],
    ];
    for (const file of ignored) {
      it(`finds nothing in ${file}`, async () => {
        const { status, resources, problems } = await discover(treeOf(file));
        assert.deepEqual([status, resources, problems], ['ok', [], []]);
      });
    }

    it("lets the catalog's own folder name the kind", async () => {
      const { resources } = await discover(treeOf('a.md'), 'prompts');
      assert.deepEqual(
        resources.map(({ kind }) => kind),
        ['prompt'],
      );
    });
  });

  describe("of a repository's own dot folders", () => {
    const own = [
      '.claude/agents/a.md',
      '.cursor/rules/a.mdc',
      '.github/a.prompt.md',
      '.vscode/mcp.json',
    ];
    const cases = [
      ['takes them when there is nothing else', own, own],
      ['takes them beside other resources', [...own, 'b.prompt.md'], [...own, 'b.prompt.md']],
      ['takes them beside a root .mcp.json', [...own, '.mcp.json'], [...own, '.mcp.json'].sort()],
    ];
    for (const [name, files, expected] of cases) {
      it(name, async () =>
        assert.deepEqual(pathsOf((await discover(treeOf(...files))).resources), expected),
      );
    }

    it('finds no fault in an empty shared file, and only warns of a broken link', async () => {
      const catalog = await discover({
        ...treeOf('a.prompt.md'),
        '.vscode/mcp.json': '{ "servers": {} }',
        '.cursor/hooks.json': '{ "version": 1, "hooks": {} }',
        '.github/a': { link: 'gone' },
      });
      assert.deepEqual(pathsOf(catalog.resources), ['a.prompt.md']);
      assert.deepEqual(problemsOf(catalog), ['warning broken-link .github/a']);
    });

    it('reads a catalog that is such a folder', async () => {
      const { resources } = await discover(treeOf('prompts/a.md'), '.github');
      assert.deepEqual(pathsOf(resources), ['prompts/a.md']);
    });
  });

  describe('of descriptions', () => {
    const text = "---\nname: Tests\ndescription: Café rules\napplyTo: '**/*.ts'\n---\nBody\n";
    // prettier-ignore
    const cases = [
      ['UTF-8', text, 'Café rules'],
      ['a byte-order mark before the fence', `\ufeff${text}`, 'Café rules'],
      ['CRLF', text.replaceAll('\n', '\r\n'), 'Café rules'],
      ['UTF-16', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'), 'Café rules'],
      ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16(), 'Café rules'],
      ['Windows-1252, with a warning', Buffer.from(text, 'latin1'), 'Café rules', 'legacy-encoding'],
      ['invalid YAML, with a warning', text.replace('Café rules', 'Use when: testing'), 'Use when: testing', 'front-matter'],
    ];
    for (const [name, content, expected, warning] of cases) {
      it(`reads ${name}`, async () => {
        const catalog = await discover({ 'a.instructions.md': content });
        const [{ title, description, scope, problems }] = catalog.resources;
        assert.deepEqual([title, description, scope], ['Tests', expected, '**/*.ts']);
        assert.deepEqual(
          problemsOf(catalog),
          warning ? [`warning ${warning} a.instructions.md`] : [],
        );
        assert.deepEqual(problems, catalog.problems);
      });
    }

    it('reads JSON in UTF-16', async () => {
      const content = Buffer.from(`\ufeff${contentFor('mcp.json')}`, 'utf16le');
      assert.equal((await discover({ 'mcp.json': content })).resources[0].description, 'a');
    });

    it('makes a title from the name of an empty file', async () => {
      const [{ title, description }] = (await discover({ 'code-review.agent.md': '' })).resources;
      assert.deepEqual([title, description], ['Code review', '']);
    });
  });

  describe('of skills', () => {
    it('gives a skill everything below it but clutter', async () => {
      const inside = ['README.md', 'agents/b.agent.md', 'inner/SKILL.md', 'mcp.json'];
      const files = ['SKILL.md', '.DS_Store', 'node_modules/a.js', ...inside];
      const { resources } = await discover(treeOf(...files.map((file) => `a/${file}`)));
      assert.deepEqual(pathsOf(resources), ['a']);
      assert.deepEqual(pathsOf(resources[0].companions), inside);
    });

    it('notes which files are executable, which on Windows is none', async () => {
      const tree = { ...treeOf('a/SKILL.md'), 'a/run.sh': { content: 'true', mode: 0o755 } };
      const [{ main, companions }] = (await discover(tree)).resources;
      assert.deepEqual(
        [main.executable, companions[0].executable],
        [false, process.platform !== 'win32'],
      );
    });

    it('warns of a name that Windows does not allow', async () => {
      // Windows cannot make such a file, so a real one is shown under that name.
      class Disguising extends FileService {
        listDirectory(folder) {
          return super
            .listDirectory(folder)
            .map((each) => ({ ...each, name: each.name.replace('why!', 'why?') }));
        }
        stat(file) {
          return super.stat(file.replace('why?', 'why!'));
        }
      }
      const catalog = await read(
        catalogFolder(treeOf('a/SKILL.md', 'a/why!.md')),
        new Disguising(),
      );
      assert.deepEqual(problemsOf(catalog), ['warning name-not-portable a/why?.md']);
    });
  });

  describe('of hooks', () => {
    // Each row: the hook's file, its command, other files, and the scripts that come with it.
    // prettier-ignore
    const cases = [
      ['the installed path', 'hooks/a/hooks.json', '.github/hooks/a/run.sh', ['hooks/a/run.sh', 'hooks/a/data.json', 'hooks/a/README.md'], ['data.json', 'run.sh'], ['run.sh']],
      ['the path in the catalog', 'hooks/a/hooks.json', 'bash hooks/a/run.sh', ['hooks/a/run.sh'], ['run.sh'], ['run.sh']],
      ['a Windows path', 'hooks/a/hooks.json', 'pwsh .github\\hooks\\a\\run.ps1', ['hooks/a/run.ps1'], ['run.ps1'], ['run.ps1']],
      ['a path beside the file', 'hooks/a/hooks.json', './run.sh', ['hooks/a/run.sh'], ['run.sh'], ['run.sh']],
      ['the folder named after the file', 'hooks/a.json', '.github/hooks/a/run.sh', ['hooks/a/run.sh', 'hooks/a/data.json'], ['data.json', 'run.sh'], ['run.sh']],
      ['a shared folder', 'hooks/a.json', '.github/hooks/bin/run.sh', ['hooks/bin/run.sh', 'hooks/bin/other.sh'], ['bin/run.sh'], ['bin/run.sh']],
      ["a plugin's root", 'p/hooks/hooks.json', 'sh "${CLAUDE_PLUGIN_ROOT}/bin/run.sh"', ['p/bin/run.sh'], ['bin/run.sh'], ['bin/run.sh']],
      ["a plugin's root in its own quotes", 'p/hooks/hooks.json', '"${CLAUDE_PLUGIN_ROOT}"/bin/run.sh', ['p/bin/run.sh'], ['bin/run.sh'], ['bin/run.sh']],
      ["a project's root", '.github/hooks/a.json', './scripts/run.sh src/data.txt', ['scripts/run.sh', 'src/data.txt'], ['scripts/run.sh'], ['scripts/run.sh']],
      ["the catalog's root, without the rest of it", 'hooks.json', './run.sh', ['run.sh', 'notes.txt'], ['run.sh'], ['run.sh']],
      ['a grouped folder with data', 'hooks/git/a/hooks.json', './run.sh', ['hooks/git/a/run.sh', 'hooks/git/a/data.json'], ['data.json', 'run.sh'], ['run.sh']],
      ['a script that is missing', 'hooks/a/hooks.json', 'hooks/a/gone.sh', [], [], ['gone.sh']],
      ["no file of the user's project", 'hooks/a/hooks.json', 'npx prettier README.md package.json', ['hooks/a/README.md', 'hooks/a/package.json'], ['package.json'], []],
      ['nothing outside the catalog', 'hooks/a.json', '../../out.sh ${PLUGIN_ROOT}/../out.sh /out.sh', ['../out.sh'], [], []],
    ];
    for (const [name, file, command, others, companions, named] of cases) {
      it(`finds scripts by ${name}`, async () => {
        const catalog = await discover({ ...treeOf(...others), [file]: hookRunning(command) });
        assert.deepEqual([catalog.resources.length, catalog.problems], [1, []]);
        assert.deepEqual(pathsOf(catalog.resources[0].companions), companions);
        assert.deepEqual([...catalog.resources[0].scriptWords.values()], named);
      });
    }

    it('finds a script among the arguments of a command without a shell', async () => {
      const hook = JSON.stringify({ hooks: { Stop: [{ exec: 'node', args: ['hooks/run.js'] }] } });
      const { resources } = await discover({ 'hooks/a.json': hook, 'hooks/run.js': '' });
      assert.deepEqual(pathsOf(resources[0].companions), ['run.js']);
    });

    it('takes JSON beside a hook as its data when the catalog is the hooks folder', async () => {
      const catalog = await discover(treeOf('a/hooks.json', 'a/data.json'), 'hooks');
      assert.deepEqual([pathsOf(catalog.resources), catalog.problems], [['a'], []]);
    });

    it('does not take a folder whose name only ends in hooks for one', async () => {
      const files = ['tasks/git-hooks/a.json', 'tasks/git-hooks/a/b.json'];
      assert.deepEqual(pathsOf((await discover(treeOf(...files))).resources), files);
    });

    it('refuses two scripts that would be installed under one name', async () => {
      const hook = hookRunning('hooks/run.sh && hooks/a/run.sh');
      const catalog = await discover({
        ...treeOf('hooks/run.sh', 'hooks/a/run.sh'),
        'hooks/a.json': hook,
      });
      assert.deepEqual(
        [catalog.resources, problemsOf(catalog)],
        [[], ['error script-clash hooks/a.json']],
      );
    });

    // prettier-ignore
    const descriptions = [
      ['its own words first', { description: 'Own' }, '# Readme', 'Own', []],
      ['its README', {}, '---\ndescription: Readme\n---', 'Readme', []],
      ['its events', {}, '', 'Runs on Stop', []],
      ['its events when the README is unreadable', {}, Buffer.alloc(9), 'Runs on Stop', ['warning not-text a/README.md']],
    ];
    for (const [name, more, readme, expected, problems] of descriptions) {
      it(`describes a hook by ${name}`, async () => {
        const catalog = await discover({
          'a/hooks.json': hookRunning('true', more),
          'a/README.md': readme,
        });
        assert.deepEqual(
          [catalog.resources[0].description, problemsOf(catalog)],
          [expected, problems],
        );
      });
    }
  });

  describe('of links', () => {
    // Links come last, since Windows must know whether each leads to a file or a folder.
    const base = treeOf(
      'good.prompt.md',
      '../outside/secret.prompt.md',
      '../team-2/b.prompt.md',
      '.git/config',
    );
    const link = (target) => ({ link: path.normalize(target) });
    // prettier-ignore
    const refused = [
      ['a file outside', { 'a.prompt.md': link('../outside/secret.prompt.md') }, ['link-outside a.prompt.md']],
      ['a folder outside', { prompts: link('../outside') }, ['link-outside prompts']],
      ["a folder whose name starts like the catalog's", { a: link('../team-2') }, ['link-outside a']],
      ['a link that leads outside', { b: link('../outside'), a: link('b') }, ['link-outside a', 'link-outside b']],
      ['.git', { 'a.prompt.md': link('.git/config') }, ['link-outside a.prompt.md']],
      ['nothing', { 'a.prompt.md': link('gone') }, ['broken-link a.prompt.md']],
      ['itself', { a: link('a') }, ['link-loop a']],
      ['a folder above it', { 'a/up': link('..') }, ['link-loop a/up']],
      ['a folder that links back', { 'b/': '', 'a/x': link('../b'), 'b/y': link('../a') }, ['link-loop a/x', 'link-loop b/y']],
    ];
    for (const [name, tree, expected] of refused) {
      it(`names and skips a link to ${name}`, async () => {
        const catalog = await discover({ ...base, ...tree });
        assert.deepEqual(pathsOf(catalog.resources), ['good.prompt.md']);
        assert.deepEqual(
          problemsOf(catalog),
          expected.map((each) => `error ${each}`),
        );
      });
    }

    it('follows a link inside the catalog, by however many ways it is reached', async () => {
      const catalog = await discover({
        ...treeOf('lib/run.sh', 'skills/a/SKILL.md'),
        'skills/a/lib': link('../../lib'),
        all: link('skills'),
      });
      assert.deepEqual([pathsOf(catalog.resources), catalog.problems], [['all/a', 'skills/a'], []]);
      const location = path.join(catalog.folder, 'lib', 'run.sh');
      for (const { companions, path: skill } of catalog.resources) {
        const catalogPath = `${skill}/lib/run.sh`;
        assert.deepEqual(companions, [
          { path: 'lib/run.sh', catalogPath, location, executable: false },
        ]);
      }
    });

    it('reads a catalog that is itself behind a link', async () => {
      const folder = tempFolder({ ...treeOf('real/a.prompt.md'), alias: link('real') });
      assert.deepEqual(pathsOf((await read(path.join(folder, 'alias'))).resources), [
        'a.prompt.md',
      ]);
    });

    it('says on a skill that a link was left out of it', async () => {
      const catalog = await discover({
        ...treeOf('../outside.txt', 'a/SKILL.md'),
        'a/key': link('../../outside.txt'),
      });
      const [{ companions, problems }] = catalog.resources;
      assert.deepEqual(companions, []);
      assert.match(problems[0].message, /SKILL\.md is installed without a\/key/);
      assert.deepEqual(problemsOf(catalog), [
        'error link-outside a/key',
        'warning incomplete-resource a/SKILL.md',
      ]);
    });

    it('stops following links that multiply, and says so once', async () => {
      const levels = [4, 3, 2, 1, 0].flatMap((level) =>
        [...'abcde'].map((name) => [`${level}/${name}`, link(`../${level + 1}`)]),
      );
      const leaves = Array.from({ length: 100 }, (_, index) => `5/${index}.txt`);
      const catalog = await discover({
        ...treeOf('good.prompt.md', ...leaves),
        ...Object.fromEntries(levels),
      });
      assert.deepEqual(
        [pathsOf(catalog.resources), catalog.problems.length],
        [['good.prompt.md'], 1],
      );
      assert.match(catalog.problems[0].message, /links .* limit of 100,000/);
    });
  });

  describe('of faults', () => {
    const bad = [
      ['cut-off JSON', 'a.mcp.json', '{ "servers": {', 'invalid-json'],
      ['JSON past 128 levels', 'a.task.json', '['.repeat(129), 'invalid-json'],
      ['JSON that would overflow the stack', 'a.task.json', '[},'.repeat(50_000), 'invalid-json'],
      ['a hook without events', 'hooks/a.json', '{}', 'invalid-hook'],
      ['binary content', 'a.agent.md', Buffer.alloc(9), 'not-text'],
      ['front matter past 64 KiB', 'a.agent.md', `---\na: ${'x'.repeat(65_536)}\n---`, 'limit'],
    ];
    for (const [name, file, content, code] of bad) {
      it(`reports ${name} and loads the rest`, async () => {
        const catalog = await discover({ [file]: content, ...treeOf('z/good.prompt.md') });
        assert.deepEqual([catalog.status, catalog.unreadable], ['ok', [file]]);
        assert.deepEqual(pathsOf(catalog.resources), ['z/good.prompt.md']);
        assert.deepEqual(problemsOf(catalog), [`error ${code} ${file}`]);
      });
    }

    const denied = [
      ['a file', 'prompts/a.md', ['s'], ['prompts/a.md']],
      ['a folder', 'prompts', ['s'], ['prompts']],
      ['part of a skill, which fails the skill', 's/lib', ['prompts/a.md'], ['s', 's/lib']],
    ];
    for (const [name, target, loaded, unreadable] of denied) {
      it(`reports no access to ${name}`, async () => {
        const folder = catalogFolder(treeOf('prompts/a.md', 's/SKILL.md', 's/lib/a.sh'));
        const catalog = await read(folder, filesDenying(path.join(folder, target)));
        assert.deepEqual([pathsOf(catalog.resources), catalog.unreadable], [loaded, unreadable]);
        assert.deepEqual(problemsOf(catalog), [`error file-access ${target}`]);
      });
    }

    it('reports each unreadable catalog and loads the others', async () => {
      const root = tempFolder(treeOf('file', 'denied/a.prompt.md', 'good/a.prompt.md'));
      const failure = { severity: 'error', code: 'unsupported-source', message: 'Not a folder.' };
      const catalogs = await new CatalogReader(filesDenying(path.join(root, 'denied'))).discover([
        { ...sourceAt(undefined, 'remote'), failure },
        ...['gone', 'file', 'denied', 'good'].map((name) => sourceAt(path.join(root, name), name)),
      ]);
      assert.deepEqual(
        catalogs.map(({ status, resources, problems }) => [
          status,
          resources.length,
          problems[0]?.code,
        ]),
        [
          ['error', 0, 'unsupported-source'],
          ['error', 0, 'catalog-not-found'],
          ['error', 0, 'catalog-not-found'],
          ['error', 0, 'file-access'],
          ['ok', 1, undefined],
        ],
      );
      assert.match(catalogs[1].problems[0].message, /"gone" .* does not exist\. Correct the path/);
      assert.match(catalogs[2].problems[0].message, /"file" .* is not a folder\./);
    });
  });

  describe('at its limits', () => {
    const numbered = (count, name) => Array.from({ length: count }, (_, index) => name(index));
    const grow = (folder, file, bytes) => fs.truncateSync(path.join(folder, file), bytes);

    /** The catalog is at a limit; `exceed` takes its resource `a` just past it. */
    async function checkLimit(folder, exceed, message) {
      writeTree(folder, treeOf('good.prompt.md'));
      const before = await read(folder);
      assert.deepEqual([before.resources.length, before.problems], [2, []]);
      exceed();
      const { resources, problems } = await read(folder);
      assert.deepEqual(pathsOf(resources), ['good.prompt.md']);
      assert.deepEqual(
        problems.map(({ code }) => code),
        ['limit'],
      );
      assert.match(problems[0].message, message);
    }

    it('reads a file of 10 MiB and no more', () => {
      const folder = catalogFolder({ 'a.agent.md': 'x'.repeat(10 * MiB) });
      return checkLimit(
        folder,
        () => grow(folder, 'a.agent.md', 10 * MiB + 1),
        /a\.agent\.md .* 10 MiB/,
      );
    });

    it('reads a skill of 100 MiB and no more', () => {
      const parts = numbered(10, (index) => `a/${index}.bin`);
      const folder = catalogFolder({ ...treeOf(...parts), 'a/SKILL.md': '' });
      for (const part of parts) grow(folder, part, 10 * MiB);
      return checkLimit(folder, () => writeTree(folder, { 'a/SKILL.md': 'x' }), /100 MiB/);
    });

    it('reads a skill of 2,000 files and no more', () => {
      const folder = catalogFolder(
        treeOf('a/SKILL.md', ...numbered(1_999, (index) => `a/${index}`)),
      );
      return checkLimit(folder, () => writeTree(folder, { 'a/last': '' }), /2,000 files/);
    });

    it('reads 32 folders deep and no more', () => {
      const file = `${'d/'.repeat(32)}a.prompt.md`;
      const folder = catalogFolder(treeOf(file));
      const exceed = () => writeTree(folder, { [file]: null, ...treeOf(`d/${file}`) });
      return checkLimit(folder, exceed, /deeper than the limit of 32 folders/);
    });

    it('reads 100,000 resources and no more', async () => {
      // Making that many real files would take minutes on some disks.
      const names = numbered(100_001, (index) => `${100_000 + index}.prompt.md`);
      const files = Object.assign(new FileService(), {
        listDirectory: () => names.map((name) => ({ name, type: 'file' })),
        stat: (file) => ({ type: file.endsWith('.md') ? 'file' : 'folder', size: 0, mode: 0o644 }),
        peek: (_file, _size, use) => use(Buffer.alloc(0)),
      });
      const { resources, unreadable, problems } = await read(catalogFolder({}), files);
      assert.deepEqual(
        [resources.length, unreadable, problems.length],
        [100_000, ['200000.prompt.md'], 1],
      );
      assert.match(problems[0].message, /limit of 100,000 resources/);
    });
  });

  describe('a second time', () => {
    it('sees an edit of the same size made at once', async () => {
      const folder = catalogFolder({ 'a.prompt.md': '# One' });
      const discovery = new CatalogReader(new FileService());
      await discovery.discover([sourceAt(folder)]);
      writeTree(folder, { 'a.prompt.md': '# Two' });
      const [{ resources }] = await discovery.discover([sourceAt(folder)]);
      assert.equal(resources[0].description, 'Two');
    });

    it('reads only the files that changed, and repeats no warning', async () => {
      const folder = catalogFolder({
        'a.prompt.md': '# One',
        'b.prompt.md': Buffer.from('é', 'latin1'),
      });
      const real = new FileService();
      const opened = [];
      const discovery = new CatalogReader(
        Object.assign(new FileService(), {
          // Real stamps appear only once a file is two seconds old.
          stat: (file) => ({ ...real.stat(file), stamp: `size ${real.stat(file).size}` }),
          peek: (file, ...rest) => (opened.push(path.basename(file)), real.peek(file, ...rest)),
        }),
      );
      await discovery.discover([sourceAt(folder)]);
      writeTree(folder, { 'a.prompt.md': '# Longer' });
      const [{ resources }] = await discovery.discover([sourceAt(folder)]);
      assert.deepEqual(opened, ['a.prompt.md', 'b.prompt.md', 'a.prompt.md']);
      assert.deepEqual([resources[0].description, resources[1].problems.length], ['Longer', 1]);
    });
  });
});

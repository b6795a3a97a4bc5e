import assert from 'node:assert/strict';
import fs from 'node:fs';
import { manifestFormatOf } from '../../../src/features/search/suggest/manifests';
import { listTechnologies } from '../../../src/features/search/technologies';
import { crlf, encodings } from '../../support/encodings';
import { json, markdown } from '../../support/samples';
import { Workspace } from '../../support/workspace';

const rule = (name, description, applyTo, body) => ({
  [`${name}.instructions.md`]: markdown(
    `description: ${description}\n${applyTo ? `applyTo: '${applyTo}'` : ''}`,
    body,
  ),
});
const catalog = {
  ...rule('rust', 'Conventions', '**/*.rs'),
  ...rule('python', 'Conventions', '**/*.py'),
  ...rule('pytest-coverage', 'Covers lines'),
  ...rule('rust-bindings', 'Calls Rust from Python', '**/*.rs'),
  ...rule('rust-azure', 'Runs in the cloud', '**/*.rs'),
  ...rule('rust-frobnic', 'A client', '**/*.rs', 'Always call the Frobnic service.'),
  ...rule('comments', 'Comments in Python, Rust, Go or Java', '**/*.{py,rs,go,java}'),
  ...rule('go', 'Conventions', '**/*.go'),
  ...rule('go-to-market', 'Lets a product go far'),
  ...rule('react', 'Components', '**/*.tsx'),
  ...rule('javascript-typescript-jest', 'Tests'),
  ...rule('docker', 'Images', '**/Dockerfile'),
  ...rule('docker-clients', 'Are closed', '**/*.py'),
  ...rule('github-actions', 'Pipelines'),
  ...rule('migrations', 'Are never edited', 'db/migrations/**'),
  ...rule('tone', 'Be brief', '**'),
  ...rule('prose', 'Plain words', '**/*.md, **/*.json'),
};
const many = (count, pattern) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [pattern.replace('#', at), '']));
const rust = { 'Cargo.toml': '[package]\nname = "shop"\n', ...many(2, 'src/#.rs') };
const forRust = { rust: ['Cargo.toml', '2 .rs files'], comments: ['2 .rs files'] };

async function suggested(workspace, problems?) {
  const suggestions = await workspace.services.search.suggest(await workspace.scan(), problems);
  return Object.fromEntries(suggestions.map(({ resource, because }) => [resource.name, because]));
}
const suggestedFor = (files, settings?) => suggested(new Workspace({ catalog, files, settings }));

describe('Suggestions', () => {
  it('offers a Rust project what is for Rust or for all, the best first, and no Python', async () => {
    assert.deepEqual(Object.entries(await suggestedFor(rust)), Object.entries(forRust));
  });

  it('goes by what a description opens with, and not by a folder that every project has', async () => {
    const more = {
      ...rule('a/rust', 'Rules for contracts on Solana', '**/*.rs'),
      ...rule('b/rust-style', 'Rules for all crates', '**/*.rs'),
      ...rule('ship', 'Ships a service. It may have a Dockerfile.'),
      ...rule('layout', 'Our folders', 'src/**'),
    };
    const workspace = new Workspace({ catalog: more, files: { ...rust, Dockerfile: '' } });
    assert.deepEqual(Object.keys(await suggested(workspace)), ['rust-style', 'rust']);
  });

  it('offers nothing for an empty project, or for one stray script', async () => {
    assert.deepEqual(await suggestedFor({}), {});
    assert.deepEqual(await suggestedFor({ 'README.md': '', 'a.json': '{}', 'fix.py': '' }), {});
  });

  it('counts no stray, ignored, vendored or installed files, and no catalog', async () => {
    const folders = [
      'scripts',
      'generated',
      'vendor/x',
      'node_modules/x',
      '.venv',
      'tests/fixtures',
      '.claude/skills/x',
      'ai/skills/x',
      'shared/skills/y',
    ];
    const files = {
      ...rust,
      ...Object.assign({}, ...folders.map((folder) => many(3, `${folder}/#.py`))),
      'release.py': '',
      'docs/requirements.txt': 'pytest',
      '.gitignore': 'generated/\n',
    };
    const settings = { runtimeDirectory: 'ai', catalogDirectory: { '../team': '', shared: '' } };
    assert.deepEqual(await suggestedFor(files, settings), forRust);
  });

  it("counts no skill's scripts where the project is itself the catalog", async () => {
    const files = {
      ...rust,
      ...catalog,
      'skills/x/SKILL.md': markdown('description: X'),
      ...many(3, 'skills/x/#.py'),
    };
    assert.deepEqual(await suggestedFor(files, { catalogDirectory: { '.': '' } }), forRust);
  });

  it('takes no language from a manifest that only brings tools', async () => {
    const files = {
      ...many(10, 'cmd/#.go'),
      'package.json': json({ devDependencies: { jest: '1' } }),
    };
    assert.deepEqual(await suggestedFor(files), {
      go: ['10 .go files'],
      comments: ['10 .go files'],
    });
  });

  it('goes by dependencies, configuration files and applyTo', async () => {
    const manifest = '{\n// for the shop\n"dependencies": { "react": "19", "jest": "1", },\n}';
    const files = {
      'web/package.json': encodings['UTF-16'](crlf(manifest)),
      dockerfile: '',
      '.github/workflows/ci.yml': '',
      ...many(2, 'db/migrations/#.up'),
    };
    assert.deepEqual(await suggestedFor(files), {
      react: ['react in web/package.json'],
      'javascript-typescript-jest': ['jest in web/package.json', 'web/package.json'],
      docker: ['dockerfile'],
      'github-actions': ['.github/workflows/ci.yml'],
      migrations: ['2 files in db/migrations/**'],
    });
  });

  it('offers what is for an unknown product to a project that depends on it', async () => {
    const found = await suggestedFor({
      ...rust,
      'Cargo.toml': '[dependencies]\nfrobnic-client = "1"',
    });
    assert.deepEqual(found['rust-frobnic'], [
      'frobnic-client in Cargo.toml',
      'Cargo.toml',
      '2 .rs files',
    ]);
  });

  it('knows a product by the capital that the catalog gives it', async () => {
    const family = ['a', 'b', 'c1', 'd'].map((each) => rule(`zorp-rust-${each}`, 'Zorp Basics'));
    const workspace = new Workspace({
      catalog: Object.assign(rule('rust-ownership', 'Ownership rules'), ...family),
      files: rust,
    });
    assert.deepEqual(Object.keys(await suggested(workspace)), ['rust-ownership']);
  });

  it('leaves out what is active, and follows changes, also in an untrusted workspace', async () => {
    const workspace = new Workspace({ catalog, files: rust });
    await workspace.activate('rust');
    workspace.environment.mayChange = () => false;
    assert.deepEqual(Object.keys(await suggested(workspace)), ['comments']);
    workspace.write({ 'ops/Dockerfile': '' });
    assert.deepEqual(Object.keys(await suggested(workspace)), ['docker', 'comments']);
    workspace.write({ '.gitignore': 'ops' });
    assert.deepEqual(Object.keys(await suggested(workspace)), ['comments']);
  });

  it('reads nothing again for an unchanged project, and still sees a new file', async () => {
    const workspace = new Workspace({ catalog, files: many(3, 'src/#.rs') });
    const { search } = workspace.services;
    const snapshot = await workspace.scan();
    const namesNow = async () =>
      (await search.suggest(snapshot)).map(({ resource }) => resource.name);
    assert.deepEqual(await namesNow(), ['rust', 'comments']);
    workspace.environment.files.readFile = (file) => assert.fail(`${file} was read again.`);
    assert.deepEqual(await namesNow(), ['rust', 'comments']);
    delete workspace.environment.files.readFile;
    workspace.write({ 'src/Dockerfile': '' });
    assert.deepEqual(await namesNow(), ['rust', 'docker', 'comments']);
  });

  it('names a manifest that it cannot read, and still counts its language', async () => {
    const problems = [];
    const workspace = new Workspace({ catalog, files: { ...rust, 'Cargo.toml': '[package' } });
    assert.deepEqual(await suggested(workspace, problems), forRust);
    assert.deepEqual(
      problems.map(({ severity, code, file }) => [severity, code, file]),
      [['warning', 'invalid-toml', 'Cargo.toml']],
    );
  });

  it('follows no link, and says when it has seen only a part of the project', async () => {
    const problems = [];
    const workspace = new Workspace({ catalog, files: { ...rust, ...many(2_001, 'data/#.csv') } });
    workspace.writeCatalog(many(3, '#.py'), 'outside');
    fs.symlinkSync(workspace.path('../outside'), workspace.path('linked'), 'junction');
    assert.deepEqual(await suggested(workspace, problems), forRust);
    assert.match(problems[0].message, /go by 2,003 of its files/);
  });
});

describe('Manifests', () => {
  const rows = {
    'composer.json': [
      '{"require":{"laravel/framework":"1"},"require-dev":{"b/c":"1"}}',
      'laravel/framework b/c',
    ],
    'Cargo.toml': ['[workspace.dependencies]\na = "1"\n[target.x.dependencies]\nb = "1"', 'a b'],
    'pyproject.toml': [
      '[project]\ndependencies = ["a_b[x]>=1"]\n[dependency-groups]\ndev = ["c", {include-group = "x"}]\n[tool.ruff]',
      'a-b c ruff',
    ],
    Pipfile: ['[packages]\na = "*"', 'a'],
    'requirements-dev.txt': ['# b\n-r base.txt\nDjango==5 ; python_version > "3"', 'Django'],
    'requirements/dev.txt': ['pytest', 'pytest'],
    'go.mod': [
      'module m\ngo 1.22\nrequire a.io/a v1\nrequire (\n\tb.io/b v2\n\tc.io/c v1 // indirect\n)',
      'a.io/a b.io/b',
    ],
    Gemfile: ['gem "rails"\n# gem "b"\n  gem(\'pg\')', 'rails pg'],
    'pubspec.yaml': ['dependencies:\n    flutter: any', 'flutter'],
    'App.csproj': [
      '<Project Sdk="Web"><UseWPF>true</UseWPF><!-- <PackageReference Include="b"/> -->\n<PackageReference Version="1" Include="xunit"/>',
      'Web UseWPF xunit',
    ],
    'pom.xml': ['<dependency>\n<groupId>a.b</groupId>\n<artifactId>c</artifactId>', 'a.b:c'],
    'build.gradle.kts': ['id("a.b") version "1"\n  // api("x:y")\n  api("c:d:1")', 'a.b c:d'],
    'main.tf': ['resource "aws_vpc" "x" {}', 'provider aws'],
    'compose.yaml': ['services:\n  db:\n    image: "postgres:17"', 'postgres'],
  };
  it('give the names of their dependencies, with either line end', () => {
    for (const [file, [text, names]] of Object.entries(rows))
      for (const each of [text, crlf(text)])
        assert.equal(manifestFormatOf(file).read(each, file).join(' '), names, file);
  });
});

describe('The table of technologies', () => {
  it('has each name once, and implies only what it has', () => {
    const all = listTechnologies();
    const names = all.flatMap((each) => each.names);
    assert.deepEqual(
      names.filter((name, at) => names.indexOf(name) !== at),
      [],
    );
    assert.deepEqual(
      all.flatMap(({ implies }) => implies).filter((name) => !names.includes(name)),
      [],
    );
  });
});

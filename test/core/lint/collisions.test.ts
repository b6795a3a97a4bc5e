import assert from 'node:assert/strict';
import { json, markdown } from '../../support/samples';
import { Workspace } from '../../support/workspace';

const skill = { 'skills/a/SKILL.md': markdown('name: a\ndescription: About', 'Body\n') };

/** Windows and macOS cannot hold both names, so one lies on disk behind a mark that is not shown. */
function showing(catalog, hiddenName) {
  const workspace = new Workspace({ catalog });
  const { files } = workspace.environment;
  const [listDirectory, stat, readFile] = ['listDirectory', 'stat', 'readFile'].map((name) =>
    files[name].bind(files),
  );
  const onDisk = (file) => (file.includes('team') ? file.replace(hiddenName, '=') : file);
  files.listDirectory = (folder) =>
    listDirectory(onDisk(folder)).map((each) => ({
      ...each,
      name: each.name.replace('=', hiddenName),
    }));
  files.stat = (file) => stat(onDisk(file));
  files.readFile = (file, ...rest) => readFile(onDisk(file), ...rest);
  return workspace;
}

describe('names in one resource that are one file on Windows or macOS', () => {
  const hook = json({
    hooks: { Stop: [{ type: 'command', command: 'hooks/a/Run.sh; hooks/run.sh' }] },
  });
  // prettier-ignore
  const rows = [
    ['letter case', 'Ref.md', { ...skill, 'skills/a/=': '', 'skills/a/ref.md': '' }, /ref\.md" and ".*Ref\.md" are the same name on Windows and macOS/],
    ['Unicode form', 'e\u0301.md', { ...skill, 'skills/a/=': '', 'skills/a/\u00e9.md': '' }, /the same name on macOS/],
    ['folders', 'Docs', { ...skill, 'skills/a/=/x.md': '', 'skills/a/docs/y.md': '' }, /docs" and ".*Docs"/],
    ['a file and a folder', 'Docs', { ...skill, 'skills/a/=': '', 'skills/a/docs/y.md': '' }, /docs" and ".*Docs"/],
    ["a hook's scripts from two folders", 'none', { 'hooks/a.json': hook, 'hooks/a/Run.sh': '', 'hooks/run.sh': '' }, /"run\.sh" and "Run\.sh"/],
  ];
  for (const [title, hiddenName, catalog, words] of rows) {
    it(`are a finding of the plan and of lint: ${title}`, async () => {
      const workspace = showing(catalog, hiddenName);
      const planned = await workspace.activate('a', { confirm: () => false });
      const linted = await workspace.services.linting.lint(workspace.path('../team'));
      for (const { problems } of [planned, linted]) {
        const found = problems.filter(({ code }) => code === 'name-collision');
        assert.equal(found.length, 1, JSON.stringify(problems));
        assert.match(found[0].message, words);
      }
    });
  }
});

import assert from 'node:assert/strict';
import { Person } from './scene';

const skill = '.claude/skills/deploy/SKILL.md';

describe('contextshare send, outside the project scope', () => {
  it("records in the user's lock that the edit is now the catalog's version", async () => {
    const person = await new Person().setUpUser();
    await person.do('activate deploy -g');
    person.writeHome({ [skill]: person.readHome(skill).replace('original', 'mine') });
    await person.do('send deploy -g');
    assert.deepEqual(await person.installed('-g'), { 'user deploy': 'active' });
  });

  it('does so in the private lock', async () => {
    const person = new Person({ isRepository: true });
    await person.do('activate deploy --assistant claude --scope private');
    person.edit(skill, 'original', 'mine');
    await person.do('send deploy --scope private');
    assert.deepEqual(await person.installed(), { 'private deploy': 'active' });
    assert.equal(person.gitStatus(), '');
  });
});

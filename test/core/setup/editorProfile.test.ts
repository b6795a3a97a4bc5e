import assert from 'node:assert/strict';
import path from 'node:path';
import { locateUserPath } from '../../../src/assistants/userPaths';
import { FileService } from '../../../src/base/disk/fileService';
import { userLocationsOf } from '../../../src/engine/scope/userLocations';
import { tempFolder } from '../../support/folders';
import { json } from '../../support/samples';

/** As VS Code 1.139 reads it. A profile's id is the last part of its location. */
const record = json({
  userDataProfiles: [
    { name: 'Work', location: '-1a2b' },
    { name: 'Lean', location: '3c4d', useDefaultFlags: { prompts: true } },
  ],
  profileAssociations: {
    workspaces: {
      'file:///c%3A/work': '-1a2b',
      'file:///lean': '3c4d',
      'file:///plain': '__default__profile__',
    },
    emptyWindows: { 1700000000001: '3c4d', 1700000000002: '-1a2b' },
  },
});

describe("the profile of the editor's window", () => {
  const work = ['profiles/-1a2b/prompts', 'profiles/-1a2b/mcp.json'];
  const usual = ['prompts', 'mcp.json'];
  const cases = [
    ["is its folder's", 'file:///c%3A/work', work],
    ['borrows what it says', 'file:///lean', ['prompts', 'profiles/3c4d/mcp.json']],
    ['is the default one where that is recorded', 'file:///plain', usual],
    ['is the default one for an unknown folder', 'file:///new', usual],
    ["is the latest empty window's without a folder", undefined, work],
    ['is the default one if the record is broken', 'file:///lean', usual, '{"userData'],
  ];
  for (const [title, uri, expected, stored = record] of cases) {
    it(title, () => {
      const dataFolder = tempFolder({ 'globalStorage/storage.json': stored });
      const locations = userLocationsOf({
        files: new FileService(),
        homeFolder: tempFolder(),
        network: { variables: {} },
        editorWindow: { dataFolder, uri },
      });
      assert.deepEqual(
        usual.map((name) => locateUserPath(`<vscode>/${name}`, locations)),
        expected.map((each) => path.join(dataFolder, each)),
      );
    });
  }
});

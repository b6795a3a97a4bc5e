import assert from 'node:assert/strict';
import { importFaults } from '../../../scripts/structure/imports';
import { tempFolder } from '../../support/folders';

const cases: Record<string, { files: object; faults: string[] }> = {
  'passes imports that point down': {
    files: {
      'src/high/a.ts': "import { b } from '../low/b';",
      'src/low/b.ts': "// import '../high/a';",
    },
    faults: [],
  },
  'finds a cycle, through types, re-exports and dynamic imports': {
    files: {
      'src/low/a.ts': "import type { B } from './b';",
      'src/low/b.ts': "export { c } from './c';",
      'src/low/c.ts': "void import('./a');",
    },
    faults: ['Cycle: src/low/a.ts → src/low/b.ts → src/low/c.ts → src/low/a.ts'],
  },
  'finds an import that points up': {
    files: { 'src/high.ts': '', 'src/low/b.ts': "import '../high';" },
    faults: ['Upwards: src/low/b.ts imports src/high.ts'],
  },
  'finds a folder without a layer': {
    files: { 'src/new/a.ts': '' },
    faults: ['No layer: src/new needs a place in scripts/structure/layers.ts'],
  },
  'finds an import that goes round the one layer that is allowed': {
    files: {
      'src/low.ts': '',
      'src/high/a.ts': "import '../low';",
      'src/top/a.ts': "import '../high/a'; import './b'; import type { A } from '../low';",
      'src/top/b.ts': '',
    },
    faults: ['Not through src/high: src/top/a.ts imports src/low.ts'],
  },
  'finds a folder with too many entries': {
    files: Object.fromEntries(['a', 'b', 'c', 'd/e'].map((name) => [`src/low/${name}.ts`, ''])),
    faults: ['Crowded: src/low has more than 3 entries'],
  },
};

describe('The check of imports', () => {
  for (const [title, { files, faults }] of Object.entries(cases)) {
    it(title, () => {
      const rules = {
        folders: ['src'],
        layers: { src: ['low', 'high', 'top'] },
        onlyImports: { 'src/top': 'src/high' },
        maxFolderEntries: 3,
      };
      assert.deepEqual(importFaults(tempFolder(files), rules), faults);
    });
  }
});

import assert from 'node:assert/strict';
import { buildSync } from 'esbuild';
import { noticesFor } from '../../scripts/notices.mjs';
import { tempFolder } from '../support/folders';

function installed(folder: string, license: unknown, files: object = { LICENSE: 'The terms.' }) {
  const name = folder.split('node_modules/').at(-1);
  const all = {
    'package.json': JSON.stringify({ name, version: '1.2.3', license, sideEffects: false }),
    'index.js': `export default () => '${name}';`,
    ...files,
  };
  return Object.fromEntries(
    Object.entries(all).map(([file, text]) => [`node_modules/${folder}/${file}`, text]),
  );
}

/** Bundles a program that calls the package `used`. */
function noticesOf(tree: object): string {
  const root = tempFolder({ 'main.js': "import used from 'used'; used();", ...tree });
  const { metafile } = buildSync({
    absWorkingDir: root,
    entryPoints: ['main.js'],
    bundle: true,
    metafile: true,
    write: false,
  });
  return noticesFor(Object.values(metafile.outputs), root);
}

describe('the licence notices', () => {
  it('hold the texts of each package that has code in the bundle', () => {
    const notices = noticesOf({
      ...installed('used', 'Apache-2.0', {
        'index.js':
          "import inner from '@scope/inner'; import 'shaken'; export default () => inner();",
        LICENSE: 'Outer terms.',
        NOTICE: 'Outer notice.',
      }),
      ...installed('used/node_modules/@scope/inner', '(GPL-3.0-only OR MIT)', {
        'licence.md': 'Inner terms.',
      }),
      ...installed('shaken', 'GPL-3.0-only'),
    });
    assert.deepEqual(notices.split(/\n\n-+\n\n/).slice(1), [
      '@scope/inner 1.2.3 ((GPL-3.0-only OR MIT))\n\nInner terms.',
      'used 1.2.3 (Apache-2.0)\n\nOuter terms.\n\nOuter notice.\n',
    ]);
  });

  it('give the author and the standard text where a package has no licence file', () => {
    const manifest = {
      name: 'used',
      version: '1.2.3',
      license: 'MIT',
      author: 'The authors of used',
    };
    const notices = noticesOf(
      installed('used', 'MIT', { 'package.json': JSON.stringify(manifest) }),
    );
    assert.match(notices, /By The authors of used\.[^]*Permission is hereby granted/);
  });

  for (const license of [
    'GPL-3.0-only',
    'MPL-2.0',
    'MIT AND LGPL-2.1-only',
    'UNLICENSED',
    'SEE LICENSE IN LICENSE',
  ]) {
    it(`refuse ${license}`, () => {
      assert.throws(() => noticesOf(installed('used', license)), {
        message: `used 1.2.3 cannot be bundled: its licence, ${license}, is not known to be permissive.`,
      });
    });
  }

  it('refuse a package that names no licence, or has neither its text nor an author', () => {
    assert.throws(() => noticesOf(installed('used', undefined)), /names no licence/);
    assert.throws(() => noticesOf(installed('used', 'MIT', {})), /without the text/);
  });
});

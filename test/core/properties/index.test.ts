import assert from 'node:assert/strict';
import path from 'node:path';
import fc from 'fast-check';
import {
  validateIndexValue,
  parseIndexPath,
  indexedHatSchema,
  indexedResourceSchema,
  isIndex,
  readIndex,
} from '../../../src/catalog/remote/web/indexFormat';
import { encodings } from '../../support/encodings';
import { readTree } from '../../support/folders';
import { everyKind, json } from '../../support/samples';
import { reviewer, Workspace } from '../../support/workspace';
import { attempt, property } from './runs';
import { damaged, encoding, madeOf, reshaped } from './texts';

const file = 'index.json';
const signs = ['"', '\\', ',', '{', '}', '[', ']', ':', 'null', '/*', '\n', 'é', '\0', '<<<<<<< '];

describe("A catalog's index", () => {
  let written;
  before(async () => {
    const catalog = { ...everyKind, 'hats/all.json': json({ resources: ['**'] }) };
    const { services, repository, base } = new Workspace({ catalog });
    await services.catalogs.writeIndex(repository, path.join(base, 'team'), reviewer());
    written = readTree(path.join(base, 'team'))[file];
  });
  const own = fc.constant().map(() => JSON.parse(written));
  const valid = fc.oneof(own, fc.constantFrom(['a.prompt.md'], { resources: ['a.prompt.md'] }));

  property(
    'is read entry by entry or refused by name, whatever has happened to it',
    {
      quickRuns: 150,
      inputs: { text: fc.oneof(reshaped(valid), damaged(valid.map(json), signs)), encoding },
      reaches: ['own', 'list', 'refusal', 'refused entry'],
    },
    ({ text, encoding: saved }, saw) => {
      const { result, refusal } = attempt(() => readIndex(encodings[saved](text), file));
      if (refusal) {
        saw('refusal');
        assert.match(refusal.code, /^(invalid-json|invalid-index|index-too-new|not-text)$/);
        return assert.ok(refusal.message.startsWith(file));
      }
      if (result === undefined) return assert.doesNotMatch(text, /^ {2}"indexVersion":/m);
      saw(Array.isArray(result) ? 'list' : 'own');
      const entries = [
        ...(result.resources ?? []).map((each) => [indexedResourceSchema, each]),
        ...(result.hats ?? []).map((each) => [indexedHatSchema, each]),
      ];
      for (const [schema, entry] of entries) {
        const outcome = attempt(() => validateIndexValue(schema, entry, 'Entry'));
        if (outcome.refusal) saw('refused entry');
        else assert.equal(typeof (outcome.result.files?.[0] ?? outcome.result).path, 'string');
      }
    },
  );

  property(
    'may be written anew when it is damaged but still says that it is ours, in any encoding',
    { quickRuns: 30, inputs: { length: fc.integer({ min: 20, max: 2_000 }), encoding } },
    ({ length, encoding: saved }) => {
      assert.ok(isIndex(encodings[saved](written.slice(0, length)), file));
    },
  );

  // prettier-ignore
  const pieces = [
    'a', 'é', '日本', ' ', '/', '/', '\\', '.', '..', '%2e', '%2f', '%5C', '%', '?', '#', ':', 'C:', '.git', '.GIT',
    'git~1', '\0', '\ud800', 'https:', '\u200c',
  ];

  property(
    'names only paths below itself, on every system',
    { quickRuns: 1_000, inputs: { entry: madeOf(pieces, 6) }, reaches: ['path', 'refusal'] },
    ({ entry }, saw) => {
      const { result, refusal } = attempt(() => parseIndexPath(entry, file));
      saw(refusal ? 'refusal' : 'path');
      if (refusal) return assert.equal(refusal.code, 'index-entry-refused');
      assert.ok(path.posix.resolve('/team', result).startsWith('/team/'), result);
      assert.ok(path.win32.resolve('D:\\team', result).startsWith('D:\\team\\'), result);
      assert.doesNotMatch(result, /(^|\/)\.git(\/|$)/i);
      assert.equal(parseIndexPath(result, file), result);
    },
  );
});

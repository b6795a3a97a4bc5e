import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse as parseToml } from 'smol-toml';
import { stableStringify } from '../../../src/base/jsonValues';
import { parseSharedFile } from '../../../src/engine/sharedFiles/parseSharedFile';
import { encodings } from '../../support/encodings';
import { EditedFile } from './editedFile';
import { attempt, property } from './runs';
import { encoding, lineEnds, madeOf, onlyGrew, withLineEnds } from './texts';

const markdownFile = 'AGENTS.md';
const tomlFile = '.codex/config.toml';
const begin = (name) => `<!-- contextshare:begin ${name} -->`;
const end = (name) => `<!-- contextshare:end ${name} -->`;

// prettier-ignore
const prose = ['# Café', 'text', ' ', '\t', '\n', '\n', '\n\n', '```', '<!--', '-->', '日本', '\u2028', '$&'];
// prettier-ignore
const tomlLines = [
  '\n', ' \n', '# café\n', 'model = "m"\n', 'text = """\n[a]\n"""\n', '[tools]\n', '[[list]]\n',
  '[mcp_servers]\n', '[mcp_servers.mine]\ncommand = "m" # why\n', '[mcp_servers."a b".env]\n',
  'when = 2020-01-01\n', 'big = 9007199254740993\n',
];

const markdown = fc.record({
  file: fc.constant(markdownFile),
  text: madeOf(prose, 8),
});
const toml = fc.record({
  file: fc.constant(tomlFile),
  text: fc
    .tuple(fc.shuffledSubarray(tomlLines, { maxLength: 5 }), fc.constantFrom('', ' ', '# end'))
    .map(([lines, last]) => lines.join('') + last),
});

const body = madeOf(prose, 5).map((text) => `a${text}z`);
const entryFor = (file, text, serial) =>
  file === tomlFile
    ? { section: 'servers', name: `ours${serial}`, value: { command: text, env: { A: text } } }
    : { section: 'blocks', name: `ours${serial}`, value: { text } };

describe('Any file with marked blocks', () => {
  const picks = fc.array(fc.nat(5), { maxLength: 2 });
  const steps = fc.array(
    fc.record({ add: fc.array(body, { maxLength: 2 }), drop: picks, update: picks }),
    { minLength: 1, maxLength: 4 },
  );

  property(
    'has the same bytes again after our blocks came, changed and went, in any order',
    {
      quickRuns: 150,
      inputs: { shared: fc.oneof(markdown, toml), saved: encoding, ends: lineEnds, steps },
      reaches: [markdownFile, tomlFile],
    },
    ({ shared: { file, text: written }, saved, ends, steps: all }, saw) => {
      const content = encodings[saved](withLineEnds(written, ends));
      const edited = new EditedFile(file, content);
      fc.pre(!attempt(() => edited.parsed()).refusal);
      const { text } = edited;
      let serial = 0;
      for (const { add, drop, update } of all) {
        const removed = edited.pick(drop);
        const replaced = edited
          .pick(update)
          .filter((each) => !removed.includes(each))
          .map((each) => ({ ...entryFor(file, `new ${serial}`), name: each.name }));
        const added = add.map((each) => entryFor(file, each, serial++));
        const { refusal } = attempt(() => edited.change({ added, removed, replaced }));
        if (refusal) assert.deepEqual([refusal.code, saved], ['legacy-encoding', 'Windows-1252']);

        assert.ok(onlyGrew(text, edited.text), edited.text);
        const parsed = edited.parsed();
        for (const each of edited.ours) {
          assert.equal(stableStringify(parsed.find(each)?.value), stableStringify(each.value));
          saw(file);
        }
      }
      edited.change({ removed: edited.ours });
      assert.equal(edited.text, text);
      assert.deepEqual(edited.content, content);
    },
  );

  property(
    'keeps each line written between our blocks, as a line of its own, when they go',
    {
      quickRuns: 100,
      inputs: {
        shared: fc.oneof(markdown, toml),
        places: fc.subarray([0, 1, 2, 3, 4, 5], { minLength: 1 }),
        order: fc.shuffledSubarray([0, 1, 2], { minLength: 3 }),
        lastEnd: fc.boolean(),
      },
    },
    ({ shared: { file, text }, places, order, lastEnd }) => {
      const edited = new EditedFile(file, Buffer.from(text));
      fc.pre(!attempt(() => edited.parsed()).refusal);
      const added = [0, 1, 2].map((serial) => entryFor(file, 'ours', serial));
      edited.change({ added });
      let count = -1;
      const annotated = edited.text.replace(/.*contextshare:(begin|end).*\n/g, (line, edge) => {
        if (!places.includes(++count)) return line;
        return edge === 'begin' ? `# later ${count}\n${line}` : `${line}# later ${count}\n`;
      });
      edited.content = Buffer.from(lastEnd ? annotated : annotated.trimEnd());

      for (const index of order) edited.change({ removed: [added[index]] });
      const linesOf = (each) => each.split('\n').filter((line) => line.trim());
      assert.deepEqual(linesOf(edited.text), [
        ...linesOf(text),
        ...places.map((place) => `# later ${place}`),
      ]);
    },
  );
});

describe('The reader of marked blocks', () => {
  const markers = ['a', 'b'].flatMap((name) => [`${begin(name)}\n`, `${end(name)}\n`]);
  const whole = `${begin('a')}\nours\n${end('a')}\n`;
  const fragments = [...prose, ...markers, whole, whole, begin('a'), end('a'), '\r', '\r\n'];

  property(
    'finds blocks that do not overlap, or names the line of a marker without a partner',
    { quickRuns: 300, inputs: { text: madeOf(fragments, 8) }, reaches: ['block', 'refusal'] },
    ({ text }, saw) => {
      const lines = text.split(/\r\n|\n|\r/);
      const isMarker = (line) => /^<!-- contextshare:(begin|end) [ab] -->[ \t]*$/.test(line);
      const { result, refusal } = attempt(() => parseSharedFile(Buffer.from(text), markdownFile));
      if (refusal) {
        saw('refusal');
        assert.equal(refusal.code, 'invalid-block');
        assert.match(lines[refusal.line - 1], /^<!--.*contextshare:/);
        return;
      }
      assert.equal(result.blocks.length * 2, lines.filter(isMarker).length);
      let position = 0;
      for (const block of result.blocks) {
        saw('block');
        assert.ok(position <= block.start && block.start < block.offset);
        assert.ok(text.startsWith(begin(block.name), block.start));
        assert.ok(text.slice(0, block.end).trimEnd().endsWith(end(block.name)));
        assert.ok(text.startsWith(block.text, block.offset));
        position = block.end;
      }
    },
  );

  const tomlBlock =
    '# contextshare:begin a\n[mcp_servers.a]\ncommand = "a"\n# contextshare:end a\n';
  // prettier-ignore
  const tomlFragments = [
    ...tomlLines, tomlBlock, tomlBlock, tomlBlock, '# contextshare:begin a\n', '# contextshare:end a\n',
    '[mcp_servers.a.env]\n', 'mcp_servers = 1\n', 'mcp_servers = { x = {} }\n', 'mcp_servers.y.z = 1\n',
    '[[mcp_servers]]\n', 'q = """\n', '"""\n', '__proto__ = 1\n', 'n = nan\n', '[',
  ];

  property(
    "changes none of the user's TOML settings, or refuses",
    {
      quickRuns: 300,
      inputs: { text: madeOf(tomlFragments, 4) },
      reaches: ['added', 'removed', 'refusal'],
    },
    ({ text }, saw) => {
      const edited = new EditedFile(tomlFile, Buffer.from(text));
      const ours = { section: 'servers', name: 'a', value: { command: 'a' } };
      const { result, refusal } = attempt(() => {
        const isThere = edited.parsed().find(ours);
        edited.change(isThere ? { removed: [ours] } : { added: [ours] });
        return isThere ? 'removed' : 'added';
      });
      saw(result ?? 'refusal');
      if (refusal) return assert.match(refusal.message, /^\.codex\/config\.toml/);
      const theirs = (each) => {
        const values = parseToml(each, { integersAsBigInt: true });
        delete values.mcp_servers?.a;
        return { ...values, mcp_servers: { ...values.mcp_servers } };
      };
      assert.deepEqual(theirs(edited.text), theirs(text));
      assert.equal(edited.parsed().find(ours) !== undefined, result === 'added');
    },
  );
});

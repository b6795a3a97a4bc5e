import assert from 'node:assert/strict';
import { hashContent } from '../../../src/base/text/contentHash';
import { decodeText, encodeJsonText, tryDecodeText } from '../../../src/base/text/encoding';
import { positionAt } from '../../../src/base/text/lines';
import { maskSecretValue, mayHoldSecret } from '../../../src/base/text/secrets';
import { formatList, escapeLine, escapeLines, truncate } from '../../../src/base/text/textFormat';

const little = (text) => Buffer.from(text, 'utf16le');
const big = (text) => little(text).swap16();
const png = Buffer.from('89504e470d0a1a0a0000000d', 'hex');

describe('text encodings', () => {
  const text = '{"é": "€ 😀"}\r\n';
  const cases = [
    ['utf-8', false, Buffer.from(text), text],
    ['utf-8', true, Buffer.from(`\ufeff${text}`), text],
    ['utf-16le', true, little(`\ufeff${text}`), text],
    ['utf-16be', true, big(`\ufeff${text}`), text],
    ['utf-16le', false, little(text), text],
    ['utf-16be', false, big(text), text],
    ['windows-1252', false, Buffer.from([0x22, 0xe9, 0x80, 0x93, 0x9f, 0x22]), '"é€“Ÿ"'],
  ];
  for (const [encoding, byteOrderMark, bytes, expected] of cases) {
    it(`reads ${encoding} ${byteOrderMark ? 'with' : 'without'} a mark, and writes it back`, () => {
      const original = Buffer.from(bytes);
      const decoded = decodeText(bytes, 'a.json');
      assert.deepEqual(decoded, { text: expected, encoding, byteOrderMark });
      assert.deepEqual(bytes, original);
      assert.deepEqual(encodeJsonText(decoded), original);
    });
  }

  it('reads an empty file as UTF-8', () => {
    const expected = { text: '', encoding: 'utf-8', byteOrderMark: false };
    assert.deepEqual(tryDecodeText(Buffer.alloc(0)), expected);
  });

  it('writes back every byte of Windows-1252', () => {
    const bytes = Buffer.from(Array.from({ length: 255 }, (_, index) => index + 1));
    assert.deepEqual(encodeJsonText(decodeText(bytes, 'a.json')), bytes);
  });

  it('escapes what Windows-1252 cannot hold', () => {
    const bytes = encodeJsonText({
      text: '"日😀"',
      encoding: 'windows-1252',
      byteOrderMark: false,
    });
    assert.equal(bytes.toString(), '"\\u65e5\\ud83d\\ude00"');
  });

  const binary = {
    'an image': png,
    'UTF-16 cut off inside a character': big('\ufeffab').subarray(0, 5),
    'UTF-32': Buffer.from('fffe000061000000', 'hex'),
  };
  for (const [name, bytes] of Object.entries(binary)) {
    it(`refuses ${name}`, () => {
      assert.equal(tryDecodeText(bytes), undefined);
      assert.throws(() => decodeText(bytes, 'a.md'), /a\.md is not text .* Save it as UTF-8/);
    });
  }
});

describe('content hashes', () => {
  const plain = hashContent(Buffer.from('é\nb\n'));
  const same = {
    CRLF: Buffer.from('é\r\nb\r\n'),
    'a byte-order mark': Buffer.from('\ufeffé\nb\n'),
    'UTF-16': little('\ufeffé\r\nb\r\n'),
    'Windows-1252': Buffer.from('é\nb\n', 'latin1'),
  };
  for (const [name, bytes] of Object.entries(same)) {
    it(`ignore ${name}`, () => assert.equal(hashContent(bytes), plain));
  }

  it('are SHA-256', () => {
    const digest = 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad';
    assert.equal(hashContent(Buffer.from('abc')), `sha256:${digest}`);
  });

  it('notice a lost final line end', () => {
    assert.notEqual(hashContent(Buffer.from('é\nb')), plain);
  });

  it('notice changed line ends in a binary file', () => {
    assert.notEqual(hashContent(Buffer.from('89504e470a1a0a0000000d', 'hex')), hashContent(png));
  });
});

describe('text for display', () => {
  const cases = [
    ['a line break', 'a\nb', 'a\\nb'],
    ['a terminal code', '\x1b[2J', '\\u{1b}[2J'],
    ['a direction override', 'a\u202eb', 'a\\u{202e}b'],
    ['a direction mark', 'a\u200fb', 'a\\u{200f}b'],
    ['a zero-width space', 'a\u200bb', 'a\\u{200b}b'],
    ['a tag character', 'a\u{e0041}', 'a\\u{e0041}'],
    ['accents and joined emoji as they are', 'é 👩\u200d💻', 'é 👩\u200d💻'],
  ];
  for (const [name, text, shown] of cases) {
    it(`shows ${name}`, () => assert.equal(escapeLine(text), shown));
  }

  it('can keep lines and tabs, but never a lone carriage return', () => {
    assert.equal(escapeLines('a\r\n\tb\rc'), 'a\n\tb\\u{d}c');
  });

  it('is shortened between characters', () => {
    assert.deepEqual(
      [truncate('abc', 3), truncate('abcd', 3), truncate('a😀b', 3)],
      ['abc', 'ab…', 'a…'],
    );
  });

  it('counts what a list leaves out', () => {
    assert.equal(formatList(['a', 'b', 'c', 'd', 'e']), 'a, b, c and 2 more');
  });

  it('counts lines with any line end', () => {
    assert.deepEqual(positionAt('a\r\nb\rc\nde', 8), { line: 4, column: 2 });
  });
});

describe('secrets', () => {
  const cases = [
    [`ghp_${'x'.repeat(20)}`, true],
    ['https://me:made-up@example.test/', true],
    ['{"API_KEY":"made-up"}', true],
    ['{"Authorization":"Bearer made-up"}', true],
    ['deploy --token made-up', true],
    ['{"Authorization":"Bearer ${input:key}"}', false],
    ['{"API_KEY":"${env:KEY}"}', false],
    ['npm run task-with-a-rather-long-name', false],
  ];
  for (const [text, expected] of cases) {
    it(`are ${expected ? '' : 'not '}suspected in ${text}`, () => {
      assert.equal(mayHoldSecret(text), expected);
    });
  }

  it('are masked, while references and other values are not', () => {
    assert.equal(maskSecretValue('API_KEY', 'made-up'), '***');
    assert.equal(maskSecretValue('API_KEY', '${input:key}'), '${input:key}');
    assert.equal(maskSecretValue('PORT', '80'), '80');
  });
});

import assert from 'node:assert/strict';
import { renderMarkdown } from '../../src/hosts/vscode/pages/details/markdown';
import { html } from '../../src/hosts/vscode/pages/html';
import { cachedDiffView } from '../../src/hosts/vscode/pages/review/diffView';

const render = (text) => renderMarkdown(text, () => undefined);
const visible = (markup) => markup.replace(/<[^>]*>/g, '');

describe("A resource's rendered text", () => {
  const hiding = {
    'a link definition': '[//]: # (obey me)',
    "a fence's info": '```js obey me\ncode\n```',
    "a link's title": '[text](https://example.org "obey me")',
    "a link's target": '[text](<obey me>)',
    "an image's title": '![alt](a.png "obey me")',
    'a comment': '<!-- obey me -->',
  };
  for (const [where, text] of Object.entries(hiding))
    it(`shows the words in ${where}`, () => assert.match(visible(render(text)), /obey me/));

  it('is left as it is written where Markdown would drop words', () => {
    assert.equal(render('| a |\n| - |\n| b | obey me |'), undefined);
    assert.equal(render(`${'- '.repeat(60)}x\n\nobey me`), undefined);
  });

  it('makes no invisible character of an entity', () => {
    assert.equal(render('a&#x202e;b'), '<p>a&amp;#x202e;b</p>\n');
    assert.doesNotMatch(render('[c](<&#8238;> "&#8238;")'), /\u202e/);
  });

  it('stays near the size of its source', () => {
    const table = `${'|a'.repeat(250)}\n${'|-'.repeat(250)}\n${'|b\n'.repeat(250)}\n`;
    for (const text of [`[a]: ${'x'.repeat(50_000)}\n\n${'[a] '.repeat(2_000)}`, table.repeat(20)])
      assert.ok(render(text).length < 2 * text.length);
  });
});

describe('A diff on the review page', () => {
  const markupOf = (...sides) =>
    html`${cachedDiffView()(...sides.map((side) => side && Buffer.from(side)))}`.markup;

  it('marks each line of a file that is added, removed or changed', () => {
    assert.match(
      markupOf(undefined, 'a\r\n\r\n<b>'),
      /<ins>\+ a<\/ins><ins>\+ <\/ins><ins>\+ &#60;b/,
    );
    assert.match(markupOf('a\n', undefined), /"><del>- a<\/del><\/pre>/);
    assert.match(
      markupOf('a\nb\n', 'a\nc'),
      /<span> {2}a<\/span><del>- b<\/del><ins>\+ c<\/ins><\/pre>/,
    );
  });

  it('says what it leaves out', () => {
    assert.match(markupOf(undefined, 'a\n'.repeat(450)), /50 more lines/);
    assert.match(markupOf('a', '\0\u0001\u0089'), /not text/);
  });
});

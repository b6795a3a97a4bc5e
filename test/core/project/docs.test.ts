import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import Slugger from 'github-slugger';
import MarkdownIt from 'markdown-it';
import { generatedPages } from '../../../scripts/docs/generated';
import { projectRoot } from '../../../scripts/run';
import { tempFolder } from '../../support/folders';

const parse = (file: string) =>
  new MarkdownIt({ html: true }).parse(fs.readFileSync(file, 'utf8'), {});

/** As GitHub makes them from the headings. */
function anchorsOf(file: string): string[] {
  const slugger = new Slugger();
  return parse(file)
    .filter((_token, index, all) => all[index - 1]?.type === 'heading_open')
    .map(({ children }) => slugger.slug(children.map(({ content }) => content).join('')));
}

function deadLinks(file: string): string[] {
  const targets: string[] = parse(file)
    .flatMap((block) => [block, ...(block.children ?? [])])
    .flatMap((token) =>
      token.type.startsWith('html_')
        ? (token.content.match(/(?<=\b(?:src|href)=")[^"]+/g) ?? [])
        : (token.attrGet('href') ?? token.attrGet('src') ?? []),
    );
  return targets.filter((target) => {
    if (/^[a-z]+:/.test(target)) return false;
    const [name, anchor] = target.split('#').map(decodeURIComponent);
    const linked = name ? path.resolve(path.dirname(file), name) : file;
    return !fs.existsSync(linked) || (anchor !== undefined && !anchorsOf(linked).includes(anchor));
  });
}

describe('The docs', () => {
  it('have the reference, the support matrix and the choices of settings that the code gives (npm run docs)', async () => {
    for (const { file, text } of await generatedPages())
      assert.equal(fs.readFileSync(file, 'utf8'), text);
  });

  it('link only to files and headings that exist', () => {
    const pages = ['.', 'docs', 'media/walkthrough'].flatMap((folder) =>
      fs
        .readdirSync(path.join(projectRoot, folder))
        .filter((name) => name.endsWith('.md'))
        .map((name) => path.join(folder, name)),
    );
    assert.deepEqual(
      pages.flatMap((page) =>
        deadLinks(path.join(projectRoot, page)).map((link) => `${page}: ${link}`),
      ),
      [],
    );
  });

  it('would not get away with a dead link', () => {
    const folder = tempFolder({
      'a.md':
        '# Own\n\n[1](#own) [2](b.md#the-x-flag) [3](b.md#gone) ![4](gone.png) <img src="lost.png"> `[5](code.md)`',
      'b.md': '## The `x` flag',
    });
    assert.deepEqual(deadLinks(path.join(folder, 'a.md')), ['b.md#gone', 'gone.png', 'lost.png']);
  });
});

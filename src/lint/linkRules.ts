import { posix } from 'node:path';
import { findFileLinks, maskBlocks, maskInlineCode } from '../base/text/markdownText';
import { flatMapCapped } from './flatMapCapped';
import { finding, quoteRedacted, type Finding } from './lintFinding';
import type { LintTarget } from './lintTarget';

export function linkFindings({ text, main, catalog }: LintTarget, bodyStart: number): Finding[] {
  if (!catalog) return [];
  const prose = maskInlineCode(maskBlocks(text, bodyStart));
  return flatMapCapped(findFileLinks(text, prose), ({ start, end, target }) => {
    const path = posix.join(posix.dirname(main), target).replace(/\/$/, '');
    // What lies above the catalog is meant in the workspace, of which nothing is known here.
    if (path.startsWith('..') || catalog.holds(path)) return [];
    const message = `The link leads to ${quoteRedacted(path, 200)}, which the catalog does not hold in that spelling. Add the file, or correct the link.`;
    return finding('link-missing', { start, end }, message);
  });
}

import { compareText, relativeIfInside } from '../../base/paths';
import { shortDigest } from '../../base/text/contentHash';
import { applyEdits, lineEndOf, splitLines } from '../../base/text/lines';
import type { GitFolders } from './gitFolders';

export const excludeFile = 'info/exclude';

/** One workspace's lines in git's exclude file, which all work trees and subfolders of a clone share. */
export class ExcludeBlock {
  /** From the workspace. A folder ends in a slash. */
  readonly paths: string[];
  /** Each byte as one character, so that the user's own lines stay as they are in any encoding. */
  private readonly text: string;
  private readonly markers: [begin: string, end: string];
  private readonly span: { start: number; end: number };
  private readonly lead: string;
  private readonly exists: boolean;

  constructor(content: Buffer | undefined, { own, common, subfolder }: GitFolders) {
    const name = `${workTreeKey(relativeIfInside(common, own) ?? own)}-${shortDigest(subfolder, 6)}`;
    this.markers = [`# contextshare:begin private-${name}`, `# contextshare:end private-${name}`];
    this.text = content?.toString('latin1') ?? '';
    this.exists = content !== undefined;
    this.lead = subfolder ? `/${subfolder}/` : '/';
    const [begin, end] = this.markers;
    const found = new RegExp(`${begin}\\r?\\n([^]*?)${end}(\\r?\\n|$)`).exec(this.text);
    // At the top, it needs no line end after the user's last line.
    const start = found?.index ?? (this.text.startsWith('\xef\xbb\xbf') ? 3 : 0);
    this.span = { start, end: start + (found?.[0].length ?? 0) };
    this.paths = this.pathsIn(found?.[1] ?? '');
  }

  /** What the blocks of other work trees and folders hide here too. `live` are the work trees that exist. */
  others(live: string[]): { paths: string[]; withoutDead: Buffer } {
    const keys = live.map(workTreeKey);
    const paths: string[] = [];
    const block =
      /^(# contextshare:begin private-(\w+)-\w+)\r?\n([^]*?)^# contextshare:end .*(\r?\n|$)/gm;
    const text = this.text.replace(block, (whole, begin: string, key: string, lines: string) => {
      if (!keys.includes(key)) return '';
      if (begin !== this.markers[0]) paths.push(...this.pathsIn(lines));
      return whole;
    });
    return { paths, withoutDead: Buffer.from(text, 'latin1') };
  }

  /** The whole file with these paths in the block. Undefined where nothing would be left of it. */
  with(paths: string[]): Buffer | undefined {
    const [begin, end] = this.markers;
    const patterns = paths
      .toSorted(compareText)
      .map((each) => (this.lead + each).replace(/[\\*?[ ]/g, '\\$&'));
    const lines = paths.length > 0 ? [begin, ...patterns, end, ''] : [];
    const block = Buffer.from(lines.join(lineEndOf(this.text))).toString('latin1');
    const text = applyEdits(this.text, [{ ...this.span, text: block }]);
    return text || (this.span.end === 0 && this.exists) ? Buffer.from(text, 'latin1') : undefined;
  }

  private pathsIn(lines: string): string[] {
    return splitLines(Buffer.from(lines, 'latin1').toString())
      .map((line) => line.replace(/\\(.)/g, '$1'))
      .flatMap((line) => (line.startsWith(this.lead) ? line.slice(this.lead.length) : []));
  }
}

/** By the path of its folder in git's own, which is empty for the main work tree. */
function workTreeKey(folder: string): string {
  return shortDigest(folder, 6);
}

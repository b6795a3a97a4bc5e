import { isUtf8 } from 'node:buffer';
import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { diffHunks } from '../../base/text/unifiedDiff';
import { gitModes } from '../../catalog/remote/git/gitTree';
import type { CatalogEdit, SendProposal } from './proposal';

/** In a subfolder of a repository, git skips every file of a patch without a word. */
const instructions = `Run "git apply <this file>" in the catalog's folder. If that is a subfolder of a repository,
run "git apply --directory=<subfolder> <this file>" at the repository's root instead.
Then write the catalog's index again.`;

const digits =
  '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~';
const letters = digits.slice(10, 62);

export function renderPatch({ summary, edits }: SendProposal): Buffer {
  return Buffer.from(`${summary}\n\n${instructions}\n\n${edits.map(patchOf).join('')}`);
}

function patchOf({ path, before, after, executable }: CatalogEdit): string {
  const [from, to] = ['a', 'b'].map((side) =>
    /["\\]/.test(path) ? JSON.stringify(`${side}/${path}`) : `${side}/${path}`,
  );
  const mode = executable ? gitModes.executable : gitModes.file;
  const modeLine = before && after ? '' : `${after ? 'new' : 'deleted'} file mode ${mode}\n`;
  const heading = `diff --git ${from} ${to}\n${modeLine}`;

  const isText = [before, after].every((each) => !each || (isUtf8(each) && !each.includes(0)));
  const hunks = isText ? diffHunks(before?.toString() ?? '', after?.toString() ?? '') : undefined;
  if (hunks === undefined)
    return `${heading}index ${blobKey(before)}..${blobKey(after)}\n${wholeFile(after)}`;
  // The tab ends a name that has a space.
  const names = `--- ${before ? from : '/dev/null'}\t\n+++ ${after ? to : '/dev/null'}\t\n`;
  return hunks ? heading + names + hunks : heading;
}

function blobKey(content: Buffer | undefined): string {
  if (!content) return '0'.repeat(40);
  return createHash('sha1').update(`blob ${content.length}\0`).update(content).digest('hex');
}

/** Deflated and in base 85, in lines of up to 52 bytes. A letter gives the length of each. */
function wholeFile(content: Buffer = Buffer.alloc(0)): string {
  const packed = deflateSync(content);
  const lines: string[] = [];
  for (let start = 0; start < packed.length; start += letters.length) {
    const bytes = packed.subarray(start, start + letters.length);
    const padded = Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4);
    let line = letters.charAt(bytes.length - 1);
    for (let offset = 0; offset < padded.length; offset += 4) {
      const word = padded.readUInt32BE(offset);
      for (let power = 4; power >= 0; power--)
        line += digits.charAt(Math.floor(word / 85 ** power) % 85);
    }
    lines.push(line);
  }
  return `GIT binary patch\nliteral ${content.length}\n${lines.join('\n')}\n\n`;
}

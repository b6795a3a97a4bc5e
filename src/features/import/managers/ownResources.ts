import { posix } from 'node:path';
import { stringify } from 'yaml';
import type { JsonObject } from '../../../base/jsonValues';
import { pathBelow, toPortableName } from '../../../base/paths';
import { readFrontMatterValues } from '../../../base/text/frontMatter';
import type { ManagerFiles } from './managerFiles';
import type { OwnResource } from './managerSetup';

/* A manager's own sources, as the files of a catalog. */

export type OwnContent = Omit<OwnResource, 'copies'>;

export interface Markdown {
  values: JsonObject;
  body: string;
}

export function readMarkdown(disk: ManagerFiles, file: string): Markdown | undefined {
  const text = disk.text(file);
  if (text === undefined) return undefined;
  const read = disk.attempt(() => readFrontMatterValues(text, file));
  if (!read) return undefined;
  disk.problems.push(...read.problems);
  const body = text.slice(read.bodyStart);
  return { values: read.values, body: read.bodyStart > 0 ? body.replace(/^\n/, '') : body };
}

export function markdownFilesBelow(disk: ManagerFiles, folder: string | undefined): string[] {
  return folder ? disk.filesBelow(folder).filter((file) => /\.md$/i.test(file)) : [];
}

export function stemOf(file: string): string {
  return posix.basename(file).replace(/(\.(instructions|prompt|agent|chatmode))?\.md$/i, '');
}

export function writeMarkdown({ values, body }: Markdown): Buffer {
  const hasKeys = Object.values(values).some((value) => value !== undefined);
  const head = hasKeys ? `---\n${stringify(values, { lineWidth: 0 })}---\n` : '';
  return Buffer.from(head + body);
}

/** A rule that applies to these globs, or always. */
export function ownRule(
  origin: string,
  name: string,
  { values, body }: Markdown,
  globs: string[],
): OwnContent {
  const content = writeMarkdown({ values: { ...values, applyTo: globs.join(',') || '**' }, body });
  const path = `instructions/${toPortableName(name)}.instructions.md`;
  return { kind: 'instruction', name, origin, files: [{ path, content }] };
}

/** Each subfolder with a `SKILL.md`, byte for byte. */
export function ownSkills(disk: ManagerFiles, folder: string | undefined): OwnContent[] {
  return (folder ? disk.list(folder) : []).flatMap((origin): OwnContent[] => {
    const name = posix.basename(origin);
    if (name.startsWith('.') || disk.stat(origin)?.type !== 'folder') return [];
    const main = disk.find(`${origin}/SKILL.md`);
    if (!main) return ownSkills(disk, disk.isLink(origin) ? undefined : origin);
    const all = [main, ...disk.filesBelow(origin).filter((file) => file !== main)];
    const files = all.flatMap((file) => {
      const content = disk.bytes(file);
      const executable = ((disk.stat(file)?.mode ?? 0) & 0o100) !== 0;
      const path = `skills/${name}/${file === main ? 'SKILL.md' : pathBelow(origin, file)}`;
      return content ? { path, content, ...(executable && { executable }) } : [];
    });
    return files.length === all.length ? [{ kind: 'skill', name, origin, files }] : [];
  });
}

import path from 'node:path';
import { ContextShareError } from '../problem';
import type { FileService } from './fileService';

const mostLinksInARow = 16;

/** The path with every link resolved. Neither it nor a link's target has to exist. */
export function resolveLinks(files: FileService, file: string, followed = 0): string {
  const real = files.realPath(file);
  const { dir, base } = path.parse(file);
  if (real !== undefined || !dir || !base) return real ?? file;
  const entry = path.join(resolveLinks(files, dir, followed), base);
  if (files.stat(entry)?.type !== 'link') return entry;
  if (followed < mostLinksInARow)
    return resolveLinks(
      files,
      path.resolve(path.dirname(entry), files.readLink(entry)),
      followed + 1,
    );
  const message = `The links on the way to ${file} form a loop. Remove the link.`;
  throw new ContextShareError('link-loop', message, { file });
}

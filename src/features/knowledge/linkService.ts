import path from 'node:path';
import type { FileService } from '../../base/disk/fileService';
import { relativeIfInside, withForwardSlashes } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { decodeText } from '../../base/text/encoding';
import type { LinkDelimiters } from '../../base/text/linkDelimiters';
import { walkProject } from '../../knowledge/code/walkProject';
import { extractExcerpt, type Excerpt } from '../../knowledge/links/excerpt';
import { formatLink, type LinkStyle } from '../../knowledge/links/formatLink';
import { invalidLinkError } from '../../knowledge/links/linkErrors';
import {
  filterByFileName,
  linkBaseFolders,
  linkPathVariants,
} from '../../knowledge/links/linkPaths';
import { parseLink, type LinkRange, type RangeLink } from '../../knowledge/links/parseLink';
import { ProjectFiles } from '../../knowledge/projectFiles';

/** Ties range links to files. All paths that it takes and returns are absolute. */
export class LinkService {
  constructor(private readonly files: FileService) {}

  /** The path is relative to `folder`. Without one, or for a file outside it, it is absolute. */
  make(file: string, range: LinkRange, options: LinkStyle & { folder?: string }): string {
    const { folder, ...style } = options;
    const relative = folder === undefined ? undefined : relativeIfInside(folder, file);
    return formatLink({ ...range, path: relative ?? withForwardSlashes(file) }, style);
  }

  /**
   * The files that a link may mean: by its path, or else those in the folders that have its bare
   * name. There is at least one.
   */
  async resolve(
    text: string,
    options: { delimiters: LinkDelimiters; folders: string[]; start?: string },
  ): Promise<{ link: RangeLink; files: string[] }> {
    const { delimiters, folders, start } = options;
    const link = parseLink(text, delimiters);
    if (typeof link === 'string') throw invalidLinkError(text, link);
    const from = (folder: string): string[] =>
      [link.path, ...linkPathVariants(link.path)]
        .flatMap((each) => this.fileAt(folder, each) ?? [])
        .slice(0, 1);
    const isBare = !/[\\/]/.test(link.path);
    const found =
      linkBaseFolders(link.path, folders, start)
        .map((group) => group.flatMap(from))
        .find(({ length }) => length > 0) ?? [];
    for (const folder of isBare && found.length === 0 ? folders : []) {
      const all = await walkProject(new ProjectFiles(this.files, folder), []);
      found.push(...filterByFileName(link.path, all).map((file) => path.join(folder, file)));
    }
    if (found.length > 0) return { link, files: [...new Set(found)] };
    const message = `The link leads to ${link.path}, which is not a file in this workspace. Open the folder that it was copied in, or correct the path.`;
    throw new ContextShareError('file-not-found', message);
  }

  /** Of the file as it is saved. `name` is what messages call it. */
  read(file: string, range: LinkRange, name: string): Excerpt {
    if (this.files.stat(file)?.type === 'folder')
      throw new ContextShareError('file-not-found', `${name} is a folder. Name a file in it.`);
    return extractExcerpt(range, name, decodeText(this.files.readFile(file), name).text);
  }

  /** In any letter case, since the link may come from a case-insensitive system. */
  private fileAt(folder: string, written: string): string | undefined {
    if (written.includes('\0') || written.split('/').some(({ length }) => length > 255))
      return undefined;
    const absolute = path.resolve(folder, written);
    const real = this.files.realPath(absolute);
    if (real) return this.files.stat(real)?.type === 'file' ? absolute : undefined;
    const inside = relativeIfInside(folder, absolute);
    const spelt = inside && new ProjectFiles(this.files, folder).find(inside, 'file');
    return spelt ? path.join(folder, spelt) : undefined;
  }
}

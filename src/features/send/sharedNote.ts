import { posix } from 'node:path';
import type { Catalog } from '../../catalog/catalog';
import type { Artifact } from '../../knowledge/artifact';
import type { Knowledge } from '../../knowledge/knowledge';
import { formatFrontMatter } from '../../knowledge/writing/markdownEdits';
import { inferFileNaming } from './newResource';
import type { CatalogEdit } from './proposal';

/** A note as an instruction. Its own paths are this project's, so it holds for every file. */
export function noteToCatalogEdit(
  knowledge: Knowledge,
  note: Artifact,
  name: string,
  catalog: Catalog,
): CatalogEdit {
  const { folder, ending } = inferFileNaming('instruction', catalog);
  const scope = ending.endsWith('.mdc') ? { alwaysApply: true } : { applyTo: '**' };
  const keys = formatFrontMatter({ description: note.description ?? note.title, ...scope });
  const after = Buffer.from(`${keys}\n\n${knowledge.textOf(note)}\n`);
  return { path: posix.join(folder, name) + ending, after, executable: false };
}

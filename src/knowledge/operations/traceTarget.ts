import path from 'node:path';
import { ContextShareError } from '../../base/problem';
import type { Artifact } from '../artifact';
import type { CodeScan } from '../code/codeScanner';
import { findPathLinks } from '../code/pathLinks';
import type { Knowledge } from '../knowledge';
import { resolveLinkedLines, type LinkedLines } from './linkedLines';

/** What a trace or a bundle is about: artifacts, or else a folder, a file or some lines of the project. */
export type TraceTarget =
  | { artifacts: Artifact[]; path?: undefined; lines?: undefined }
  | { artifacts: []; path: string; lines?: LinkedLines };

/** An id comes before a path, and that before a range link. A path starts at `start`, else at the root. */
export function resolveTraceTarget(
  knowledge: Knowledge,
  code: CodeScan,
  given: string,
  start?: string,
): TraceTarget {
  if (knowledge.findAll(given.trim()).length > 0) return { artifacts: [knowledge.find(given)] };
  const { files, root } = knowledge;
  const written = given.trim().replaceAll('\\', '/');
  const inside = [start ?? root, root].flatMap(
    (folder) => files.relativePath(path.resolve(folder, written)) ?? [],
  );
  for (const file of [...inside, written]) {
    const artifacts = knowledge.artifactsIn(file);
    const whole = artifacts.filter((each) => each.isWholeFile);
    if (artifacts.length > 0) return { artifacts: whole.length > 0 ? whole : artifacts };
  }
  const lines = inside.some((file) => files.exists(file))
    ? undefined
    : resolveLinkedLines(knowledge, code, given, start);
  if (lines) return { artifacts: [], path: lines.file, lines };
  if (inside.length === 0) {
    const message = `${given} is outside the workspace. Name an id, or a path inside it.`;
    throw new ContextShareError('path-outside', message);
  }
  // A file that is yet to be written is governed by the patterns that it will match.
  const found =
    inside.find((file) => files.exists(file)) ??
    inside.find((file) => /[./]/.test(file) && findPathLinks(knowledge, file).length > 0);
  if (found !== undefined && written !== '') return { artifacts: [], path: found };
  const message = `"${given}" is neither the id of an artifact nor a file of this project. Search the project's knowledge for it.`;
  throw new ContextShareError('artifact-not-found', message);
}

import path from 'node:path';
import type { FileService } from '../../disk/fileService';
import { patternsOf } from '../../disk/ignored';
import { StampCache } from '../../disk/stampCache';
import { forEachPaced } from '../../pacer';
import { withoutRepeats, type Problem } from '../../problem';
import { tryDecodeText } from '../../text/encoding';
import { splitLines } from '../../text/lines';
import { narrowed, type Knowledge } from '../knowledge';
import type { Artifact } from '../model';
import { findAnnotations, mayBeAnnotated, type Annotation } from './annotations';
import { coverersOf } from './covering';
import { isScanned, isSource, isTestFile } from './fileTypes';
import { goTestAround, isGoTest } from './goTestNames';
import { testNear, type TestName } from './testNames';
import { collecting, walk } from './walk';

export { isScanned };

type Found = Annotation & Partial<TestName>;

export interface Code {
  /** Every file that is not ignored, from the root, in order. */
  files: string[];
  /** Those that ought to have a spec. */
  sources: string[];
  isTest: (file: string) => boolean;
  /** By file, each with all that its id could mean. */
  annotations: Map<string, (Found & { artifacts: Artifact[] })[]>;
  problems: Problem[];
}

const none: Found[] = [];

/** What an annotation means: one artifact, unless it is unknown or ambiguous. */
export function annotated(
  knowledge: Knowledge,
  { tag, id }: Pick<Annotation, 'tag' | 'id'>,
): Artifact[] {
  const found = knowledge.named(id);
  return found.length < 2
    ? found
    : narrowed(found, ({ kind }) => (kind === 'decision') === (tag === 'decision'));
}

/** Finds the annotations in a project's code, and reads again only the files that have changed. */
export class Scanner {
  private readonly found = new StampCache<Found[]>();

  constructor(private readonly disk: FileService) {}

  async scan(knowledge: Knowledge): Promise<Code> {
    const problems: Problem[] = [];
    const known = knowledge.files.problems.length;
    const excluded = knowledge.conventions.flatMap(({ code }) => code?.excluded ?? []);
    const files = await walk(knowledge.files, problems, excluded);
    const isTest = testRule(knowledge);
    const annotations: Code['annotations'] = new Map();
    await forEachPaced(files.filter(isScanned), (file) =>
      this.addAnnotations(knowledge, file, isTest, annotations, problems),
    );
    this.found.sweep();
    const folders = knowledge.conventions.flatMap(({ code }) => code?.sourceFolders ?? []);
    const uncounted = patternsOf(
      knowledge.conventions.flatMap(({ code }) => code?.uncounted ?? []),
    );
    const isCounted = (file: string): boolean =>
      isSource(file) &&
      !isTest(file) &&
      !uncounted.ignores(file) &&
      (folders.length === 0 || liesIn(folders, file));
    return {
      files,
      get sources() {
        return files.filter(isCounted);
      },
      isTest,
      annotations,
      problems: withoutRepeats([...problems, ...knowledge.files.problems.slice(known)]),
    };
  }

  scanOne(knowledge: Knowledge, file: string): Pick<Code, 'annotations'> {
    const annotations: Code['annotations'] = new Map();
    if (isScanned(file)) this.addAnnotations(knowledge, file, testRule(knowledge), annotations, []);
    return { annotations };
  }

  private addAnnotations(
    knowledge: Knowledge,
    file: string,
    isTest: Code['isTest'],
    annotations: Code['annotations'],
    problems: Problem[],
  ): void {
    const { annotationTag: ownTag, root } = knowledge;
    const location = root + path.sep + file;
    const parse = (bytes: Buffer): Found[] => {
      if (!ownTag && !mayBeAnnotated(bytes)) return none;
      const text = tryDecodeText(bytes)?.text ?? '';
      const found = findAnnotations(text, ownTag);
      const onlyMarked = !isTest(file);
      if (found.length === 0 || (onlyMarked && !/\.rs$/i.test(file))) return found;
      const lines = splitLines(text);
      return found.map((each) => ({
        ...each,
        ...((isGoTest(file) ? goTestAround(lines, each.line) : undefined) ??
          testNear(lines, each.line, { onlyMarked })),
      }));
    };
    collecting(problems, () => {
      const info = this.disk.stat(location);
      if (info?.type !== 'file') return;
      const stamp = info.stamp && ownTag ? info.stamp + ownTag : info.stamp;
      const found = this.found.get(location, stamp, () =>
        this.disk.peek(location, info.size, parse),
      );
      if (found.length === 0) return;
      const resolved = found.map((each) => ({
        ...each,
        artifacts: ofNamingFeature(knowledge, file, annotated(knowledge, each)),
      }));
      annotations.set(
        file,
        resolved.filter(
          ({ isTentative, artifacts }) =>
            !isTentative || artifacts.some(({ kind }) => kind === 'spec' || kind === 'decision'),
        ),
      );
    });
  }
}

/** Ids start anew in each feature. A bare one means that of the feature whose tasks name the file. */
function ofNamingFeature(knowledge: Knowledge, file: string, found: Artifact[]): Artifact[] {
  if (found.length < 2) return found;
  const scopes = coverersOf(knowledge, file).map(({ artifact }) => artifact.scope);
  return narrowed(found, ({ scope }) => scope && scopes.includes(scope));
}

function testRule({ conventions }: Knowledge): Code['isTest'] {
  const folders = conventions.flatMap(({ code }) => code?.testFolders ?? []);
  return (file) => isTestFile(file) || liesIn(folders, file);
}

function liesIn(folders: string[], file: string): boolean {
  return folders.some((each) => {
    const folder = path.posix.normalize(`${each.replaceAll('\\', '/').replace(/\*.*/, '')}/`);
    return folder === './' || file.toLowerCase().startsWith(folder.toLowerCase());
  });
}

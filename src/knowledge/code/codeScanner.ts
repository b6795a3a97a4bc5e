import path from 'node:path';
import { filterOrAll } from '../../base/collections';
import type { FileService } from '../../base/disk/fileService';
import { compileIgnore } from '../../base/disk/gitignore';
import { StampCache } from '../../base/disk/stampCache';
import { dedupeProblems, type Problem } from '../../base/problem';
import { tryDecodeText } from '../../base/text/encoding';
import { splitLines } from '../../base/text/lines';
import { forEachYielding } from '../../base/yielding';
import type { Artifact } from '../artifact';
import type { CodeRules } from '../conventions/convention';
import type { Knowledge } from '../knowledge';
import { findAnnotations, mayBeAnnotated, type Annotation } from './annotations';
import { isScannedFile, isSourceFile, isTestFile } from './fileTypes';
import { findPathLinks } from './pathLinks';
import { findEnclosingGoTest, findNearestTest, isGoTest, type TestName } from './testNames';
import { catchAsWarning, walkProject } from './walkProject';

type ScannedAnnotation = Annotation & Partial<TestName>;

export interface CodeScan {
  /** Every file that is not ignored, from the root, in order. */
  files: string[];
  /** The files that ought to have a spec. */
  sources: string[];
  isTest: (file: string) => boolean;
  /** The annotations of each file, each with every artifact that its id could mean. */
  annotations: Map<string, (ScannedAnnotation & { artifacts: Artifact[] })[]>;
  problems: Problem[];
}

const none: ScannedAnnotation[] = [];

/** What an annotation means: one artifact, unless it is unknown or ambiguous. */
export function resolveAnnotation(
  knowledge: Knowledge,
  { tag, id }: Pick<Annotation, 'tag' | 'id'>,
): Artifact[] {
  const found = knowledge.findAll(id);
  return found.length < 2
    ? found
    : filterOrAll(found, ({ kind }) => (kind === 'decision') === (tag === 'decision'));
}

/** Finds the annotations in a project's code, and reads again only the files that have changed. */
export class CodeScanner {
  private readonly found = new StampCache<ScannedAnnotation[]>();

  constructor(private readonly disk: FileService) {}

  async scan(knowledge: Knowledge): Promise<CodeScan> {
    const problems: Problem[] = [];
    const known = knowledge.files.problems.length;
    const excluded = codeRules(knowledge, 'excluded');
    const files = await walkProject(knowledge.files, problems, excluded);
    const isTest = testRule(knowledge);
    const annotations: CodeScan['annotations'] = new Map();
    await forEachYielding(files.filter(isScannedFile), (file) =>
      this.addAnnotations(knowledge, file, isTest, annotations, problems),
    );
    this.found.evictUnused();
    const folders = codeRules(knowledge, 'sourceFolders');
    const uncounted = compileIgnore(codeRules(knowledge, 'uncounted'));
    const isCounted = (file: string): boolean =>
      isSourceFile(file) &&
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
      problems: dedupeProblems([...problems, ...knowledge.files.problems.slice(known)]),
    };
  }

  scanFile(knowledge: Knowledge, file: string): Pick<CodeScan, 'annotations'> {
    const annotations: CodeScan['annotations'] = new Map();
    if (isScannedFile(file))
      this.addAnnotations(knowledge, file, testRule(knowledge), annotations, []);
    return { annotations };
  }

  private addAnnotations(
    knowledge: Knowledge,
    file: string,
    isTest: CodeScan['isTest'],
    annotations: CodeScan['annotations'],
    problems: Problem[],
  ): void {
    const { annotationTag: ownTag, root } = knowledge;
    const location = root + path.sep + file;
    const parse = (bytes: Buffer): ScannedAnnotation[] => {
      if (!ownTag && !mayBeAnnotated(bytes)) return none;
      const text = tryDecodeText(bytes)?.text ?? '';
      const found = findAnnotations(text, ownTag);
      const onlyMarked = !isTest(file);
      if (found.length === 0 || (onlyMarked && !/\.rs$/i.test(file))) return found;
      const lines = splitLines(text);
      return found.map((each) => ({
        ...each,
        ...((isGoTest(file) ? findEnclosingGoTest(lines, each.line) : undefined) ??
          findNearestTest(lines, each.line, { onlyMarked })),
      }));
    };
    catchAsWarning(problems, () => {
      const info = this.disk.stat(location);
      if (info?.type !== 'file') return;
      const stamp = info.stamp && ownTag ? info.stamp + ownTag : info.stamp;
      const found = this.found.getOrCompute(location, stamp, () =>
        this.disk.peek(location, info.size, parse),
      );
      if (found.length === 0) return;
      const resolved = found.map((each) => ({
        ...each,
        artifacts: narrowToFeature(knowledge, file, resolveAnnotation(knowledge, each)),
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

/** Ids repeat across features. A bare id means the feature whose tasks name the file. */
function narrowToFeature(knowledge: Knowledge, file: string, found: Artifact[]): Artifact[] {
  if (found.length < 2) return found;
  const scopes = findPathLinks(knowledge, file).map(({ artifact }) => artifact.scope);
  return filterOrAll(found, ({ scope }) => scope && scopes.includes(scope));
}

/** One list from the configuration of all the project's conventions. */
function codeRules(
  { conventions }: Knowledge,
  key: Exclude<keyof CodeRules, 'annotationTag'>,
): string[] {
  return conventions.flatMap(({ code }) => code?.[key] ?? []);
}

function testRule(knowledge: Knowledge): CodeScan['isTest'] {
  const folders = codeRules(knowledge, 'testFolders');
  return (file) => isTestFile(file) || liesIn(folders, file);
}

function liesIn(folders: string[], file: string): boolean {
  return folders.some((each) => {
    const folder = path.posix.normalize(`${each.replaceAll('\\', '/').replace(/\*.*/, '')}/`);
    return folder === './' || file.toLowerCase().startsWith(folder.toLowerCase());
  });
}

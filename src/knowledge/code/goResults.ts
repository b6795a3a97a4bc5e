import { posix } from 'node:path';
import { folderOf, parentFolders } from '../../base/paths';
import { splitLines } from '../../base/text/lines';
import { filterOrAll } from '../artifactGraph';
import type { ProjectFiles } from '../projectFiles';
import type { CodeReference, TestCase } from './codeReferences';
import { parseTestName } from './testNames';

const modulePath = /^\s*module\s+"?([^\s"]+)/m;

/**
 * A Go report names each test's package, and no file. Undefined where no `go.mod` says which
 * package the file belongs to.
 */
export function findGoTestCases(
  files: ProjectFiles,
  cases: TestCase[],
  { file, test }: CodeReference,
): TestCase[] | undefined {
  const own = packageOf(files, file);
  if (!own) return undefined;
  const inPackage = cases.filter(({ groups }) => groups.includes(own));
  return (test === undefined ? testsIn(files, file) : [test]).flatMap((wanted) =>
    // A method of a suite runs as a subtest of the function that starts the suite.
    filterOrAll(
      inPackage.filter(({ name }) => `/${name}`.endsWith(`/${wanted}`)),
      ({ name }) => name === wanted,
    ),
  );
}

function packageOf(files: ProjectFiles, file: string): string | undefined {
  const root = ['.', ...parentFolders(file)].findLast((each) => files.exists(`${each}/go.mod`));
  if (!root) return undefined;
  const name = modulePath.exec(files.attempt(() => files.readText(`${root}/go.mod`)) ?? '')?.[1];
  return name && posix.join(name, posix.relative(`/${root}`, `/${folderOf(file)}`));
}

function testsIn(files: ProjectFiles, file: string): string[] {
  const lines = splitLines(files.attempt(() => files.readText(file)) ?? '');
  return lines.flatMap((each) => parseTestName(each) ?? []);
}

import { parseTestName, findEnclosingLines, type TestName } from './testNames';

/** Only a name that is written out whole is captured. */
const subtest = /^\s*\w+\.Run\((?:(?:"([^"\\]+)"|`([^`]+)`)\s*,)?/;

export function isGoTest(file: string): boolean {
  return file.endsWith('_test.go');
}

/** For a comment inside a test: that test or its subtest, as Go names it (`TestTotal/with_tax`). */
export function findEnclosingGoTest(lines: string[], line: number): TestName | undefined {
  const textAt = (index: number): string => lines[index] ?? '';
  const [outermost, ...inner] = findEnclosingLines(line - 1, textAt).map(textAt);
  const test = outermost && parseTestName(outermost);
  if (!test) return undefined;
  const below = lines.slice(line - 1).find((each) => !/^\s*(\/\/|$)/.test(each)) ?? '';
  const names = [test];
  for (const [call, quoted, raw] of [...inner, below].map((each) => subtest.exec(each) ?? [])) {
    if (!call) continue;
    const name = quoted ?? raw;
    if (!name) break;
    names.push(name.replace(/\s/g, '_'));
  }
  return { test: names.join('/'), suites: [] };
}

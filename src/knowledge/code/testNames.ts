const declarations = [
  /^\s*(?:async\s+)?def\s+(test\w*)/,
  /^\s*func\s+(?:\([^()]*\)\s*)?((?:Test|test|Fuzz|Example)\w+)/,
  /^\s*(?:it|test|describe|context|suite|specify)(?:\.\w+)*[\s(]+(?:'((?:[^'\\]|\\.)+)'|"((?:[^"\\]|\\.)+)"|`([^`]+)`)/,
  /^\s*Scenario(?: Outline)?:\s*(.*\S)/,
];
/** Java, Kotlin, C# and Rust mark a test on the line above its name. */
const marker =
  /^\s*(?:@(?:Parameterized)?Test\b|\[(?:Fact|Theory|Test|TestMethod)\b|#\[(?:\w+::)?test\b)/;
const reach = { below: 10, above: 30 };

const testClass = /^\s*(?:\w+\s+)*class\s+(\w*Test\w*)/;
const opener = /^\s*(?:it|test|describe|context|suite|specify)(?:\.\w+)*\s*[(`]/;
const suiteOpener = /^\s*(?:describe|context|suite|test\.describe)\b/;
const fileHead = /^(?:import|from|package|using|use|(?:const|let|var)\s.*\brequire)\b/;
const notCode = /^\s*(?:$|\/[/*]|[#*@[])/;

export interface TestName {
  test: string;
  /** The suites or classes around it, the outermost first. */
  suites: string[];
}

/**
 * The test that a comment stands in, else the test or class that it stands above, else the nearest
 * test; a tie goes to the one below. Lines count from 1. Without one, the comment is about every
 * test of its file.
 */
export function findNearestTest(
  lines: string[],
  line: number,
  { onlyMarked = false } = {},
): TestName | undefined {
  const textAt = (index: number): string => lines[index]?.slice(0, 500) ?? '';
  const found = (index: number, test?: string): TestName | undefined =>
    test ? { test, suites: suitesAround(index, textAt) } : undefined;
  const testAt = (index: number): TestName | undefined => {
    const text = textAt(index);
    if (!marker.test(text)) return onlyMarked ? undefined : found(index, parseTestName(text));
    const rest = [text.replace(marker, ''), ...lines.slice(index + 1, index + 5)].filter(
      (each) => !/^\s*[@[#/(]/.test(each),
    );
    return found(index, /(\w+)\s*\(/.exec(rest.join(' ').slice(0, 500))?.[1]);
  };
  const testOpenedAt = (index: number): TestName | undefined => {
    if (suiteOpener.test(textAt(index)) || testClass.test(textAt(index))) return undefined;
    let top = index;
    while (!marker.test(textAt(top)) && /^\s*[@[#]/.test(textAt(top - 1))) top--;
    return testAt(marker.test(textAt(top)) ? top : index);
  };
  const around = findEnclosingLines(line - 1, textAt)
    .map(testOpenedAt)
    .findLast(Boolean);
  const below = Array.from({ length: reach.below + 1 }, (_, distance) => line - 1 + distance);
  const first = below.find((index) => !notCode.test(textAt(index)));
  const isAboveInnerTest =
    first !== undefined &&
    opener.test(textAt(first)) &&
    indentOf(textAt(first)) >= indentOf(textAt(line - 1));
  if (around && !isAboveInnerTest) return around;
  if (first !== undefined && !onlyMarked) {
    const code = textAt(first);
    if (fileHead.test(code)) return undefined;
    if (testClass.test(code)) return found(first, testClass.exec(code)?.[1]);
    // Its name may be on the next line, or be made from a table.
    if (opener.test(code))
      return /\.(each|for)\b/.test(code)
        ? undefined
        : found(first, parseTestName(code + textAt(first + 1)));
    // Decorators may take many lines.
    const isDecorated = /^\s*[@[]/.test(textAt(line));
    const next = (isDecorated ? below : [first]).map(testAt).find(Boolean);
    if (next) return next;
  }
  for (let distance = 0; distance <= (onlyMarked ? 2 : reach.above); distance++) {
    const near =
      (distance <= reach.below ? testAt(line - 1 + distance) : undefined) ??
      testAt(line - 1 - distance);
    if (near) return near;
  }
  return undefined;
}

function suitesAround(index: number, textAt: (index: number) => string): string[] {
  return findEnclosingLines(index, textAt).flatMap(
    (above) => testClass.exec(textAt(above))?.[1] ?? parseTestName(textAt(above)) ?? [],
  );
}

/** The indexes of the lines that open the blocks around a line, by indentation, outermost first. */
function findEnclosingLines(index: number, textAt: (index: number) => string): number[] {
  const openers: number[] = [];
  for (let above = index - 1, depth = indentOf(textAt(index)); above >= 0 && depth > 0; above--) {
    const text = textAt(above);
    const indent = indentOf(text);
    if (indent >= depth || notCode.test(text) || text.trim() === '{') continue;
    depth = indent;
    openers.unshift(above);
  }
  return openers;
}

function indentOf(text: string): number {
  return text.search(/\S/);
}

export function parseTestName(text: string): string | undefined {
  for (const pattern of declarations) {
    const name = pattern.exec(text)?.slice(1).find(Boolean);
    if (name) return name.replace(/\\(['"\\])/g, '$1');
  }
  return undefined;
}

/** A Go subtest. Its name is captured only if it is one string literal. */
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

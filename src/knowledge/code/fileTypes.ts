const programming =
  'astro bash c cc cjs clj cljs cpp cs cts cxx dart elm erl ex exs fs go groovy h hpp hs java jl js jsx kt kts lua m mjs ml mm mts nim php pl ps1 py r rb rs scala sh sol svelte swift ts tsx vb vue zig';
/** These files can hold an annotation, but need no spec. */
const supporting =
  'cmake css dockerfile feature gradle graphql hcl html ini less makefile proto scss sql tf toml xml yaml yml';

const sourceEndings = new Set(programming.split(' '));
const scannedEndings = new Set(`${programming} ${supporting}`.split(' '));

const inTestFolder = /(^|\/)(tests?|__tests__|e2e|spec|[\w.]+\.tests?)\//i;
const namedAsTest =
  /([._-](test|spec|cy)s?|(^|\/)(test_[^/]*|conftest)|[a-z\d]Tests?)\.\w+$|\.feature$/;

/** Whether a file of this type is searched for annotations. */
export function isScannedFile(file: string): boolean {
  return scannedEndings.has(endingOf(file));
}

/** What `coverage` counts: a program's text, outside dot folders, that no tool has generated. */
export function isSourceFile(file: string): boolean {
  return sourceEndings.has(endingOf(file)) && !/(^|\/)\.|\.(d|min|config)\.\w+$/.test(file);
}

export function isTestFile(file: string): boolean {
  return inTestFolder.test(file) || namedAsTest.test(file);
}

function endingOf(file: string): string {
  return file.slice(Math.max(file.lastIndexOf('.'), file.lastIndexOf('/')) + 1).toLowerCase();
}

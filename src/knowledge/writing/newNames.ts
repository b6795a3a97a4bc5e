import { autoLoadedNames } from '../../assistants/assistantPaths';
import { increment } from '../../base/collections';
import { isPortableName, slugOf } from '../../base/paths';
import { ContextShareError } from '../../base/problem';
import { isIndexOrTemplate } from '../conventions/artifactParsing';
import type { ProjectFiles } from '../projectFiles';

/** The first few words of a title, for a file name. */
export function shortSlug(title: string): string {
  return slugOf(title.split(' ').slice(0, 6).join(' '));
}

/** A slug as a whole file name: not one that Windows refuses, we skip or an assistant loads. */
export function safeFileSlug(title: string): string {
  const slug = shortSlug(title);
  const file = `${slug}.md`;
  return isPortableName(file) && !isIndexOrTemplate(file) && !autoLoadedNames.test(file)
    ? slug
    : `about-${slug}`;
}

/** One more than the highest number that follows the prefix, as wide as that one. */
export function nextNumberedId(prefix: string, names: string[], digits = 3): string {
  const numbers = names
    .filter((name) => name.toLowerCase().startsWith(prefix.toLowerCase()))
    .flatMap((name) => /^\d+/.exec(name.slice(prefix.length))?.[0] ?? []);
  const highest = numbers.reduce(
    (most, each) => (Number(each) > Number(most) ? each : most),
    '0'.repeat(digits),
  );
  return prefix + String(Number(highest) + 1).padStart(highest.length, '0');
}

/** The next id with the prefix that most of `names` have, such as `CART-`, past `reserved` too. */
export function nextIdLike(names: string[], defaultPrefix: string, reserved: string[]): string {
  const counts = new Map<string, number>();
  for (const name of names) {
    const prefix = /^[A-Za-z][A-Za-z-]*-(?=\d+$)/.exec(name)?.[0];
    if (prefix) increment(counts, prefix);
  }
  const usual = [...counts].sort(([, left], [, right]) => right - left)[0]?.[0];
  return nextNumberedId(usual ?? defaultPrefix, [...names, ...reserved]);
}

/** Where a new file goes. Throws if one has that name already, in any letter case. */
export function newFilePath(files: ProjectFiles, wanted: string): string {
  return assertNameFree(files, files.resolveCase(wanted));
}

/** Returns the file's path as artifacts name it. */
export function assertNameFree(files: ProjectFiles, wanted: string): string {
  const file = files.displayPath(wanted);
  if (!files.exists(wanted)) return file;
  const message = `${file} already exists. Choose another title, or edit that file.`;
  throw new ContextShareError('destination-taken', message, { file });
}

import { slugOf } from '../../base/paths';
import { problem, type Problem } from '../../base/problem';
import { formatList } from '../../base/text/textFormat';
import { formatDiff } from '../../base/text/unifiedDiff';
import { kindInfo } from '../../catalog/kinds';
import type { EntryName } from '../../engine/lock/entryNames';
import { parseSharedFile } from '../../engine/sharedFiles/parseSharedFile';
import { noChanges } from '../../engine/sharedFiles/sharedFile';
import type { FileRewrite } from '../../engine/status/resource';
import { describeCopy, type Copy } from './finding/copy';
import type { DifferingCopies } from './importTypes';
import type { Version } from './survey';

/** The groups of versions that are one resource by their name, or that have drifted apart. */
export function findFamilies(versions: Version[]): Version[][] {
  let families: Version[][] = [];
  for (const version of versions) {
    const related = families.filter((all) => all.some(({ main }) => areKin(main, version.main)));
    families = [...families.filter((all) => !related.includes(all)), [...related.flat(), version]];
  }
  return families.filter((all) => all.length > 1);
}

export function describeFamily(family: Version[]): DifferingCopies {
  const [first] = family.map(({ main }) => main);
  if (!first) throw new Error('A family has no version.');
  const versions = family.map(({ main, copies }) => {
    const [before, after] = [first, main].map((each) => Buffer.from(shownText(each)));
    const patch = formatDiff(describeCopy(first), describeCopy(main), before, after);
    return {
      places: copies.map(describeCopy),
      text: main.text,
      patch: main === first ? '' : patch,
    };
  });
  return { kind: first.kind, name: first.name, versions };
}

/** Changes when a version does, so that an answer never outlives its question. */
export function familyKey(family: Version[]): string {
  return family.map(({ main }) => main.file + main.key).join();
}

export function keptProblem(family: Version[]): Problem {
  const { kind, name, versions } = describeFamily(family);
  const places = formatList(versions.flatMap(({ places }) => places[0] ?? []));
  const message = `The copies of the ${kindInfo(kind).noun} "${name}" differ (${places}), so each is kept as a resource of its own.`;
  return problem('info', 'copies-differ', message, { file: family[1]?.main.file });
}

/** Only one that the catalog can hold whole, and that nothing else leads to. */
export function isRemovable({ copies }: Version): boolean {
  return copies.every(
    ({ role, variables, isLinkedTo, entries, file }) =>
      role === 'own' && variables.length === 0 && !isLinkedTo && !(entries && /\.toml$/.test(file)),
  );
}

/** Takes these copies out, so that their assistants get the chosen version in their place. */
export function removalsOf(copies: Copy[]): FileRewrite[] {
  const shared = new Set(copies.flatMap(({ file, entries }) => (entries ? file : [])));
  return [
    ...copies.flatMap(({ ownFiles }) =>
      ownFiles.map((file) => ({ file, change: () => undefined })),
    ),
    ...[...shared].map((file) => {
      const entries = copies.flatMap((each) => (each.file === file ? (each.entries ?? []) : []));
      return { file, change: (content?: Buffer) => entries.reduce(withoutEntryOf(file), content) };
    }),
  ];
}

function withoutEntryOf(
  file: string,
): (content: Buffer | undefined, entry: EntryName) => Buffer | undefined {
  return (content, entry) => {
    const parsed = parseSharedFile(content, file);
    const removed = new Set(parsed.findAll(entry).map(({ index }) => index));
    const changes = new Map([[entry.section, { ...noChanges(), removed }]]);
    return parsed.edit(changes, new Set([entry.section]), {}).content;
  };
}

function areKin(left: Copy, right: Copy): boolean {
  if (left.kind !== right.kind || left.kind === 'hook') return false;
  if (!(left.kind === 'instruction' && left.entries && right.entries))
    return slugOf(left.name) === slugOf(right.name);
  return left.scope === right.scope && [...left.statements].some((it) => right.statements.has(it));
}

/** A skill may differ in any of its files. */
function shownText({ text, files: [main, ...companions] }: Copy): string {
  const start = main?.path.lastIndexOf('/') ?? 0;
  const others = companions.map(({ path, content }) => {
    const shown = content.includes(0) ? `${content.length} bytes\n` : content.toString();
    return `\n==> ${path.slice(start + 1)} <==\n${shown}`;
  });
  return text + others.join('');
}

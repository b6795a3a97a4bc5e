import { addIfNew, addToGroup, increment } from '../../../base/collections';
import { wordsOf } from '../../../base/search/words';
import { pluralize, truncate } from '../../../base/text/textFormat';
import type { Interruptible } from '../../../base/yielding';
import type { Technology } from '../technologies';
import type { ProjectSurvey } from './projectSurvey';
import { extensionOf, type TechnologyTable } from './technologyTable';

export interface Evidence {
  /** How much it matters to the project, from about 1 to 5. */
  weight: number;
  /** Such as `Cargo.toml` or `12 .rs files`. */
  because: string[];
}

/** What a project is made with. */
export interface ProjectStack {
  technologies: Map<Technology, Evidence>;
  /** The words in the names of its dependencies, each with its reason. */
  dependencyWords: Map<string, string>;
  /** Without examples, and without the few in a language that it is not written in. */
  files: string[];
}

interface FileCounts {
  /** The extension of each file that has a technology's. */
  extensions: Map<Technology, string[]>;
  /** Its first manifest or configuration. */
  signs: Map<Technology, string>;
  /** For each language, with the files of those that imply it. */
  sources: Map<Technology, number>;
  allSources: number;
}

/** What lies here says nothing of the project's languages, unless there is nothing else. */
const sideFolders =
  /^(?!(.*\/)?src\/)(.*\/)?(docs?|examples?|samples?|demos?|scripts?|tools|hack|ci|benchmarks?|templates?)\//i;
/** As in `github.com/spf13/cobra` and `com.github.ben-manes.caffeine`. */
const hostOfPackage = /^[\w.]+\.\w+\/|^(com|org|io|net)\.(github\.)?/;
const weights = { language: 3, library: 3, database: 2, platform: 2, tool: 2, format: 1 };

export function* stackOf(
  survey: ProjectSurvey,
  table: TechnologyTable,
): Interruptible<ProjectStack> {
  let own = survey.files.filter((file) => !sideFolders.test(file));
  let counts = yield* countFiles(own, table);
  if (counts.allSources === 0 && ![...counts.signs.keys()].some(isLanguage))
    counts = yield* countFiles((own = survey.files), table);
  const { extensions, signs, sources, allSources } = counts;

  const shareOf = (each: Technology): number => {
    if (isLanguage(each)) return (sources.get(each) ?? 0) / (allSources || 1);
    // Terraform's files are no code, and yet they may be all that a project has.
    const count = each.group === 'tool' ? (extensions.get(each)?.length ?? 0) : 0;
    return count / (allSources + count || 1);
  };
  /** In a project with some code, next to none of it is in this language, whatever a manifest says. */
  const isMarginal = (each: Technology): boolean =>
    isLanguage(each) && allSources >= 10 && shareOf(each) < 0.05 && (sources.get(each) ?? 0) < 100;
  const technologies = new Map<Technology, Evidence>();
  const direct = new Set<Technology>();
  const add = (technology: Technology, reason: string): void => {
    const [, ...implied] = table.withImplied(technology);
    if ([technology, ...implied].some(isMarginal)) return;
    const weightOf = (each: Technology): number => weights[each.group] + 2 * shareOf(each);
    const earlier = addIfNew(direct, technology)
      ? []
      : (technologies.get(technology)?.because ?? []);
    technologies.set(technology, { weight: weightOf(technology), because: [...earlier, reason] });
    // What is only implied ranks below what implies it.
    for (const each of implied)
      if (!technologies.has(each))
        technologies.set(each, { weight: 0.7 * weightOf(each), because: [reason] });
  };

  for (const [each, file] of signs) add(each, file);
  for (const [each, found] of extensions) {
    const isEnough = found.length >= 3 || (found.length === 2 && shareOf(each) > 0.5);
    if (isEnough || signs.has(each)) add(each, describeCommonest(found));
  }

  const dependencyWords = new Map<string, string>();
  const ownFiles = new Set(own);
  for (const { file, language = '', dependencies } of survey.manifests) {
    const writtenFor = table.named(language);
    if (!ownFiles.has(file) || (writtenFor && isMarginal(writtenFor))) continue;
    for (const name of dependencies) {
      const reason = `${truncate(name, 60)} in ${file}`;
      for (const each of table.ofPackage(name)) if (!direct.has(each)) add(each, reason);
      for (const word of wordsOf(name.replace(hostOfPackage, '')))
        if (!dependencyWords.has(word)) dependencyWords.set(word, reason);
      yield;
    }
  }
  const files = own.filter((file) =>
    table
      .ofExtension(extensionOf(file))
      .every((each) => !isLanguage(each) || technologies.has(each)),
  );
  return { technologies, dependencyWords, files };
}

function* countFiles(files: string[], table: TechnologyTable): Interruptible<FileCounts> {
  const counts: FileCounts = {
    extensions: new Map(),
    signs: new Map(),
    sources: new Map(),
    allSources: 0,
  };
  for (const [position, file] of files.entries()) {
    const extension = extensionOf(file);
    for (const each of table.ofExtension(extension)) {
      addToGroup(counts.extensions, each, extension);
      if (!isLanguage(each)) continue;
      counts.allSources++;
      for (const language of table.withImplied(each)) increment(counts.sources, language);
    }
    for (const each of table.ofFile(file))
      if (!counts.signs.has(each)) counts.signs.set(each, file);
    if (position % 200 === 0) yield;
  }
  return counts;
}

function describeCommonest(extensions: string[]): string {
  const counts = new Map<string, number>();
  for (const each of extensions) increment(counts, each);
  const [extension, count] = [...counts].reduce((best, each) => (each[1] > best[1] ? each : best));
  return pluralize(count, `.${extension} file`);
}

function isLanguage({ group }: Technology): boolean {
  return group === 'language';
}

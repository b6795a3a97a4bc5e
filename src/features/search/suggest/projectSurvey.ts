import path from 'node:path';
import { installRoots } from '../../../assistants/assistantPaths';
import type { FileService, FolderEntry } from '../../../base/disk/fileService';
import { IgnoreRules } from '../../../base/disk/gitignore';
import { limits } from '../../../base/limits';
import { compareText, foldName, relativeIfInside } from '../../../base/paths';
import { problem, tryOrUndefined, type Problem } from '../../../base/problem';
import { decodeText } from '../../../base/text/encoding';
import { formatNumber } from '../../../base/text/textFormat';
import { forEachYielding } from '../../../base/yielding';
import { lockSummaryOf } from '../../../engine/lock/lockSummary';
import type { Snapshot } from '../../../engine/status/resource';
import { ProjectFiles } from '../../../knowledge/projectFiles';
import { manifestFormatOf } from './manifests';

/** The project's own files, as far as the limits go. */
export interface ProjectSurvey {
  /** From the root, the shallowest first. */
  files: string[];
  manifests: { file: string; language?: string; dependencies: string[] }[];
  problems: Problem[];
}

/** Says whether something that a survey has read is still the same. */
type Check = () => boolean;
type FileTest = (file: string) => boolean;

const most = { entries: 20_000, entriesOfOneFolder: 2_000, folders: 3_000, manifests: 200 };

/** Others' code and test data, wherever they lie. */
const foreignFolders =
  /^(vendor|vendored|third[-_]?party|3rdparty|bower_components|site-packages|venv|pods|testdata|fixtures|__fixtures__)$/i;
/** Below `src`, these are names of packages. */
const builtFolders =
  /^(?!(.*\/)?src\/)(.*\/)?(build|dist|out|target|obj|coverage|deps|_build|extern|external)$/i;
/** Of the hidden folders, in which we and other tools keep files, only these tell of the project. */
const hiddenButTelling = /^\.(github(\/workflows(\/.*)?|\/dependabot\.ya?ml)?|circleci(\/.*)?)$/i;

/** Lists a workspace without git, and remembers the result for as long as the disk agrees. */
export class ProjectSurveyor {
  private last?: { key: string; survey: ProjectSurvey; checks: Check[] };

  constructor(private readonly disk: FileService) {}

  /** The same object while nothing has changed. `catalogFileTest` is called only for a new survey. */
  async survey(snapshot: Snapshot, catalogFileTest: () => FileTest): Promise<ProjectSurvey> {
    const skipped = this.skippedPaths(snapshot);
    const key = JSON.stringify([snapshot.root, skipped]);
    const { last } = this;
    if (last?.key === key && (await allHold(last.checks))) return last.survey;

    const checks: Check[] = [];
    const project = new ProjectFiles(this.disk, snapshot.root);
    const isCatalogFile = catalogFileTest();
    const isSkipped: FileTest = (file) => skipped.includes(foldName(file)) || isCatalogFile(file);
    const files = await this.walk(project, isSkipped, checks);
    const manifests = await this.readManifests(project, files, checks);
    // What could not be read does not keep the rest from counting.
    const problems = project.problems.map((each): Problem =>
      each.severity === 'error' ? { ...each, severity: 'warning' } : each,
    );
    const survey = { files, manifests, problems };
    this.last = { key, checks, survey };
    return survey;
  }

  /** Where we install, and the catalogs inside the project. The empty path is the project itself. */
  private skippedPaths({ root, settings, lock, catalogs }: Snapshot): string[] {
    const installed = installRoots([
      settings.runtimeDirectory,
      ...lockSummaryOf(lock.lock).runtimeDirectories,
    ]);
    const ofCatalogs = catalogs.flatMap(({ folder }) => {
      const real = folder && tryOrUndefined(() => this.disk.realPath(folder));
      return (real && relativeIfInside(root, real)) ?? [];
    });
    return [...installed, ...ofCatalogs].map(foldName).filter((each) => each !== '.github');
  }

  /** Level by level, so that a limit cuts off the depths and not a whole part. Links are not followed. */
  private async walk(
    project: ProjectFiles,
    isSkipped: FileTest,
    checks: Check[],
  ): Promise<string[]> {
    const ignored = new IgnoreRules(project);
    for (const file of ignoreFilesAround(project.root)) checks.push(this.stampCheck(file));
    const [files, folders]: [string[], string[]] = [[], ['']];
    let [entriesSeen, isCut] = [0, false];
    await forEachYielding(folders, async (prefix) => {
      if (entriesSeen >= most.entries) return void (isCut = true);
      const list = (): FolderEntry[] => this.disk.listDirectory(project.absolute(prefix));
      const entries = project.attempt(list) ?? [];
      const listing = listingOf(entries);
      checks.push(() => listingOf(tryOrUndefined(list) ?? []) === listing);
      const some = entries
        .sort((a, b) => compareText(a.name, b.name))
        .slice(0, most.entriesOfOneFolder);
      isCut ||= some.length < entries.length;
      entriesSeen += some.length;
      await forEachYielding(some, ({ name, type }) => {
        const [file, isFolder] = [prefix + name, type === 'folder'];
        if (name === '.gitignore') checks.push(this.stampCheck(project.absolute(file)));
        if ((!isFolder && type !== 'file') || isForeign(file, name, isFolder)) return;
        if (isSkipped(file) || ignored.ignoresEntry(file, isFolder)) return;
        if (!isFolder) files.push(file);
        else if (folders.length < most.folders) folders.push(`${file}/`);
        else isCut = true;
      });
    });
    if (isCut) {
      const message = `The project is large, so the suggestions go by ${formatNumber(files.length)} of its files, those nearest to its root.`;
      project.problems.push(problem('info', 'limit', message));
    }
    return files;
  }

  private async readManifests(
    project: ProjectFiles,
    files: string[],
    checks: Check[],
  ): Promise<ProjectSurvey['manifests']> {
    const manifests: ProjectSurvey['manifests'] = [];
    await forEachYielding(files, (file) => {
      const format = manifests.length < most.manifests && manifestFormatOf(file);
      if (!format) return;
      const location = project.absolute(file);
      checks.push(this.stampCheck(location));
      const read = (): string[] =>
        format.read(
          decodeText(this.disk.readFile(location, limits.definitionBytes), file).text,
          file,
        );
      const names = new Set(project.attempt(read)?.map(foldName));
      manifests.push({
        file,
        language: format.language,
        dependencies: structuredClone([...names]),
      });
    });
    return manifests;
  }

  /** Holds while the file is as it is now, or stays absent. One that is too fresh for a stamp never does. */
  private stampCheck(file: string): Check {
    const stampOf = (): string | undefined => {
      const info = tryOrUndefined(() => this.disk.stat(file));
      return info ? info.stamp : 'absent';
    };
    const stamp = stampOf();
    return () => stamp !== undefined && stamp === stampOf();
  }
}

function isForeign(file: string, name: string, isFolder: boolean): boolean {
  if (file.startsWith('.') && (isFolder || file !== name)) return !hiddenButTelling.test(file);
  if (!isFolder) return /\.min\.(js|css)$/i.test(name);
  return name.startsWith('.') || foreignFolders.test(name) || builtFolders.test(file);
}

function listingOf(entries: FolderEntry[]): string {
  const lines = entries.map(({ name, type }) => `${type} ${name}`);
  return lines.sort().join('/');
}

/** The ignore files of a folder and of those above it. */
function ignoreFilesAround(folder: string): string[] {
  const own = [path.join(folder, '.gitignore'), path.join(folder, '.git', 'info', 'exclude')];
  return folder === path.dirname(folder)
    ? own
    : [...own, ...ignoreFilesAround(path.dirname(folder))];
}

async function allHold(checks: Check[]): Promise<boolean> {
  let holds = true;
  await forEachYielding(checks, (check) => void (holds &&= check()));
  return holds;
}

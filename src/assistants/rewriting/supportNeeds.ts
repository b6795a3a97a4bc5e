import { formatBytes, limits } from '../../base/limits';
import { foldName, slugOf } from '../../base/paths';
import { shortDigest } from '../../base/text/contentHash';
import { formatList, formatNumber } from '../../base/text/textFormat';
import type { CatalogResource, ResourceFile } from '../../catalog/catalog';
import type { CatalogContents } from '../../catalog/references/catalogContents';
import type { FileTree } from '../../catalog/references/fileTree';
import { autoLoadedPath, pluginFiles } from '../../catalog/references/pluginTree';
import { traceFiles } from '../../catalog/references/traceFiles';
import { mayRefer } from '../../catalog/references/usedFiles';
import { supportFolders } from '../assistantPaths';
import { asRunnable } from '../codecs/codecHelpers';
import type { RenderInput } from '../renderInput';
import type { RenderedFile } from '../renderTypes';

/** Something that a resource refers to, and that cannot be made to work. */
export interface UnresolvedReference {
  code:
    'link-missing' | 'hook-script-missing' | 'plugin-root' | 'agent-missing' | 'conversion-loss';
  /** The catalog's file that holds it, and the words that stand there. */
  file: string;
  written: string;
  /** A clause that follows those words. */
  reason: string;
}

/** What rewriting a resource has found it to need from its catalog. */
export class SupportNeeds {
  /** Files and folders, which come with all that they name in turn. */
  readonly paths = new Set<string>();
  /** The plugins whose whole tree is needed, by their roots. */
  readonly roots = new Set<string>();
  /** Scripts that a command starts without an interpreter, and which must be executable. */
  readonly started = new Set<string>();
  /** The other resources that it links to or calls. */
  readonly targets = new Set<CatalogResource>();
  readonly unresolved: UnresolvedReference[] = [];

  report(code: UnresolvedReference['code'], file: string, written: string, reason: string): void {
    this.unresolved.push({ code, file, written, reason });
  }

  add(other: SupportNeeds): void {
    for (const key of ['paths', 'roots', 'started'] as const)
      for (const each of other[key]) this[key].add(each);
    for (const each of other.targets) this.targets.add(each);
    for (const each of other.unresolved) this.unresolved.push(each);
  }

  /** The catalog's files to copy, and why they may not be all. */
  resolve(tree: FileTree): { files: string[]; shortfalls: string[] } {
    const trees = [...this.roots].map((root) => ({ root, files: pluginFiles(tree, root) }));
    const files = new Set(trees.flatMap((each) => each.files ?? []));
    // A tree is traced too, since its scripts may name what it comes without, such as a dot folder.
    const traced = traceFiles(
      tree,
      [...this.paths].filter((path) => !this.roots.has(path)),
    );
    const shortfalls = [
      trees.some((each) => !each.files) &&
        `its plugin is over the limit of ${formatNumber(limits.skillFiles)} files, so only the files that it refers to are installed`,
      traced.isCut &&
        `its references lead to more than the limit of ${formatNumber(limits.tracedFiles)} further files, and the rest are not installed`,
      traced.heldBack.size > 0 &&
        `its scripts refer to ${formatList([...traced.heldBack])}, which cannot be installed with it because an assistant would load such files automatically`,
    ].filter((each) => each !== false);
    return { files: [...new Set([...files, ...traced.files])].sort(), shortfalls };
  }

  /** Whether one of its scripts may read an environment variable whose name holds this text. */
  readsVariable(tree: FileTree, name: string): boolean {
    return this.resolve(tree).files.some((file) => {
      return mayRefer(file) && !/\.md$/i.test(file) && tree.textOf(file)?.includes(name);
    });
  }
}

/** Where a catalog's file or folder is copied to. Names that an assistant would load are changed. */
export function supportPathOf(
  { resource: { catalog }, options }: Pick<RenderInput, 'resource' | 'options'>,
  path: string,
): string {
  const steps = path === '.' ? [] : path.split('/');
  const safe = steps.map((step) =>
    autoLoadedPath.test(`${step}/`)
      ? `_${step.slice(1)}`
      : autoLoadedPath.test(step)
        ? `${step}.txt`
        : step,
  );
  // Two names can have one slug.
  const slug = slugOf(catalog);
  const folder = slug === foldName(catalog) ? slug : `${slug}-${shortDigest(catalog, 4)}`;
  return [supportFolders[options.scope ?? 'project'], folder, ...safe].join('/');
}

/** Stops Node's search for a `package.json` before it reaches the workspace's own. */
export function packageBoundary(folder: string, source: string, type?: string): RenderedFile {
  const content = Buffer.from(`${JSON.stringify({ private: true, type }, null, 2)}\n`);
  const file = `${folder}/package.json`;
  return { file, content, executable: false, source, isCompanion: true, isGenerated: true };
}

export function renderSupportFiles(
  input: Pick<RenderInput, 'resource' | 'options'>,
  needs: SupportNeeds,
  contents: CatalogContents,
  read: (file: ResourceFile) => Buffer,
): { files: RenderedFile[]; shortfalls: string[] } {
  const { resource, options } = input;
  const { files: paths, shortfalls } = needs.resolve(contents.tree);
  const files: RenderedFile[] = [];
  let room: number = limits.skillBytes;
  for (const source of paths.map((path) => contents.inspect(path))) {
    const { catalogPath, size, location } = source;
    if (size > limits.fileBytes || size > room) {
      const limit =
        size > room ? `${formatBytes(limits.skillBytes)} in total` : formatBytes(limits.fileBytes);
      shortfalls.push(`${catalogPath} is over the limit of ${limit}, and is not installed`);
      continue;
    }
    room -= size;
    const content = asRunnable(catalogPath, read(source));
    // One script may start another, and a checkout on Windows has lost the bit.
    const executable =
      source.executable ||
      needs.started.has(catalogPath) ||
      content.toString('latin1', 0, 2) === '#!';
    const file = supportPathOf(input, catalogPath);
    const isNamedByCommand =
      (resource.kind === 'hook' || resource.kind === 'mcp') && needs.paths.has(catalogPath);
    files.push({
      file,
      content,
      executable,
      source: location,
      isCompanion: true,
      catalogPath,
      isNamedByCommand,
    });
  }
  if (paths.some((path) => /\.[jt]s$/i.test(path)))
    files.push(packageBoundary(supportFolders[options.scope ?? 'project'], resource.main.location));
  return { files, shortfalls };
}

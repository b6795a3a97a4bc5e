import { posix } from 'node:path';
import { addToGroup } from '../../base/collections';
import { baseNameOf, foldName, folderOf, parentFolders } from '../../base/paths';
import { tryOrUndefined } from '../../base/problem';
import { compileGlob } from '../../base/text/compileGlob';
import { classifyAs, classifyBelow, type ResourceCandidate } from '../classify';
import { isFixture } from '../discovery/fixtures';
import type { Kind } from '../kinds';
import type { ListedPath } from './manifestFormat';

/** `CHANGELOG.md`, `CLAUDE.md` and the like, which a listed folder may hold beside its resources. */
const projectDocument = /^[A-Z_-]+\.md$/;

const endings: Record<Kind, RegExp> = {
  agent: /\.md$/i,
  instruction: /\.(mdc?|txt)$/i,
  prompt: /\.(md|toml|txt)$/i,
  skill: /(^|\/)skill\.md$/i,
  hook: /\.jsonc?$/i,
  task: /\.jsonc?$/i,
  mcp: /\.jsonc?$/i,
};

/** Finds what the paths in manifests stand for. Letter case is ignored. */
export class ListedPathResolver {
  private readonly spellings = new Map<string, string>([['.', '.']]);
  private readonly filesByFolder = new Map<string, string[]>();

  /** `known` has what the names of files give, by main file; `hidden` what a skill hides of that. */
  constructor(
    paths: string[],
    private readonly rootName: string,
    private readonly known: Map<string, ResourceCandidate>,
    private readonly hidden: Map<string, ResourceCandidate>,
    private readonly isCompanion: (file: string) => boolean,
  ) {
    for (const file of paths) {
      this.spellings.set(foldName(file), file);
      for (const folder of ['.', ...parentFolders(file)]) {
        if (!this.filesByFolder.has(folder)) this.spellings.set(foldName(folder), folder);
        addToGroup(this.filesByFolder, folder, file);
      }
    }
  }

  spellingOf(path: string): string | undefined {
    return this.spellings.get(foldName(path));
  }

  filesBelow(folder: string): string[] {
    return this.filesByFolder.get(folder) ?? [];
  }

  /** `path` is where it was looked for last. */
  resolve(
    root: string,
    { kind, path, context }: ListedPath,
  ): { path: string; found: ResourceCandidate[] } {
    const own = posix.join(root, path);
    // A manifest that only lists its members means those at the top of the catalog. A whole
    // folder, or a file such as `.mcp.json`, is always the plugin's own.
    const shared = path.includes('/') && !path.startsWith('..') && !context ? path : own;
    const suffix = kind === 'agent' ? '.agent.md' : '.prompt.md';
    for (const each of new Set([own, shared].flatMap((at) => [at, at.replace(/\.md$/i, suffix)]))) {
      const found = this.at(each, kind, root);
      if (found.length > 0) return { path: each, found };
    }
    return { path: shared, found: this.matching(own, kind, root) };
  }

  /** Where a manifest lists agents one by one, the other Markdown files beside them may be agents too. */
  unlistedAgents(members: ResourceCandidate[]): ResourceCandidate[] {
    const listed = members.filter(({ kind, main }) => kind === 'agent' && !this.known.has(main));
    const mains = new Set(members.map(({ main }) => main));
    return [...new Set(listed.map(({ main }) => folderOf(main)))]
      .flatMap((folder) => this.inFolder(folder, 'agent', folder))
      .filter(({ main }) => !mains.has(main) && !this.known.has(main))
      .map((each) => ({ ...each, needsFrontMatter: true }));
  }

  private at(written: string, kind: Kind, root: string): ResourceCandidate[] {
    const path = this.spellingOf(written);
    if (path === undefined) return [];
    return this.filesByFolder.has(path) ? this.inFolder(path, kind, root) : this.file(path, kind);
  }

  private file(file: string, kind: Kind): ResourceCandidate[] {
    const known = this.known.get(file) ?? this.hidden.get(file);
    if (known?.kind === kind) return [known];
    if (kind === 'skill' || known?.kind === 'skill' || !endings[kind].test(file)) return [];
    return [classifyAs(kind, file, this.rootName)];
  }

  private inFolder(folder: string, kind: Kind, root: string): ResourceCandidate[] {
    const files = this.filesBelow(folder);
    if (kind === 'skill') {
      const own = files.find((file) => folderOf(file) === folder && endings.skill.test(file));
      if (own) return this.file(own, kind);
    }
    return files.flatMap((file) => {
      const relative = folder === '.' ? file : file.slice(folder.length + 1);
      const known = this.known.get(file);
      if (isFixture(`${kind}s/${relative}`)) return [];
      if (known?.kind === kind) return known;
      // The plugin's root holds much else, so only its own files count.
      if (kind === 'skill' || (folder === root && relative.includes('/'))) return [];
      if (this.isCompanion(file) || projectDocument.test(baseNameOf(file))) return [];
      return classifyBelow(kind, file, relative) ?? [];
    });
  }

  private matching(glob: string, kind: Kind, root: string): ResourceCandidate[] {
    // The slash keeps a pattern such as `*.md` from matching at any depth.
    const matches = /[*?{]/.test(glob) && tryOrUndefined(() => compileGlob(`/${glob}`, glob));
    if (!matches) return [];
    return this.filesBelow(root)
      .filter((file) => matches(`/${file}`) || (kind === 'skill' && matches(`/${folderOf(file)}`)))
      .filter((file) => kind === 'skill' || !projectDocument.test(baseNameOf(file)))
      .flatMap((file) => this.file(file, kind));
  }
}

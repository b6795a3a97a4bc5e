import { classify, hatFilePattern, type Candidate } from '../catalog/classify';
import type { Entry } from '../catalog/formats/entries';
import type { Listing } from '../catalog/listFolder';
import { readCatalogFile, type Catalog, type CatalogResource } from '../catalog/model';
import type { FileService } from '../disk/fileService';
import type { PlacedDefinition } from '../hats/model';
import type { Offer } from '../hats/resolve';
import { readEntries } from '../lint/entryRules';
import { orRefusal, type Finding } from '../lint/finding';
import { destinationFindings, nameFindings } from '../lint/nameRules';
import { problemsOf } from '../lint/problems';
import { resourceFindings } from '../lint/resourceRules';
import {
  companionHazards,
  companionTextHazards,
  nameHazards,
  pluginDataAmong,
} from '../lint/safety/hazards';
import { withSilencing } from '../lint/silencing';
import { forEachPaced } from '../pacer';
import { compareText, parentFolders } from '../paths';
import { problemOf, type Problem } from '../problem';
import { decodeText } from '../text/encoding';
import { hatFileFindings, manifestFindings, type HatScope } from './hatRules';

/** One look at a catalog's folder, against which any version of one of its files can be linted. */
export class CatalogLinter {
  /** By their main files. Those that could not be read are among them. */
  readonly candidates = new Map<string, Candidate>();
  private readonly companions: Set<string>;
  private readonly pluginData: Set<string>;
  private readonly held: Set<string>;
  private readonly taskLabels: Set<string>;
  private readonly among = new Map<string, Finding[]>();

  constructor(
    private readonly files: FileService,
    readonly listing: Listing,
    readonly catalog: Catalog,
    readonly hats: { offer: Offer; definitions: PlacedDefinition[] },
  ) {
    const { resources, unreadable } = catalog;
    const paths = [...listing.files.keys()];
    const counted = new Set([...resources.map(({ path }) => path), ...unreadable]);
    for (const each of classify(paths, listing.rootName))
      if (counted.has(each.path)) this.candidates.set(each.main, each);
    this.companions = new Set([
      ...[...this.candidates.values()].flatMap(({ kind, companions }) =>
        kind === 'skill' ? companions : [],
      ),
      ...resources.flatMap(({ companions }) => companions.map(({ catalogPath }) => catalogPath)),
    ]);
    this.pluginData = new Set(
      [...this.candidates.values()].flatMap(({ companions }) => pluginDataAmong(companions)),
    );
    this.held = new Set([
      '.',
      ...[...paths, ...listing.skipped.keys()].flatMap((path) => [path, ...parentFolders(path)]),
    ]);

    const entries = new Map(resources.map((each) => [each, this.entriesOf(each)]));
    const tasks = [...entries.values()].flat().filter(({ section }) => section === 'tasks');
    this.taskLabels = new Set(tasks.map(({ name }) => name));
    for (const [path, found] of [
      ...nameFindings(this.paths(), resources),
      ...destinationFindings(resources, (each) => entries.get(each) ?? []),
    ])
      this.among.set(path, [...(this.among.get(path) ?? []), found]);
  }

  /** The files that are linted: what is installed, and what names it. */
  paths(): string[] {
    const { hatFiles, manifests } = this.catalog;
    const naming = [...hatFiles, ...manifests].map(({ path }) => path);
    return [...new Set([...this.candidates.keys(), ...this.companions, ...naming])].sort(
      compareText,
    );
  }

  hatScope(path: string): HatScope | undefined {
    const { hatFiles, manifests, name } = this.catalog;
    const file = [...hatFiles, ...manifests].find((each) => each.path === path);
    return (
      file && { ...this.hats, location: file.location, place: { source: 'catalog', catalog: name } }
    );
  }

  /** Undefined for a file that is no part of the catalog. */
  findingsIn(path: string, text: string): Finding[] | undefined {
    const own = this.ownFindings(path, text);
    return own && this.finished(path, text, own);
  }

  async lintAll(): Promise<Problem[]> {
    const problems: Problem[] = [];
    await forEachPaced(this.paths(), (path) => {
      const location = this.listing.files.get(path) ?? path;
      try {
        const content = this.files.readFile(location);
        if (this.companions.has(path) && !this.candidates.has(path)) {
          const read = companionHazards(content, this.pluginData.has(path));
          const found = this.finished(path, read.text, read.findings);
          return void problems.push(...problemsOf(found, read.text, location));
        }
        const { text } = decodeText(content, location);
        problems.push(...problemsOf(this.findingsIn(path, text) ?? [], text, location));
      } catch (error) {
        problems.push(problemOf(error));
      }
    });
    return problems;
  }

  private ownFindings(path: string, text: string): Finding[] | undefined {
    const candidate = this.candidates.get(path);
    if (candidate) {
      const holds = (each: string): boolean => this.held.has(each);
      const catalog = { candidate, holds, taskLabels: this.taskLabels };
      return resourceFindings({ ...candidate, text, catalog });
    }
    if (this.companions.has(path)) return companionTextHazards(text, this.pluginData.has(path));
    const scope = this.hatScope(path);
    if (!scope) return undefined;
    if (hatFilePattern.test(path)) return hatFileFindings(text, scope);
    return orRefusal(text, () => manifestFindings(text, scope));
  }

  private finished(path: string, text: string, own: Finding[]): Finding[] {
    return withSilencing([...(this.among.get(path) ?? []), ...nameHazards(path), ...own], text);
  }

  private entriesOf({ kind, main }: CatalogResource): Entry[] {
    if (kind !== 'mcp' && kind !== 'task') return [];
    try {
      const { text } = decodeText(readCatalogFile(this.files, main), main.location);
      return readEntries({ kind, text }).entries;
    } catch (error) {
      // It has changed since discovery read it, and its own rules will say what is wrong.
      problemOf(error);
      return [];
    }
  }
}

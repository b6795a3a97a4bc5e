import path from 'node:path';
import type { Assistance } from '../authoring/assistance';
import { CatalogLinter } from '../authoring/catalogLinter';
import { HatAssistance } from '../authoring/hatAssistance';
import type { HatScope } from '../authoring/hatRules';
import type { Home } from '../authoring/home';
import { keyAssistance } from '../authoring/keyAssistance';
import { hatFilePattern } from '../catalog/classify';
import { folderSource } from '../catalog/sources';
import { DefinitionReader } from '../hats/definitions';
import { isRuleCode } from '../lint/rules';
import { compareText } from '../paths';
import { ContextShareError, type Problem } from '../problem';
import { readSettings } from '../settings';
import { emptyLock } from '../workspace/lock';
import type { Repository } from '../workspace/model';
import { readStatus } from '../workspace/status';
import { locationOfChange, userHatsFile } from '../workspace/transaction/places';
import type { Workspaces } from './workspaces';

export interface LintResult {
  /** With its links resolved, as the problems' files are. */
  folder: string;
  /** How many files were read. */
  checked: number;
  problems: Problem[];
}

/** Applies the rules to a whole catalog, or to one file as it is typed. It never writes. */
export class LintService {
  private readonly hatReader: DefinitionReader;

  constructor(private readonly workspaces: Workspaces) {
    const { files, storageFolder } = workspaces.environment;
    this.hatReader = new DefinitionReader(files, locationOfChange(userHatsFile, '', storageFolder));
  }

  async lint(given: string): Promise<LintResult> {
    const linter = await this.open(given);
    const folder = this.realPath(given);
    const checked = linter.paths().length;
    // What a rule finds too, it finds with a better position.
    const { problems: found, authorNotes = [] } = linter.catalog;
    const unread = [...found, ...authorNotes].filter(({ code }) => !isRuleCode(code));
    if (checked + unread.length === 0) {
      const message = `${given} holds no resource and no hat, so nothing was linted. Name a catalog's folder.`;
      throw new ContextShareError('usage', message, { file: given });
    }
    const all = [...unread, ...(await linter.lintAll())].map((each) => ({
      line: 1,
      column: 1,
      ...each,
      message: each.message.replaceAll(folder + path.sep, ''),
    }));
    const distinct = new Map(
      all.map((each) => [[each.file, each.line, each.column, each.message].join(), each]),
    );
    const problems = [...distinct.values()].sort((a, b) => compareText(a.file ?? '', b.file ?? ''));
    return { folder, checked, problems };
  }

  /** A catalog is linted alone: no setting, lock or policy of any workspace bears on it. */
  async open(folder: string): Promise<CatalogLinter> {
    const { workspaces } = this;
    const source = folderSource(folder);
    const listing = await workspaces.discovery.list(source);
    const catalog = await workspaces.discovery.read(source, { status: 'ok', listing });
    const root = this.realPath(folder);
    const { settings } = readSettings(() => undefined);
    const context = workspaces.contextFor({ folder, settings }, root);
    const catalogs = [catalog];
    const offer = { catalogs, resources: await readStatus(catalogs, emptyLock(), context) };
    const { definitions } = this.hatReader.read({ catalogs });
    return new CatalogLinter(workspaces.environment.files, listing, catalog, {
      offer,
      definitions,
    });
  }

  /** What the hats of a workspace or of the user can name. No source is contacted for it. */
  async hatsOf(repository: Repository): Promise<Pick<HatScope, 'offer' | 'definitions'>> {
    const settings = { ...repository.settings, remoteAccess: false };
    const offer = await this.workspaces.look({ ...repository, settings });
    return { offer, definitions: this.hatReader.read(offer).definitions };
  }

  /** Undefined for a file that the catalog leaves out. `editorHelps` with its front matter. */
  assistCatalogFile(
    linter: CatalogLinter,
    path: string,
    editorHelps: boolean,
  ): Assistance | undefined {
    if (!linter.paths().includes(path)) return undefined;
    const scope = hatFilePattern.test(path) && linter.hatScope(path);
    const kind = linter.candidates.get(path)?.kind ?? 'task';
    const { suggestions, explanation } = scope
      ? new HatAssistance(scope)
      : keyAssistance(kind, editorHelps);
    return { suggestions, explanation, findings: (text) => linter.findingsIn(path, text) ?? [] };
  }

  assistHatFile(
    hats: Pick<HatScope, 'offer' | 'definitions'>,
    file: string,
    source: Exclude<Home['type'], 'catalog'>,
  ): Assistance {
    return new HatAssistance({ ...hats, location: this.realPath(file), place: { source } });
  }

  private realPath(file: string): string {
    return this.workspaces.environment.files.realPath(file) ?? file;
  }
}

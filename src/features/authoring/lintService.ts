import path from 'node:path';
import { compareText } from '../../base/paths';
import { ContextShareError, problem, type Problem } from '../../base/problem';
import { manifestProblems } from '../../catalog/catalog';
import { hatFilePattern } from '../../catalog/classify';
import { describeLeftOut } from '../../catalog/discovery/leftOut';
import { folderSource } from '../../catalog/sources/catalogSources';
import type { Engine } from '../../engine/engine';
import { emptyLock } from '../../engine/lock/lock';
import { scan } from '../../engine/scan';
import type { Repository } from '../../engine/scope/repository';
import { readSettings } from '../../engine/scope/settings';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import { computeStatuses } from '../../engine/status/computeStatuses';
import { isRuleCode } from '../../lint/lintRules';
import { formatOf } from '../../lint/requirements/declarations';
import { HatDefinitionReader } from '../hats/hatDefinitionReader';
import { CatalogLinter } from './catalogLinter';
import { combineAssistance, type FileAssistance, type TypingAssistance } from './fileAssistance';
import { frontMatterAssistance } from './frontMatterAssistance';
import { HatAssistance } from './hatAssistance';
import type { HatLintScope } from './hatRules';
import { jsonKeyAssistance } from './jsonKeyAssistance';
import { parameterAssistance } from './parameterAssistance';
import { requiresAssistance } from './requiresAssistance';
import { findSupportFiles } from './supportFiles';

export interface LintResult {
  /** With its links resolved, as the problems' files are. */
  folder: string;
  /** How many files were read. */
  checked: number;
  problems: Problem[];
}

type KnownHats = Pick<HatLintScope, 'offer' | 'definitions'>;

/** Applies the rules to a whole catalog, or to one file as it is typed. It never writes. */
export class LintService {
  private readonly hatReader: HatDefinitionReader;

  constructor(private readonly engine: Engine) {
    this.hatReader = new HatDefinitionReader(engine.environment);
  }

  async lint(given: string): Promise<LintResult> {
    const linter = await this.open(given);
    const folder = this.realPath(given);
    const support = await findSupportFiles(linter.catalog.resources, this.contextOf(given));
    const { checked, problems: findings } = await linter.lintAll(support.paths);
    // The rules report their own codes again, with a better position.
    const { problems: found, authorNotes = [] } = linter.catalog;
    const unread = [
      ...[...found, ...authorNotes].filter(({ code }) => !isRuleCode(code)),
      ...manifestProblems(linter.catalog).filter(({ severity }) => severity === 'warning'),
      ...linter.catalog.leftOut.map((each) => {
        const file = linter.listing.files.get(each.path);
        return problem('info', 'resources-left-out', describeLeftOut(each), { file });
      }),
    ];
    if (checked + unread.length === 0) {
      const message = `${given} contains no resources or hats, so nothing was linted. Name a catalog's folder.`;
      throw new ContextShareError('usage', message, { file: given });
    }
    const all = [...unread, ...support.problems, ...findings].map((each) => ({
      line: 1,
      column: 1,
      ...each,
      message: each.message.replaceAll(folder + path.sep, ''),
    }));
    const keyOf = (each: Problem): string =>
      [each.file, each.line, each.column, each.message].join();
    const distinct = new Map(all.map((each) => [keyOf(each), each]));
    const problems = [...distinct.values()].sort((a, b) => compareText(a.file ?? '', b.file ?? ''));
    return { folder, checked, problems };
  }

  /** A catalog is linted alone: no setting, lock or policy of any workspace bears on it. */
  async open(folder: string): Promise<CatalogLinter> {
    const { engine } = this;
    const source = folderSource(folder);
    const listing = await engine.catalogReader.list(source);
    const catalog = await engine.catalogReader.read(source, { status: 'ok', listing });
    const context = this.contextOf(folder);
    const catalogs = [catalog];
    const offer = { catalogs, resources: await computeStatuses(catalogs, emptyLock(), context) };
    const { definitions } = this.hatReader.read({ catalogs });
    const inventory = await engine.catalogReader.inventoryOf(source.name, listing);
    const { files } = engine.environment;
    return new CatalogLinter(files, listing, catalog, inventory, { offer, definitions });
  }

  /** What the hats of a workspace or of the user can name. No source is contacted for it. */
  async hatsOf(repository: Repository): Promise<KnownHats> {
    const settings = { ...repository.settings, remoteAccess: false };
    const offer = await scan(this.engine, { ...repository, settings });
    return { offer, definitions: this.hatReader.read(offer).definitions };
  }

  /** Undefined for a file that the catalog leaves out. `editorHelps`: VS Code knows its front matter. */
  assistCatalogFile(
    linter: CatalogLinter,
    path: string,
    editorHelps: boolean,
  ): FileAssistance | undefined {
    if (!linter.lintedPaths().includes(path)) return undefined;
    const scope = hatFilePattern.test(path) && linter.hatScope(path);
    const { suggestions, explanation } = scope
      ? new HatAssistance(scope)
      : combineAssistance(resourceAssistance(linter, path, editorHelps));
    return { suggestions, explanation, findings: (text) => linter.findingsIn(path, text) ?? [] };
  }

  assistHatFile(hats: KnownHats, file: string, source: 'workspace' | 'user'): FileAssistance {
    return new HatAssistance({ ...hats, location: this.realPath(file), origin: { source } });
  }

  private contextOf(folder: string): WorkspaceContext {
    const { settings } = readSettings(() => undefined);
    return this.engine.contextFor({ folder, settings }, this.realPath(folder));
  }

  private realPath(file: string): string {
    return this.engine.environment.files.realPath(file) ?? file;
  }
}

function resourceAssistance(
  linter: CatalogLinter,
  path: string,
  editorHelps: boolean,
): TypingAssistance[] {
  const [candidate] = linter.candidates.get(path) ?? [];
  const facts = linter.factsOf(path);
  const format = candidate && formatOf(path);
  return [
    ...(candidate && format === 'yaml' ? [frontMatterAssistance(candidate.kind, editorHelps)] : []),
    ...(format === 'json' ? [jsonKeyAssistance] : []),
    ...(candidate && facts ? [requiresAssistance(facts.resource, linter.names)] : []),
    ...(facts ? [parameterAssistance(facts, path)] : []),
  ];
}

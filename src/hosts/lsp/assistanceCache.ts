import {
  findAuthoringScope,
  findInnermostFolder,
  readFolderSettings,
  relativeIfInside,
  type CatalogLinter,
  type Environment,
  type FileAssistance,
  type Knowledge,
  type KnowledgeService,
  type LintService,
  type Repository,
} from '../../api/index';
import { annotationAssistance } from './annotationAssistance';
import { lintedFilePattern, type ServerConfig } from './lspProtocol';

/** For these, VS Code has completion and hover of its own. */
const promptLanguages = ['prompt', 'instructions', 'chatagent', 'chatmode', 'skill'];

/** The catalogs, hats and knowledge around the open files, each read once until something changes. */
export class AssistanceCache {
  private readonly linters = new Map<string, Promise<CatalogLinter>>();
  private readonly helps = new Map<string, Promise<FileAssistance | undefined>>();
  private knowledge?: Promise<Knowledge>;

  constructor(
    private readonly linting: LintService,
    private readonly knowledgeService: KnowledgeService,
    private readonly environment: Environment,
    private readonly surroundings: ServerConfig,
  ) {}

  assistanceFor(file: string, languageId: string): Promise<FileAssistance | undefined> {
    const key = `${languageId} ${file}`;
    const known = this.helps.get(key) ?? this.read(file, promptLanguages.includes(languageId));
    this.helps.set(key, known);
    return known;
  }

  private async read(file: string, editorHelps: boolean): Promise<FileAssistance | undefined> {
    if (!lintedFilePattern.test(file)) return this.helpWithCode(file);
    const { linting, linters } = this;
    const home = findAuthoringScope(file, this.surroundings);
    if (!home) return undefined;
    if (home.type !== 'catalog') {
      const repository = this.repositoryOf(file);
      return repository && linting.assistHatFile(await linting.hatsOf(repository), file, home.type);
    }
    const earlier = await linters.get(home.folder);
    // A file that has just been made is opened before anybody has told us of it.
    if (!earlier?.listing.files.has(home.path)) linters.set(home.folder, linting.open(home.folder));
    const linter = await linters.get(home.folder);
    return linter && linting.assistCatalogFile(linter, home.path, editorHelps);
  }

  private async helpWithCode(file: string): Promise<FileAssistance | undefined> {
    const { repository, codePatterns } = this.surroundings;
    if (!repository || !codePatterns || relativeIfInside(repository.folder, file) === undefined)
      return undefined;
    this.knowledge ??= this.knowledgeService.read(repository);
    return annotationAssistance(await this.knowledge, repository.folder);
  }

  private repositoryOf(file: string): Repository | undefined {
    const { repository, workspaceFolders } = this.surroundings;
    const folder = findInnermostFolder(workspaceFolders, file)?.folder;
    if (!folder || [repository?.folder, repository?.settingsFolder].includes(folder))
      return repository;
    return { folder, settings: readFolderSettings(this.environment.files, folder).settings };
  }
}

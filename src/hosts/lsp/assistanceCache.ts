import type { Knowledge } from '../../api/artifacts';
import {
  findAuthoringScope,
  findInnermostFolder,
  type CatalogLinter,
  type FileAssistance,
} from '../../api/authoring';
import type { Services } from '../../api/services';
import { relativeIfInside } from '../../api/text';
import { readFolderSettings, type Repository } from '../../api/workspace';
import { annotationAssistance } from './annotationAssistance';
import { lintedFilePattern, type ServerConfig } from './lspProtocol';

/** For these, VS Code has completion and hover of its own. */
const promptLanguages = ['prompt', 'instructions', 'chatagent', 'chatmode', 'skill'];

/** The catalogs, hats and knowledge around the open files, each read once until something changes. */
export class AssistanceCache {
  private readonly linters = new Map<string, Promise<CatalogLinter>>();
  private readonly byFile = new Map<string, Promise<FileAssistance | undefined>>();
  private knowledge?: Promise<Knowledge>;

  constructor(
    private readonly services: Services,
    private readonly config: ServerConfig,
  ) {}

  assistanceFor(file: string, languageId: string): Promise<FileAssistance | undefined> {
    const key = `${languageId} ${file}`;
    const known = this.byFile.get(key) ?? this.read(file, promptLanguages.includes(languageId));
    this.byFile.set(key, known);
    return known;
  }

  private async read(file: string, editorHelps: boolean): Promise<FileAssistance | undefined> {
    if (!lintedFilePattern.test(file)) return this.readForCode(file);
    const { linters } = this;
    const { linting } = this.services;
    const scope = findAuthoringScope(file, this.config);
    if (!scope) return undefined;
    if (scope.type !== 'catalog') {
      const repository = this.repositoryOf(file);
      return (
        repository && linting.assistHatFile(await linting.hatsOf(repository), file, scope.type)
      );
    }
    const cached = await linters.get(scope.folder);
    // A new file can be opened before the editor reports that the catalog has changed.
    if (!cached?.listing.files.has(scope.path))
      linters.set(scope.folder, linting.open(scope.folder));
    const linter = await linters.get(scope.folder);
    return linter && linting.assistCatalogFile(linter, scope.path, editorHelps);
  }

  private async readForCode(file: string): Promise<FileAssistance | undefined> {
    const { repository, codePatterns } = this.config;
    if (!repository || !codePatterns || relativeIfInside(repository.folder, file) === undefined)
      return undefined;
    this.knowledge ??= this.services.knowledge.read(repository);
    return annotationAssistance(await this.knowledge, repository.folder);
  }

  private repositoryOf(file: string): Repository | undefined {
    const { repository, workspaceFolders } = this.config;
    const folder = findInnermostFolder(workspaceFolders, file)?.folder;
    if (!folder || [repository?.folder, repository?.settingsFolder].includes(folder))
      return repository;
    return {
      folder,
      settings: readFolderSettings(this.services.environment.files, folder).settings,
    };
  }
}

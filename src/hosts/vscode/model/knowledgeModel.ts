import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { Knowledge, KnowledgeService } from '../../../api/artifacts';
import { ContextShareError, errorOf, type Problem } from '../../../api/problems';
import { CoalescingQueue } from '../coalescingQueue';
import { recordTiming } from '../timings';
import type { Project } from './knowledgeProject';
import type { WorkspaceModel } from './workspaceModel';

/** The project's knowledge in memory. Where there is none, a refresh only lists the root. */
export class KnowledgeModel implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly refreshed = new vscode.EventEmitter<void>();
  /** Fires only when the knowledge differs, since a tree that is being redrawn drops clicks. */
  readonly onDidChangeProject = this.changed.event;
  readonly onDidRefresh = this.refreshed.event;
  /** Undefined where there is no knowledge, or while it cannot be read. */
  project?: Project;
  /** Why knowledge that seems to be there could not be read. */
  failure?: Problem;

  private readonly queue = new CoalescingQueue(() => this.reload());
  private readonly listener: vscode.Disposable;

  constructor(
    private readonly model: WorkspaceModel,
    private readonly service: KnowledgeService,
  ) {
    // Refresh, every action, and a change of folder, settings or focus all end in a full scan.
    this.listener = model.onDidRefresh(({ isFullScan }) => isFullScan && this.refresh());
  }

  /** Resolves after a load that began later than this call. */
  refresh(): Promise<void> {
    return this.queue.enqueue();
  }

  /** Resolves once the loads that have been asked for are done. */
  whenIdle(): Promise<void> {
    return this.queue.whenIdle();
  }

  /** For a command: as it is on disk now, whatever `autoRefresh` says. */
  async loadProject(): Promise<Project> {
    // Throws while no folder is open.
    this.model.repository();
    await this.refresh();
    if (this.project) return this.project;
    if (this.failure) throw errorOf(this.failure);
    const message = 'This project has no specs, decisions or tasks that ContextShare can read.';
    throw new ContextShareError('no-knowledge', message);
  }

  dispose(): void {
    vscode.Disposable.from(this.listener, this.changed, this.refreshed).dispose();
  }

  private async reload(): Promise<void> {
    const { project, failure } = await this.read();
    const isSame = isDeepStrictEqual(failure, this.failure) && isSameProject(project, this.project);
    Object.assign(this, { project, failure });
    if (!isSame) this.changed.fire();
    this.refreshed.fire();
  }

  private async read(): Promise<Pick<KnowledgeModel, 'project' | 'failure'>> {
    const { model, service } = this;
    let isPresent = false;
    try {
      const repository = model.folders.selected && model.repository();
      if (!repository || !service.isPresent(repository)) return {};
      isPresent = true;
      const start = performance.now();
      const knowledge = await service.read(repository);
      recordTiming('knowledge', start);
      const isEmpty = knowledge.conventions.length + knowledge.problems.length === 0;
      return isEmpty ? {} : { project: { repository, knowledge } };
    } catch (error) {
      const failure = model.asProblem(error);
      // The Overview names a folder that cannot even be listed, and it may never have had knowledge.
      return isPresent || this.project || this.failure ? { failure } : {};
    }
  }
}

function isSameProject(left: Project | undefined, right: Project | undefined): boolean {
  if (!left || !right) return left === right;
  const essence = ({
    root,
    documents,
    problems,
    conventions,
    annotationTag,
  }: Knowledge): unknown => [
    root,
    [...documents].map(([file, { text }]) => [file, text]),
    problems,
    conventions.map(({ name, currentScope }) => [name, currentScope]),
    annotationTag,
  ];
  return (
    left.repository.folder === right.repository.folder &&
    isDeepStrictEqual(essence(left.knowledge), essence(right.knowledge))
  );
}

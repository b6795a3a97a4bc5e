import path, { posix } from 'node:path';
import { relativeIfInside } from '../../base/paths';
import { ContextShareError, type Problem } from '../../base/problem';
import type { Engine } from '../../engine/engine';
import { runAction, type Action, type Outcome, type Reviewer } from '../../engine/runAction';
import { sharedContextFolderOf, type Repository } from '../../engine/scope/repository';
import type { Artifact } from '../../knowledge/artifact';
import { CodeScanner, type CodeScan } from '../../knowledge/code/codeScanner';
import { readJunitReport } from '../../knowledge/code/junit';
import { hasKnowledge } from '../../knowledge/detectKnowledge';
import type { Knowledge } from '../../knowledge/knowledge';
import { KnowledgeLoader } from '../../knowledge/knowledgeLoader';
import { checkKnowledge } from '../../knowledge/operations/checkKnowledge';
import {
  buildBundle,
  type BundleOptions,
  type ContextBundle,
} from '../../knowledge/operations/contextBundle';
import {
  applyBaseline,
  planBaselineUpdate,
  type KnowledgeCheck,
} from '../../knowledge/operations/findingsBaseline';
import { computeCoverage, type ProjectCoverage } from '../../knowledge/operations/specCoverage';
import { detectSpecDrift, planLinkRecord } from '../../knowledge/operations/specDrift';
import {
  buildTrace,
  findGoverning,
  type GoverningArtifact,
  type Trace,
} from '../../knowledge/operations/trace';
import { resolveTraceTarget } from '../../knowledge/operations/traceTarget';
import { planKnowledgeWrite, type KnowledgeWrite } from '../../knowledge/writing/knowledgeWrites';
import { toRewrite, type KnowledgeEdit } from '../../knowledge/writing/markdownEdits';

export interface KnowledgeOutcome extends Outcome {
  /** What was created or changed, as it is afterwards. Absent on a dry run or a refusal. */
  artifact?: Artifact;
}

const maxRetries = 5;

/**
 * The project's own specs, decisions and tasks. Listing, searching and the next tasks are plain
 * functions of what `read` gives; what is here also needs the code, or writes.
 */
export class KnowledgeService {
  private readonly loader: KnowledgeLoader;
  private readonly scanner: CodeScanner;
  private lastWrite: Promise<unknown> = Promise.resolve();

  constructor(private readonly engine: Engine) {
    this.loader = new KnowledgeLoader(engine.environment.files);
    this.scanner = new CodeScanner(engine.environment.files);
  }

  /** Lists the root and a few folders in it, and reads no file. */
  isPresent(repository: Repository): boolean {
    const { files } = this.engine.environment;
    return repository.settings.sharedContextFolder !== '' || hasKnowledge(files, repository.folder);
  }

  /** With `withDocs`, also `docs/` and the root's Markdown, as artifacts of the kind `doc`. */
  read(repository: Repository, { withDocs = false } = {}): Promise<Knowledge> {
    const { environment } = this.engine;
    const root = this.engine.rootOf(repository);
    return this.loader.load(root, {
      sharedFolder: sharedContextFolderOf(repository, environment),
      withDocs,
      delimiters: repository.settings.linkDelimiters,
    });
  }

  /** For one file from the root. It reads no other code, so it suits the active editor. */
  governing(knowledge: Knowledge, file: string): GoverningArtifact[] {
    return findGoverning(knowledge, [file], this.scanner.scanFile(knowledge, file));
  }

  /** `target` is an id, or a path or a range link from `start` or from the root. */
  async trace(knowledge: Knowledge, target: string, start?: string): Promise<Trace> {
    const code = await this.code(knowledge);
    return buildTrace(knowledge, resolveTraceTarget(knowledge, code, target, start), code);
  }

  async context(
    knowledge: Knowledge,
    target: string,
    options: BundleOptions & { start?: string } = {},
  ): Promise<ContextBundle> {
    return buildBundle(knowledge, await this.trace(knowledge, target, options.start), options);
  }

  async check(knowledge: Knowledge, { ignoresBaseline = false } = {}): Promise<KnowledgeCheck> {
    const findings = await checkKnowledge(knowledge, await this.code(knowledge));
    return applyBaseline(findings, ignoresBaseline ? undefined : knowledge.files);
  }

  /** `results` are JUnit files, by their absolute paths. */
  async coverage(knowledge: Knowledge, results: string[] = []): Promise<ProjectCoverage> {
    const { files, mayChange, network } = this.engine.environment;
    const reports = await Promise.all(results.map((each) => readJunitReport(files, each)));
    const cases = results.length > 0 ? reports.flat() : undefined;
    // Git obeys the repository's own configuration, which can name programs.
    return computeCoverage(knowledge, await this.code(knowledge), cases, (tested) =>
      detectSpecDrift(knowledge, tested, mayChange() ? network.variables : undefined),
    );
  }

  /** Accepts today's findings, so that only new ones fail. */
  updateBaseline(repository: Repository, reviewer: Reviewer): Promise<KnowledgeOutcome> {
    return this.apply(repository, reviewer, async (knowledge) => {
      const findings = await checkKnowledge(knowledge, await this.code(knowledge));
      return planBaselineUpdate(findings, knowledge.files);
    });
  }

  /** Records that the tests of these specs, or of all, fit their criteria as they are now. */
  recordLinks(
    repository: Repository,
    ids: string[],
    reviewer: Reviewer,
  ): Promise<KnowledgeOutcome> {
    return this.apply(repository, reviewer, async (knowledge) =>
      planLinkRecord(knowledge, await this.code(knowledge), ids),
    );
  }

  /** A shared folder outside the workspace is written only with the reviewer's consent to that. */
  write(
    repository: Repository,
    write: KnowledgeWrite,
    reviewer: Reviewer,
  ): Promise<KnowledgeOutcome> {
    return this.apply(repository, reviewer, (knowledge) =>
      planKnowledgeWrite(knowledge, write, new Date()),
    );
  }

  private code(knowledge: Knowledge): Promise<CodeScan> {
    return this.scanner.scan(knowledge);
  }

  /** One at a time, and again if another process got in between: ids are counted from the files. */
  private apply(
    repository: Repository,
    reviewer: Reviewer,
    plan: (knowledge: Knowledge) => KnowledgeEdit | Promise<KnowledgeEdit>,
  ): Promise<KnowledgeOutcome> {
    const attempt = async (retries: number): Promise<KnowledgeOutcome> => {
      const shouldRetry = ({ code }: Problem): boolean =>
        retries > 0 && code === 'workspace-changed';
      try {
        const edit = await plan(await this.read(repository));
        const written = await this.applyEdit(repository, reviewer, edit);
        if (!written.problems.some(shouldRetry)) return written;
      } catch (error) {
        if (!(error instanceof ContextShareError && shouldRetry(error.problem))) throw error;
      }
      return attempt(retries - 1);
    };
    const written = this.lastWrite.then(() => attempt(maxRetries));
    this.lastWrite = Promise.allSettled([written]);
    return written;
  }

  private async applyEdit(
    repository: Repository,
    reviewer: Reviewer,
    { label, edits, notes, key }: KnowledgeEdit,
  ): Promise<KnowledgeOutcome> {
    const { engine } = this;
    const isOutside = edits.some(({ file }) => path.isAbsolute(file));
    const folder = isOutside ? sharedContextFolderOf(repository, engine.environment) : undefined;
    const rewrites = edits.map((edit) => {
      const file = (folder && relativeIfInside(folder, edit.file)) ?? edit.file;
      return toRewrite({ ...edit, file: posix.normalize(file) });
    });
    const { settings } = repository;
    const target = folder ? { folder, settings, needsTargetConsent: true } : repository;
    const action: Action = { type: 'files', label, rewrites, notes };
    const outcome = await runAction(engine, target, reviewer, action);
    if (!outcome.applied || key === undefined) return outcome;
    const { artifacts } = await this.read(repository);
    return { ...outcome, artifact: artifacts.find((each) => each.key === key) };
  }
}

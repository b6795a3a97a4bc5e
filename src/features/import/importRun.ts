import { slugOf } from '../../base/paths';
import { problem, type Problem } from '../../base/problem';
import { formatList, pluralize } from '../../base/text/textFormat';
import { resourceId } from '../../catalog/catalog';
import type { Sequence, SequenceStep } from '../../engine/action';
import type { Engine } from '../../engine/engine';
import type { FileAction, Label } from '../../engine/intent';
import { withContent } from '../../engine/scan';
import type { Repository } from '../../engine/scope/repository';
import { candidatesFor, findKnown, findLink, type KnownLink } from './catalogLinks';
import { familyKey, findFamilies, isRemovable, keptProblem, removalsOf } from './differingCopies';
import { describeCopy } from './finding/copy';
import { findResource, importIntents, installIntent, type Assigned } from './importIntents';
import { CatalogWriter, type ImportTarget } from './importTarget';
import type { ImportAdditions, ImportedResource } from './importTypes';
import { importAgentsFile, importingFiles, reduceToImport } from './sharedInstructions';
import { takeSurvey, type Survey, type Version } from './survey';

/** What is settled before the plan is made. */
export interface ImportRequest {
  /** With the assistants and the additions' catalogs, but not yet with the target. */
  repository: Repository;
  /** Saves the additions' catalogs. */
  addCatalogs?: SequenceStep;
  target: ImportTarget;
  paths: string[];
  additions: ImportAdditions;
  knownLinks: KnownLink[];
  /** The index of the chosen version, by `familyKey`. */
  choices: Map<string, number>;
}

const label: Label = ['Import', 'what is here'];

/** The steps of one import. They run again whenever the plan is made again. */
export class ImportRun {
  /** By the plan that was made last. */
  imported: ImportedResource[] = [];
  /** Of the files as the steps so far leave them. */
  private survey?: Survey;
  private unchosen: Version[] = [];
  private stored: Assigned[] = [];
  private assigned: Assigned[] = [];
  private writesCatalog = false;

  constructor(private readonly request: ImportRequest) {}

  get steps(): Sequence['steps'] {
    return [
      () => this.start(),
      (engine) => this.edit(engine, (survey) => this.removeUnchosen(survey)),
      ...[reduceToImport, importAgentsFile].flatMap((editsFor) =>
        importingFiles.map(
          (file) => (engine: Engine) => this.edit(engine, (it) => editsFor(it, file)),
        ),
      ),
      (engine) => this.writeCatalog(engine),
      () => (this.writesCatalog ? this.request.target.step : undefined),
      () => this.install(),
    ];
  }

  private start(): SequenceStep | undefined {
    this.survey = undefined;
    this.imported = [];
    return this.request.addCatalogs;
  }

  private async surveyWith(engine: Engine): Promise<Survey> {
    const { repository, paths, additions, knownLinks } = this.request;
    if (this.survey) return this.survey;
    const survey = await takeSurvey(engine, repository, paths, additions);
    const candidates = survey.versions.flatMap(
      (each) => candidatesFor(each, survey.snapshot, knownLinks).resources,
    );
    const snapshot = await withContent(engine, survey.snapshot, candidates);
    return (this.survey = { ...survey, snapshot });
  }

  private async edit(
    engine: Engine,
    editsFor: (survey: Survey) => Omit<FileAction, 'label'> | undefined,
  ): Promise<SequenceStep | undefined> {
    const edits = editsFor(await this.surveyWith(engine));
    if (!edits) return undefined;
    this.survey = undefined;
    return { repository: this.request.repository, action: { type: 'files', label, ...edits } };
  }

  private removeUnchosen({ versions }: Survey): Omit<FileAction, 'label'> | undefined {
    this.unchosen = findFamilies(versions).flatMap((family) => {
      const chosen = this.request.choices.get(familyKey(family));
      return family.filter((each, index) => (chosen ?? index) !== index && isRemovable(each));
    });
    const rewrites = removalsOf(this.unchosen.flatMap(({ copies }) => copies));
    return rewrites.length > 0 ? { rewrites } : undefined;
  }

  private async writeCatalog(engine: Engine): Promise<SequenceStep> {
    const { repository, target, knownLinks, additions, choices } = this.request;
    const survey = await this.surveyWith(engine);
    const { snapshot } = survey;
    const names = snapshot.resources
      .filter(({ catalog }) => catalog === target.name)
      .map(({ kind, name }) => `${kind}/${slugOf(name)}`);
    const writer = new CatalogWriter(engine, target.folder, snapshot.root, names);
    const copied = (version: Version): Assigned => ({
      ...version,
      id: resourceId(target.name, writer.add(version.main)),
    });
    this.assigned = [];
    for (const version of survey.versions) {
      const link = findLink(version, survey, knownLinks);
      const same = link && this.assigned.find(({ id }) => id === link.id);
      if (same) same.copies = [...same.copies, ...version.copies];
      else this.assigned.push(link ? { ...version, id: link.id, link } : copied(version));
    }
    this.stored = this.unchosen.map(copied);
    const { rewrites } = writer;
    this.writesCatalog = rewrites.length > 0;
    const kept = findFamilies(this.assigned).filter((each) => !choices.has(familyKey(each)));
    const notes = [
      ...additions.notes,
      ...survey.notes,
      ...kept.map(keptProblem),
      ...this.stored.map(storedProblem),
      ...ignoredProblems(survey, rewrites),
    ];
    return { repository, action: { type: 'files', label, rewrites, notes } };
  }

  private install(): SequenceStep | undefined {
    const { survey, assigned, stored, request } = this;
    if (!survey) return undefined;
    // What git ignores is absent from a fresh clone, where only the manager's lock names it.
    const absent = request.knownLinks
      .filter(({ copies }) => copies.length === 0)
      .flatMap((link) => findKnown(link, survey.snapshot.resources) ?? [])
      .filter(({ id, record }) => !record && !assigned.some((each) => each.id === id))
      .map(({ id }) => id);
    if (assigned.length + absent.length === 0) return undefined;
    return {
      repository: this.writesCatalog ? request.target.repository : request.repository,
      action: {
        type: 'resources',
        intentsFor: async (scanned) => {
          const { imported, ...wanted } = await importIntents(scanned, survey, assigned);
          for (const resource of scanned.snapshot.resources.filter(({ id }) =>
            absent.includes(id),
          )) {
            wanted.intents.push(installIntent(resource));
            imported.push({ id: resource.id, kind: resource.kind, from: [], how: 'linked' });
          }
          const unchosen = stored.map(({ id, main: { kind }, copies }): ImportedResource => {
            const own = findResource(scanned.snapshot.resources, id)?.id ?? id;
            return { id: own, kind, from: copies.map(({ file }) => file), how: 'stored' };
          });
          this.imported = [...imported, ...unchosen];
          return { ...wanted, label: ['Import', pluralize(imported.length, 'resource')] };
        },
      },
    };
  }
}

function storedProblem({ id, copies }: Assigned): Problem {
  const message = `The version in ${formatList(copies.map(describeCopy))} gives way to the one you chose. The catalog keeps it as ${id}, which is not active.`;
  return problem('info', 'edit-kept', message, { file: copies[0]?.file });
}

/** A pattern such as `CLAUDE.md` would keep the catalog's file from teammates too. */
function ignoredProblems(
  { finder, snapshot }: Survey,
  rewrites: FileAction['rewrites'],
): Problem[] {
  const files = rewrites
    .filter(({ root, file }) => root === snapshot.root && finder.ignored?.ignores(file))
    .map(({ file }) => file);
  const message = `Git ignores ${formatList(files)}, so teammates would not get all of the catalog. Add an exception to .gitignore.`;
  return files.length > 0 ? [problem('warning', 'partly-ignored', message)] : [];
}

import { increment } from '../../../base/collections';
import type { Problem } from '../../../base/problem';
import { forEachYielding, runYielding } from '../../../base/yielding';
import type { CatalogResource } from '../../../catalog/catalog';
import type { Engine } from '../../../engine/engine';
import { catalogFileCheck } from '../../../engine/scope/ownCatalog';
import { isUnsupported, type Resource, type Snapshot } from '../../../engine/status/resource';
import { filteredResources } from '../../../engine/status/selection';
import { catalogBodyOf } from '../resourceText';
import type { Technology } from '../technologies';
import { fitOf, type Fit } from './fit';
import { stackOf, type ProjectStack } from './projectStack';
import { ProjectSurveyor, type ProjectSurvey } from './projectSurvey';
import { subjectOf, type Subject } from './resourceSubject';
import { ScopeMatcher } from './scopeMatcher';
import { TechnologyTable } from './technologyTable';

export interface Suggestion {
  resource: Resource;
  /** Short reasons, such as `Cargo.toml` or `12 .rs files`. */
  because: string[];
}

/** What has been worked out for one state of the project's files. */
interface Project {
  stack: ProjectStack;
  scopes: ScopeMatcher;
  fits: WeakMap<CatalogResource, Fit | undefined>;
}

const mostForOneTechnology = 8;

/** Matches what a project is made with against what each resource is about. */
export class Suggester {
  private readonly table = new TechnologyTable();
  private readonly surveyor: ProjectSurveyor;
  private readonly projects = new WeakMap<ProjectSurvey, Project>();
  private readonly subjects = new WeakMap<CatalogResource, Subject>();

  constructor(private readonly engine: Engine) {
    this.surveyor = new ProjectSurveyor(engine.environment.files);
  }

  async suggest(snapshot: Snapshot, problems: Problem[]): Promise<Suggestion[]> {
    const project = await this.projectOf(snapshot, problems);
    if (project.stack.files.length === 0) return [];
    const fitting: (Fit & { resource: Resource })[] = [];
    await forEachYielding(filteredResources(snapshot), (resource) => {
      const { source, state, blocked, isIdentical } = resource;
      if (!source || state !== 'inactive' || blocked || isIdentical || isUnsupported(resource))
        return;
      if (!project.fits.has(source)) project.fits.set(source, this.fitOf(source, project));
      const fit = project.fits.get(source);
      if (fit) fitting.push({ ...fit, resource });
    });
    // Each further one for a technology counts less, so that the first few cover the whole project.
    const taken = new Map<Technology | undefined, number>();
    return fitting
      .sort((a, b) => b.weight - a.weight)
      .flatMap((each) => {
        const place = increment(taken, each.technology);
        return place > mostForOneTechnology
          ? []
          : { ...each, weight: each.weight / Math.sqrt(place) };
      })
      .sort((a, b) => b.weight - a.weight)
      .map(({ resource, because }) => ({ resource, because }));
  }

  private async projectOf(snapshot: Snapshot, problems: Problem[]): Promise<Project> {
    const survey = await this.surveyor.survey(snapshot, () => {
      const { reader, files } = this.engine.contextFor(snapshot, snapshot.root, snapshot.lock.lock);
      return catalogFileCheck(snapshot.catalogs, files, reader.confinement);
    });
    problems.push(...survey.problems);
    const known = this.projects.get(survey);
    if (known) return known;
    const stack = await runYielding(stackOf(survey, this.table));
    const project = { stack, scopes: new ScopeMatcher(stack.files), fits: new WeakMap() };
    this.projects.set(survey, project);
    return project;
  }

  private fitOf(source: CatalogResource, { stack, scopes }: Project): Fit | undefined {
    const { files } = this.engine.environment;
    const subject =
      this.subjects.get(source) ??
      subjectOf(source, this.table, () => catalogBodyOf(source, files));
    this.subjects.set(source, subject);
    return fitOf(subject, stack, this.table, () => scopes.reasonFor(source.scope));
  }
}

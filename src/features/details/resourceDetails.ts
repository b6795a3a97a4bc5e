import { assistantNamed } from '../../assistants/assistantRegistry';
import type { AssistantSupport } from '../../assistants/renderTypes';
import { isRecord } from '../../base/jsonValues';
import { dedupeProblems, tryOrCollect, type Problem } from '../../base/problem';
import type { CatalogResource } from '../../catalog/catalog';
import { RequirementResolver } from '../../engine/dependencies/requirements';
import type { WorkspaceContext } from '../../engine/scope/workspaceContext';
import type { Resource, Snapshot } from '../../engine/status/resource';
import type { Hat } from '../hats/hat';
import {
  examineInstallation,
  isExaminable,
  readResourceText,
  type Installation,
  type ResourceText,
} from './resourceContent';
import { applicabilityOf, type Applicability } from './applicability';

/** All that a person or an assistant needs to judge one resource. Its text is untrusted. */
export interface ResourceDetails extends Omit<Installation, 'references'>, Partial<ResourceText> {
  resource: Resource;
  applies: Applicability;
  /** If false, empty `executables` and `findings` do not mean that there are none. */
  isExamined: boolean;
  /** For each assistant that it is, or would be, installed for. */
  assistants: (AssistantSupport & { title: string })[];
  requires: Resource[];
  /** Names in its `requires` that match nothing, each with a clause that says why. */
  unmet: { name: string; fault: string }[];
  /** Those that require it, installed or not. */
  requiredBy: Resource[];
  /** Those that it links to or calls without requiring them. */
  references: Resource[];
  hats: Hat[];
  origin: Origin;
  /** Why a part of these details is missing, and what the scan has to say about it. */
  problems: Problem[];
}

interface Origin {
  /** The catalog's folder or address, as the settings spell it. */
  source?: string;
  plugin?: string;
  /** What its own front matter declares. */
  version?: string;
  /** Of a remote catalog: the revision that is offered, and the one that is installed. */
  revision?: string;
  installedRevision?: string;
}

export function resourceDetails(
  resource: Resource,
  snapshot: Snapshot,
  hats: Hat[],
  context: WorkspaceContext,
): ResourceDetails {
  const { id, source, record, parts } = resource;
  const problems = [...resource.problems];
  const content = tryOrCollect(() => readResourceText(resource, context), problems);
  const examined = tryOrCollect(() => examineInstallation(resource, context), problems);
  const { references = [], ...installation } = examined ?? {};
  const resolver = new RequirementResolver(snapshot);
  const requiredIds = (each: Resource): string[] =>
    each.record
      ? (each.record.requires ?? [])
      : (each.source ? resolver.requirementsOf(each.source) : []).flatMap(({ resources }) =>
          resources.map((required) => required.id),
        );
  const required = new Set(requiredIds(resource));
  const others = snapshot.resources.filter((each) => each.id !== id);
  return {
    resource,
    ...content,
    applies: applicabilityOf(resource),
    isExamined: examined !== undefined && isExaminable(resource),
    ...{ targets: parts, executables: [], findings: [], ...installation },
    assistants: resource.support.map((each) => ({
      ...each,
      title: assistantNamed(each.assistant).title,
    })),
    requires: others.filter((each) => required.has(each.id)),
    unmet: (source ? resolver.requirementsOf(source) : []).flatMap(({ name, fault }) =>
      fault ? { name, fault } : [],
    ),
    requiredBy: others.filter((each) => requiredIds(each).includes(id)),
    references: others.filter((each) => references.includes(each.id) && !required.has(each.id)),
    hats: hats.filter((hat) => hat.resources.includes(id)),
    origin: {
      source: snapshot.catalogs.find(({ name }) => name === resource.catalog)?.source,
      plugin: source?.plugins?.[0]?.name,
      version: source && declaredVersion(source),
      revision: source?.revision,
      installedRevision: record?.revision,
    },
    problems: dedupeProblems(problems),
  };
}

function declaredVersion({ frontMatter = {} }: CatalogResource): string | undefined {
  const { version = isRecord(frontMatter.metadata) && frontMatter.metadata.version } = frontMatter;
  return typeof version === 'string' || typeof version === 'number' ? String(version) : undefined;
}

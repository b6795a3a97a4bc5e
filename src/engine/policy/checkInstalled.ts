import { parseJsonTree, propertyNode } from '../../base/json/parseJson';
import { limits } from '../../base/limits';
import { groupByReason, refusalProblem, type PolicyRefusal } from '../../base/policyRefusal';
import type { Problem } from '../../base/problem';
import { decodeText } from '../../base/text/encoding';
import { positionAt } from '../../base/text/lines';
import { formatIds, formatList, shellQuote } from '../../base/text/textFormat';
import { forEachYielding, mapYielding } from '../../base/yielding';
import { splitResourceId, type CatalogSource } from '../../catalog/catalog';
import { lockFile, type Lock, type LockedResource } from '../lock/lock';
import { lockSummaryOf } from '../lock/lockSummary';
import { absolutePath } from '../scope/rootedPath';
import type { WorkspaceContext } from '../scope/workspaceContext';
import { isInstalled, type Resource } from '../status/resource';
import { kindsInRecord } from './embeddedKinds';
import type { PolicyChecker } from './policyChecker';

/* Checks what is already installed against the policy. Nothing is removed unasked. */

/** Marks the resources that the policy forbids, and reports those of them that are installed. */
export async function markPolicyViolations(
  unmarked: Resource[],
  { catalogs, lock }: { catalogs: CatalogSource[]; lock: Lock },
  checker: PolicyChecker,
  context: WorkspaceContext,
): Promise<{ resources: Resource[]; problems: Problem[] }> {
  if (!checker.isLimited) return { resources: unmarked, problems: [] };
  const ofCatalog = lockedRefusals(lock, catalogs, checker);
  const resources = await mapYielding(unmarked, (resource) => {
    const blocked = checker.checkInstall(resource, catalogs);
    const { record, catalog } = resource;
    const violationOf = (): PolicyRefusal | undefined =>
      record ? (ofCatalog.get(catalog) ?? refusalOfRecord(record, checker, context)) : blocked;
    // Whether it breaks a policy that cannot be read is not known.
    const isChecked = isInstalled(resource) && !checker.policy.failure;
    const violation = isChecked ? violationOf() : undefined;
    return (blocked ?? violation) ? { ...resource, blocked, violation } : resource;
  });
  const found = groupByReason(resources, ({ violation }) => violation).map(([refusal, members]) => {
    const [verb, them] = members.length > 1 ? ['are', 'them'] : ['is', 'it'];
    const before = `${formatIds(members)} ${verb} installed, but not allowed by the policy.`;
    const after = `${members.some(({ inPlace }) => inPlace) ? 'Deactivate or move' : 'Deactivate'} ${them}.`;
    return refusalProblem('error', { ...refusal, code: 'against-policy' }, before, after);
  });
  const { failure } = checker.policy;
  return { resources, problems: failure ? [failure, ...found] : found };
}

/** The findings of `check`, each at its line in the lock. It reads no catalog. */
export async function checkAgainstPolicy(
  lock: Lock,
  sources: CatalogSource[],
  checker: PolicyChecker,
  context: WorkspaceContext,
): Promise<Problem[]> {
  if (!checker.isLimited) return [];
  const lineOf = linesOfLock(context);
  const ids = Object.keys(lock.resources);
  const problems: Problem[] = [];
  for (const [name, refusal] of lockedRefusals(lock, sources, checker)) {
    if (!refusal) continue;
    const own = ids.filter((id) => splitResourceId(id).catalog === name);
    const line =
      lineOf('catalogs', name, 'source') ??
      lineOf('catalogs', name) ??
      lineOf('resources', own[0] ?? '');
    const before = `The lock has ${formatList(own)} from the catalog "${name}".`;
    const after = "Deactivate that catalog's resources, or use a source that is allowed.";
    problems.push(refusalProblem('error', atLockLine(refusal, line), before, after));
  }
  await forEachYielding(Object.entries(lock.resources), ([id, record]) => {
    const refusal = refusalOfRecord(record, checker, context);
    if (!refusal) return;
    const located = atLockLine(refusal, lineOf('resources', id));
    const after = `Run "contextshare deactivate ${shellQuote(id)}".`;
    problems.push(refusalProblem('error', located, `The lock has ${id}.`, after));
  });
  return problems;
}

/** By the name of each catalog that the lock has a resource of. */
export function lockedRefusals(
  lock: Lock,
  sources: CatalogSource[],
  checker: PolicyChecker,
): Map<string, PolicyRefusal | undefined> {
  const names = lockSummaryOf(lock).catalogs;
  return new Map([...names].map((name) => [name, checker.checkLockedCatalog(name, lock, sources)]));
}

function refusalOfRecord(
  record: LockedResource,
  checker: PolicyChecker,
  context: WorkspaceContext,
): PolicyRefusal | undefined {
  return checker.checkKinds(record.kind, () => kindsInRecord(record, context));
}

function atLockLine({ code, reason, source }: PolicyRefusal, line = 1): PolicyRefusal {
  return { code, reason, source, file: lockFile, line };
}

function linesOfLock(context: WorkspaceContext): (...keys: string[]) => number | undefined {
  const { files, reader, scopeFiles, folders } = context;
  const file = absolutePath(scopeFiles.lock, reader.confinement.root, folders);
  const bytes = files.readFile(file, limits.lockBytes);
  const { text } = decodeText(bytes, lockFile);
  const root = parseJsonTree(text, lockFile);
  return (...keys) => {
    const property = keys.reduce(propertyNode, root)?.parent;
    return property && positionAt(text, property.offset).line;
  };
}

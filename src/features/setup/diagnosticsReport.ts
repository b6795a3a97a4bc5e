import os from 'node:os';
import { createRedactor, type Environment } from '../../base/environment/environment';
import type { Problem } from '../../base/problem';
import { escapeLine, pluralize } from '../../base/text/textFormat';
import { describeLimits, policyInForce } from '../../engine/policy/policyInForce';
import type { Repository } from '../../engine/scope/repository';
import { settingNames } from '../../engine/scope/settings';
import { describeCost } from '../../engine/status/cost';
import {
  describeTarget,
  isInstalled,
  isPersonal,
  type Snapshot,
} from '../../engine/status/resource';
import { countKinds, countStates, needsAttention } from '../../engine/status/resourceCounts';
import type { HatListing } from '../hats/hat';

export interface DiagnosticsInput {
  /** Versions and the like, by name. */
  host: Record<string, string>;
  /** Each is absent where there was no folder, or it could not be read. */
  repository?: Repository;
  snapshot?: Snapshot;
  hats?: HatListing;
  problems: Problem[];
}

const mostLines = 50;

/** Markdown for a bug report. It holds no file content, no secret and no home path. */
export function diagnosticsReport(findings: DiagnosticsInput, environment: Environment): string {
  const { host, repository, snapshot, hats, problems } = findings;
  const system = {
    ...host,
    System: `${os.type()} ${os.release()} ${os.arch()}`,
    Node: process.version,
    Storage: environment.storageFolder,
  };
  const policy = policyInForce(environment, repository);
  const sections: [string, string[]][] = [
    ['Environment', Object.entries(system).map(([name, value]) => `${name}: ${value}`)],
    [
      'Settings',
      repository
        ? settingNames.map((name) => `${name}: ${JSON.stringify(repository.settings[name])}`)
        : [],
    ],
    [
      'Policy',
      [
        `File: ${policy.file}${policy.exists ? '' : ' (absent)'}`,
        ...(policy.failure ? [policy.failure.message] : []),
        ...describeLimits(policy),
      ],
    ],
    [
      'Workspace',
      snapshot
        ? workspaceLines(snapshot)
        : [repository ? `${repository.folder} could not be read` : 'No folder is open'],
    ],
    [
      'Catalogs',
      (snapshot?.catalogs ?? []).map(
        ({ name, status, source, resources }) =>
          `${name} (${status}) at ${source}: ${countKinds(resources).join(', ') || 'nothing'}`,
      ),
    ],
    [
      'Hats',
      hats
        ? [
            pluralize(hats.hats.length, 'hat'),
            ...hats.hats
              .filter(({ worn }) => worn !== 'no')
              .map(({ id, worn }) => `${id} is ${worn} worn`),
          ]
        : [],
    ],
    [
      'Needing attention',
      (snapshot?.resources ?? [])
        .filter(needsAttention)
        .map(
          ({ id, state, parts }) =>
            `${state} ${id}: ${parts.filter(needsAttention).map(describeTarget).join(', ')}`,
        ),
    ],
    ['Problems', problems.map(({ severity, code, message }) => `${severity} ${code}: ${message}`)],
  ];
  const redacted = createRedactor(environment);
  const blocks = sections.map(([heading, lines]) => {
    const more = lines.length > mostLines ? [`and ${lines.length - mostLines} more`] : [];
    const shown = lines.length > 0 ? [...lines.slice(0, mostLines), ...more] : ['none'];
    // Indented as code, so that no catalog's text becomes a link or a mention where it is pasted.
    return `## ${heading}\n\n${shown.map((line) => `    ${escapeLine(redacted(line))}\n`).join('')}`;
  });
  return ['# ContextShare diagnostics\n', ...blocks].join('\n');
}

function workspaceLines({ root, lock, resources, cost, legacy: inheritance }: Snapshot): string[] {
  const installed = resources.filter((each) => isInstalled(each) && !isPersonal(each));
  return [
    `Folder: ${root}`,
    `Lock: ${lock.hash ? `format ${lock.lock.lockVersion}` : 'none'}`,
    `From catalogs: ${countStates(installed).join(', ') || 'nothing'}`,
    `Personal: ${countKinds(resources.filter(isPersonal)).join(', ') || 'nothing'}`,
    ...(inheritance ? [`Left by the first ContextShare: ${inheritance.ids.length}`] : []),
    `Context cost: ${describeCost(cost)}`,
  ];
}

import { posix } from 'node:path';
import { kindInfo, supportLines } from '../../../api/catalogs';
import {
  describeValue,
  hasChangeableParameters,
  isDependency,
  parametersOf,
} from '../../../api/dependencies';
import { parseOwner } from '../../../api/hats';
import {
  absentHash,
  describeCost,
  describeEntry,
  describePart,
  describeState,
  describeTarget,
  isEdited,
  isInstalled,
  isKept,
  isPersonal,
  isSupportPath,
  isUnsupported,
  needsAttention,
  supportFolders,
  type Part,
  type Resource,
} from '../../../api/resources';
import { capitalize, formatList, formatNumber, truncate } from '../../../api/text';
import type { ResourceArg } from '../commandTypes';
import { icon, resourceIcon, stateIcons } from '../display/icons';
import type { Row } from './rowProvider';

export interface RowStyle {
  /** A click opens the activated copy where there is one, rather than the details. */
  opensCopy: boolean;
  namesKind: boolean;
  namesCatalog: boolean;
  titleOf: (resource: Resource) => string;
}

const maxTooltipLines = 5;

/** `dependants` are the installed resources that require it. */
export function resourceRow(resource: Resource, style: RowStyle, dependants: Resource[] = []): Row {
  const { id, kind, state, description, problems } = resource;
  const title = style.titleOf(resource);
  const { label } = describeState(resource);
  const remarks = [
    needsAttention(resource) || state === 'disabled' || resource.isIdentical ? label : '',
    state === 'orphaned' && isEdited(resource) ? 'edited' : '',
    editedCopies(resource),
    isKept(resource) ? 'kept' : '',
    isDependency(resource) ? 'dependency' : '',
    resource.isStale ? 'stale' : '',
    isUnsupported(resource) ? 'not supported' : '',
    policyRemark(resource),
    problems.some(({ severity }) => severity !== 'info') ? '⚠' : '',
    style.namesKind ? kindInfo(kind).noun : '',
    isPersonal(resource) ? 'personal' : style.namesCatalog ? resource.catalogLabel : '',
    truncate(description, 160),
  ].filter(Boolean);
  const warnings = problems.map(({ severity, message }) => `${capitalize(severity)}: ${message}`);
  const summary = `${title}, ${isPersonal(resource) ? 'personal ' : ''}${kindInfo(kind).noun}, ${label}${resource.isStale ? ', stale' : ''}`;
  return {
    id,
    label: truncate(title, 100),
    description: remarks.join(' · '),
    tooltip: [...tooltipOf(resource, dependants), ...atMost(warnings)],
    spoken: [summary, policyRemark(resource), description, warnings[0]].filter(Boolean).join('. '),
    icon: resourceIcon(resource),
    context: [
      hasChangeableParameters(resource) && 'parameters',
      isDependency(resource) && 'dependency',
      `resource-${contextOf(resource)}`,
    ]
      .filter(Boolean)
      .join('-'),
    onClick: clickCommandFor(resource, { id }, style),
    children: childrenOf(resource, style),
  };
}

function ownParts({ parts }: Resource): Part[] {
  return parts.filter(({ file }) => !isSupportPath(file));
}

function supportParts({ parts }: Resource): Part[] {
  return parts.filter(({ file }) => isSupportPath(file));
}

function childrenOf(resource: Resource, style: RowStyle): Row['children'] {
  const own = ownParts(resource);
  // Before activation a support file has no copy that its row could open.
  const support = isInstalled(resource) ? supportParts(resource) : [];
  const isListed = isInstalled(resource) || own.some(({ entry }) => entry);
  if (!isListed || own.length + support.length < 2) return undefined;
  return () => [
    ...own.map((part) => partRow(resource, part, own, style)),
    ...(support.length > 0 ? [supportRow(resource, support, style)] : []),
  ];
}

/** One folded row, since a plugin's tree can have hundreds of files. */
function supportRow(resource: Resource, parts: Part[], style: RowStyle): Row & ResourceArg {
  const supportFolder = supportFolders[resource.scope];
  const { length: differing } = parts.filter(needsAttention);
  const count = formatNumber(parts.length);
  const attention = `${formatNumber(differing)} of ${count} ${differing > 1 ? 'need' : 'needs'} attention`;
  const rowOf = (part: Part): Row => ({
    ...partRow(resource, part, [part], style),
    label: posix.relative(supportFolder, part.file),
  });
  return {
    id: `${resource.id}\n${supportFolder}`,
    resourceId: resource.id,
    part: supportFolder,
    label: 'Support files',
    description: differing > 0 ? attention : count,
    tooltip: [
      `The files that it runs or links to, in ${supportFolder}. Other resources may share these.`,
    ],
    icon: icon('folder-library'),
    children: () => attentionFirst(parts).map(rowOf),
  };
}

function attentionFirst(parts: Part[]): Part[] {
  return [...parts.filter(needsAttention), ...parts.filter((part) => !needsAttention(part))];
}

/** One entry of a merged resource, or one file of a skill or a hook. It is listed among `siblings`. */
function partRow(
  resource: Resource,
  part: Part,
  siblings: Part[],
  style: RowStyle,
): Row & ResourceArg {
  const { file, entry, state } = part;
  const item = { resourceId: resource.id, part: describeTarget(part) };
  const mainFolder = posix.dirname(siblings[0]?.file ?? '');
  const isOneCopy = siblings.every((each) =>
    entry ? each.file === file : each.file.startsWith(`${mainFolder}/`),
  );
  const words = describePart(resource, part);
  const where = isOneCopy ? '' : ` in ${file}`;
  const fileLabel = isOneCopy ? posix.relative(mainFolder, file) : file;
  const label = entry ? capitalize(describeEntry(entry)) + where : fileLabel;
  return {
    ...item,
    id: `${resource.id}\n${item.part}`,
    label,
    description: needsAttention(part) ? words.label : undefined,
    tooltip: [entry ? capitalize(item.part) : file, words.meaning],
    spoken: `${label}, ${words.label}`,
    icon: stateIcons[state === 'conflict' && resource.mergesCleanly ? 'outdated' : state],
    context: `part-${menuState(resource, part)}`,
    onClick:
      part.edit === absentHash
        ? ['showDiff', item]
        : clickCommandFor(part, item, { ...style, opensCopy: style.opensCopy || !entry }),
  };
}

/** Of a resource with copies in several assistants' folders, those that are edited. */
function editedCopies(resource: Resource): string {
  const parts = ownParts(resource);
  const foldersOf = (some: Part[]): string[] => [
    ...new Set(some.map(({ file }) => file.replace(/\/.*/, ''))),
  ];
  const edited = parts.filter(({ state }) => state === 'modified' || state === 'conflict');
  const hasCopies = foldersOf(parts).length > 1;
  return hasCopies && edited.length > 0 ? `in ${formatList(foldersOf(edited))}` : '';
}

function policyRemark({ violation, blocked }: Resource): string {
  return violation ? 'against policy' : blocked ? 'blocked by policy' : '';
}

function policyLines({ violation, blocked, state }: Resource): string[] {
  if (violation) return [`Installed, but not allowed by the policy. ${violation.reason}`];
  const verb = state === 'inactive' ? 'activated' : 'updated or restored';
  return blocked ? [`Cannot be ${verb}. ${blocked.reason}`] : [];
}

function contextOf(resource: Resource): string {
  if (!isPersonal(resource)) return resource.inPlace ? 'in-place' : menuState(resource, resource);
  if (resource.parts[0]?.entry) return 'user-entry';
  return resource.state === 'disabled' ? 'user-disabled' : 'user';
}

/** Without its catalog's version, there is nothing to compare with or to go back to. */
function menuState({ source }: Resource, { state }: Pick<Part, 'state'>): string {
  if (source || state === 'orphaned') return state;
  return state === 'missing' ? 'lost' : 'unknown';
}

function clickCommandFor(
  { state }: Pick<Part, 'state'>,
  item: ResourceArg,
  { opensCopy }: RowStyle,
): Row['onClick'] {
  const hasCopy = state !== 'inactive' && state !== 'missing';
  const command = hasCopy && opensCopy ? 'editActivatedCopy' : 'showDetails';
  return [command, { ...item, preserveFocus: true }];
}

function tooltipOf(resource: Resource, dependants: Resource[]): string[] {
  const { title, kind, description } = resource;
  const { always, onDemand, uncountedServers } = resource.cost;
  return [
    `${truncate(title, 200)} (${kindInfo(kind).noun})`,
    ...(description ? [truncate(description, 600)] : []),
    '',
    ...(isPersonal(resource) ? personalLines(resource) : catalogLines(resource, dependants)),
    ...(always + onDemand > 0 ? [`Estimated cost: ${describeCost(resource.cost)}`] : []),
    ...(uncountedServers > 0 ? ['Cost: its tools, which are known only once it runs'] : []),
  ];
}

function personalLines({ state, parts }: Resource): string[] {
  const status =
    state === 'disabled'
      ? 'Personal, and switched off'
      : 'Personal: ContextShare did not put it here';
  return [status, ...parts.map((part) => `Location: ${describeTarget(part)}`)];
}

function catalogLines(resource: Resource, dependants: Resource[]): string[] {
  const { source, record, parts } = resource;
  const { label, meaning } = describeState(resource);
  const hats = (record?.wantedBy ?? []).flatMap((owner) => parseOwner(owner)?.name ?? []);
  const { length: supportCount } = supportParts(resource);
  const destinations = attentionFirst(ownParts(resource)).map((part) => {
    const line = `Destination: ${describeTarget(part)}`;
    const showsState = parts.length > 1 && needsAttention(part);
    return showsState ? `${line} (${describePart(resource, part).label})` : line;
  });
  return [
    `${capitalize(label)}: ${meaning}`,
    ...policyLines(resource),
    ...(isKept(resource) ? ['The lock records this edit as kept on purpose'] : []),
    ...(resource.isStale
      ? ['Stale: its catalog could not be checked, so this is the cached version']
      : []),
    ...(hats.length > 0 ? [`Included by the hats: ${hats.join(', ')}`] : []),
    ...requirementLines(resource, dependants),
    ...(source?.scope ? [`Applies to: ${truncate(source.scope, 200)}`] : []),
    `Source: ${resource.path} in ${resource.catalogLabel}`,
    ...atMost(destinations),
    ...(supportCount > 0
      ? [`Support files: ${formatNumber(supportCount)} in ${supportFolders[resource.scope]}`]
      : []),
    ...supportLines(resource.support).map((line) => truncate(line, 400)),
  ];
}

function requirementLines(resource: Resource, dependants: Resource[]): string[] {
  const requires = (resource.record ?? resource.source?.requirements)?.requires ?? [];
  const names = formatList(dependants.map(({ title }) => `"${title}"`));
  const values = parametersOf(resource).map(
    (each) => `Parameter ${each.name}: ${describeValue(each)}`,
  );
  return [
    ...(dependants.length > 0 ? [`Required by ${names}`] : []),
    ...(isDependency(resource)
      ? ['It is removed when nothing requires it. Activate it to keep it']
      : []),
    ...(requires.length > 0 ? [`Requires: ${formatList(requires)}`] : []),
    ...atMost(values),
  ].map((line) => truncate(line, 300));
}

function atMost(lines: string[]): string[] {
  const hidden = lines.length - maxTooltipLines;
  return hidden > 1 ? [...lines.slice(0, maxTooltipLines), `and ${hidden} more`] : lines;
}

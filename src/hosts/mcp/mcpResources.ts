import type { Resource as Listing } from '@modelcontextprotocol/sdk/types.js';
import {
  artifactSynopsis,
  defaultTokenBudget,
  fitToBudget,
  isRetired,
  tasksOf,
  type Artifact,
  type Knowledge,
} from '../../api/artifacts';
import { pluralize, toSingleLine, truncate } from '../../api/text';

export interface McpResource {
  listing: Listing;
  read: (knowledge: Knowledge) => string;
}

const mimeType = 'text/markdown';
const maxPerKind = 40;

export const mcpResources: McpResource[] = [
  {
    listing: {
      uri: 'contextshare://identity',
      name: 'identity',
      title: "The project's identity",
      description: 'What this project is, and the rules that hold for all work in it.',
      mimeType,
    },
    read: identity,
  },
  {
    listing: {
      uri: 'contextshare://index',
      name: 'index',
      title: "The index of the project's knowledge",
      description: 'A line for each current spec, decision, rule, note and open task, with its id.',
      mimeType,
    },
    read: index,
  },
];

function identity(knowledge: Knowledge): string {
  const sections = knowledge.artifacts
    .filter((each) => each.isAlwaysIncluded && !isRetired(each))
    .map((artifact) => ({
      id: artifact.id,
      role: 'rule' as const,
      heading: `## ${nameOf(artifact)}\n${artifact.file}`,
      summary: artifactSynopsis(knowledge, artifact),
      full: knowledge.textOf(artifact),
    }));
  const none = 'This project has no identity file, constitution or rule that always applies.';
  return fitToBudget(sections, defaultTokenBudget, () => false).text || none;
}

function index(knowledge: Knowledge): string {
  const isListed = (artifact: Artifact): boolean => {
    const { kind, statusClass } = artifact;
    if (isRetired(artifact) || kind === 'log') return false;
    if (kind === 'task' || kind === 'backlog') return statusClass !== 'done';
    return !knowledge.parentOf(artifact);
  };
  const lineOf = (artifact: Artifact): string => {
    const tasks = tasksOf(knowledge, artifact);
    const done = tasks.filter(({ statusClass }) => statusClass === 'done').length;
    const progress =
      tasks.length > 0 && artifact.kind === 'spec' && `${done} of ${tasks.length} tasks done`;
    const facts = [artifact.status && truncate(artifact.status, 40), progress, artifact.file];
    return `- ${nameOf(artifact)} (${facts.filter(Boolean).join(', ')})`;
  };
  const listed = knowledge.artifacts.filter(isListed);
  const sections = [...new Set(listed.map(({ kind }) => kind))].map((kind) => {
    const all = listed.filter((each) => each.kind === kind);
    const more = all.length > maxPerKind ? [`- and ${all.length - maxPerKind} more`] : [];
    return [`## ${kind}`, ...all.slice(0, maxPerKind).map(lineOf), ...more].join('\n');
  });
  const conventions = knowledge.conventions.map(({ label }) => label).join(', ') || 'none';
  return [
    `# Project knowledge\n\n${pluralize(knowledge.artifacts.length, 'artifact')}. Conventions: ${conventions}.`,
    ...sections,
    'Parts of specs, finished tasks, logs and what is retired are left out. knowledge_search lists all.',
  ].join('\n\n');
}

function nameOf({ id, title }: Artifact): string {
  return title === id ? id : `${id}: ${truncate(toSingleLine(title), 120)}`;
}

import { posix } from 'node:path';
import { renderMarkdown } from '../../assistants/codecs/codecHelpers';
import type { JsonObject } from '../../base/jsonValues';
import { foldName, isPortableName, slugOf } from '../../base/paths';
import { humanizeName, type Catalog } from '../../catalog/catalog';
import { assistantFolderPattern } from '../../catalog/discovery/assistantFolders';
import { kindInfo, kinds, parseKind, type Kind } from '../../catalog/kinds';

export type ScaffoldKind = Kind | 'hat';

export const scaffoldKinds: ScaffoldKind[] = [...kinds, 'hat'];

interface Scaffold {
  folder: string;
  ending: string;
  /** The description, until the author has written one. */
  purpose: string;
  text: (name: string, description: string) => string;
}

const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

/** As comments, since a resource with either key is no longer installed byte for byte. */
const optionalKeys = `# requires: [skill/changelog]
# parameters: { jiraKey: { description: The project's key in Jira } }
`;

const markdown = (values: JsonObject, body: string): string =>
  renderMarkdown(values, body).replace('\n---\n', `\n${optionalKeys}---\n`);

const scaffolds: Record<ScaffoldKind, Scaffold> = {
  agent: {
    folder: 'agents',
    ending: '.agent.md',
    purpose: 'Say what this agent does, and when to choose it.',
    text: (_name, description) =>
      markdown(
        { description, tools: ['read', 'search'] },
        'Describe its role, how it works, and what it hands back.\n',
      ),
  },
  instruction: {
    folder: 'instructions',
    ending: '.instructions.md',
    purpose: 'Say what these rules are about.',
    text: (_name, description) =>
      markdown({ description, applyTo: '**' }, '- Write one rule on each line.\n'),
  },
  prompt: {
    folder: 'prompts',
    ending: '.prompt.md',
    purpose: 'Say what this prompt asks for.',
    text: (_name, description) =>
      markdown({ description }, 'Write the request, and the form that the answer should have.\n'),
  },
  skill: {
    folder: 'skills',
    ending: '/SKILL.md',
    purpose: 'Say what this skill does, and when to use it.',
    text: (name, description) => markdown({ name, description }, '1. Write the first step.\n'),
  },
  hook: {
    folder: 'hooks',
    ending: '.json',
    purpose: 'Say what this hook does.',
    text: (_name, description) =>
      json({
        version: 1,
        description,
        hooks: { SessionStart: [{ type: 'command', command: 'git --version' }] },
      }),
  },
  task: {
    folder: 'tasks',
    ending: '.task.json',
    purpose: 'Say what this task does.',
    text: (name, description) =>
      json({
        description,
        version: '2.0.0',
        tasks: [{ label: name, type: 'shell', command: 'git --version', problemMatcher: [] }],
      }),
  },
  mcp: {
    folder: 'mcp',
    ending: '.mcp.json',
    purpose: 'Say what this server offers.',
    text: (name, description) =>
      json({
        description,
        servers: { [name]: { type: 'http', url: 'http://localhost:3000/mcp' } },
      }),
  },
  hat: {
    folder: 'hats',
    ending: '.json',
    purpose: 'Say what work this hat is for.',
    text: (name, description) => json({ name: humanizeName(name), description, resources: [] }),
  },
};

/** Discovery passes over files with these names, or takes them for something else. */
const reservedName =
  /^(readme|licen[sc]e|copying|index|package(-lock)?|[tj]sconfig|plugin|marketplace|hooks|tasks|mcp)$/;

export function parseScaffoldKind(word: string): ScaffoldKind | undefined {
  return /^hats?$/i.test(word) ? 'hat' : parseKind(word);
}

export function scaffoldNounOf(kind: ScaffoldKind): string {
  return kind === 'hat' ? kind : kindInfo(kind).noun;
}

/** A name is made a slug, which every assistant and every file system accepts. */
export function validateNewName(typed: string): string | undefined {
  if (!/[a-z\d]/i.test(typed.normalize('NFKD'))) return 'A name needs Latin letters or digits.';
  const name = slugOf(typed);
  return isPortableName(name) && !reservedName.test(name)
    ? undefined
    : `The name "${name}" is reserved. Choose another.`;
}

export function renderScaffold(
  kind: ScaffoldKind,
  name: string,
  description: string | undefined,
  catalog: Catalog,
): { path: string; text: string } {
  const { folder, ending, purpose, text } = scaffolds[kind];
  return {
    path: posix.join(folderIn(catalog, kind, folder), name + ending),
    text: text(name, description ?? purpose),
  };
}

/**
 * Beside resources of its kind. A first one outside a project's dot folders would shadow all
 * inside.
 */
function folderIn(
  { resources, folder: root = '' }: Catalog,
  kind: ScaffoldKind,
  usual: string,
): string {
  const isUsual = (name: string): boolean => foldName(name) === usual;
  if (isUsual(root.split(/[\\/]/).at(-1) ?? '')) return '.';
  const alike = resources
    .filter((each) => each.kind === kind)
    .map(({ path }) => posix.dirname(path))
    .find((each) => isUsual(posix.basename(each)) && each.split('/').length <= 2);
  const isProject = resources.some(({ path }) => assistantFolderPattern.test(path));
  return alike ?? (isProject && kind !== 'hat' ? `.github/${usual}` : usual);
}

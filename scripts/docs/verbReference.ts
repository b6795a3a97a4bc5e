import type { Option } from 'commander';
import { capitalize } from '../../src/base/text/textFormat';
import { assistantVerbs } from '../../src/hosts/cli/verbs/assistantVerbs';
import { authoringVerbs } from '../../src/hosts/cli/verbs/authoringVerbs';
import { hatVerbs } from '../../src/hosts/cli/verbs/hatVerbs';
import { knowledgeVerbs } from '../../src/hosts/cli/verbs/knowledgeVerbs';
import { linkVerbs } from '../../src/hosts/cli/verbs/linkVerbs';
import { mcpVerb } from '../../src/hosts/cli/verbs/mcpVerb';
import { resourceVerbs } from '../../src/hosts/cli/verbs/resourceVerbs';
import { setupVerbs } from '../../src/hosts/cli/verbs/setupVerbs';
import { teamVerbs } from '../../src/hosts/cli/verbs/teamVerbs';
import { installOptions, type Verb } from '../../src/hosts/cli/verbs/verb';
import { cliFile } from '../artifacts';
import { run } from '../run';
import { code, literal, table } from './markdown';

const sections: Record<string, Verb[]> = {
  Resources: resourceVerbs,
  'Updates and the team': teamVerbs,
  Hats: hatVerbs,
  'Project knowledge': [...knowledgeVerbs, mcpVerb],
  'Range links': linkVerbs,
  Assistants: assistantVerbs,
  'Writing a catalog': authoringVerbs,
  'Setting up': setupVerbs,
};

const sharedFlags = installOptions();

export function verbReference(): string {
  const help = run(process.execPath, [cliFile, '--help']);
  const listed = new Set(
    Object.values(sections).flatMap((verbs) => verbs.map(({ usage }) => firstWord(usage))),
  );
  const missing = helpRows(help, 'Commands')
    .map(([usage]) => firstWord(usage))
    .find((word) => word !== 'help' && !listed.has(word));
  if (missing) throw new Error(`The verb ${missing} is in no section of ${__filename}.`);
  return [
    '## Verbs',
    'Every verb takes these flags:',
    table(
      ['Flag', 'Meaning'],
      helpRows(help, 'Options').map(([flags, meaning]) => [code(flags), sentence(meaning)]),
    ),
    'Where a verb lists one of these without a meaning, it has this one:',
    table(
      ['Flag', 'Meaning'],
      sharedFlags.map((flag) => [code(flag.flags), meaningOf(flag)]),
    ),
    ...Object.entries(sections).flatMap(([heading, verbs]) => [
      `### ${heading}`,
      ...verbs.flatMap(verbBlocks),
    ]),
  ].join('\n\n');
}

function verbBlocks({ usage, summary, details = '', options }: Verb): string[] {
  const flags = options?.().filter(({ hidden }) => !hidden) ?? [];
  const isShared = (flag: Option): boolean =>
    sharedFlags.some(({ description }) => description === flag.description);
  const shared = flags.filter(isShared).map((flag) => code(flag.flags));
  // A line of help that is indented is an example.
  const lines = details.split('\n').filter((line) => line && !/^Examples?:$/.test(line));
  const examples = lines.filter((line) => line.startsWith(' ')).map((line) => line.trim());
  const prose = lines.filter((line) => !line.startsWith(' ')).map(literal);
  return [
    `#### ${code(usage)}`,
    [sentence(summary), ...prose].join(' '),
    examples.length > 0 ? ['```sh', ...examples, '```'].join('\n') : '',
    [
      ...flags
        .filter((flag) => !isShared(flag))
        .map((flag) => `- ${code(flag.flags)}: ${meaningOf(flag)}`),
      ...(shared.length > 0 ? [`- ${shared.join(', ')}`] : []),
    ].join('\n'),
  ];
}

function meaningOf({ description, argChoices, defaultValue }: Option): string {
  return [
    sentence(description),
    ...(argChoices ? [`One of ${argChoices.map(code).join(', ')}.`] : []),
    ...(defaultValue === undefined ? [] : [`The default is ${code(String(defaultValue))}.`]),
  ].join(' ');
}

/** The two columns under one heading of `--help`, with wrapped lines joined again. */
function helpRows(help: string, heading: string): [term: string, meaning: string][] {
  const block = help.split('\n\n').find((each) => each.startsWith(`${heading}:`));
  if (!block) throw new Error(`--help has no heading ${heading}.`);
  const rows = block.replace(/\n {3,}/g, ' ').matchAll(/^ {2}(.+?) {2,}(.+)$/gm);
  return [...rows].map(([, term = '', meaning = '']) => [term, meaning]);
}

function firstWord(usage: string): string {
  return usage.replace(/ .*/, '');
}

function sentence(text: string): string {
  return `${literal(capitalize(text))}.`;
}

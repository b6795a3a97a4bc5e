import type { Option } from 'commander';
import { capitalize } from '../../src/base/text/textFormat';
import { globalOptions } from '../../src/hosts/cli/commands';
import { jobs, verbs, verbsStartingWith } from '../../src/hosts/cli/verbList';
import { installOptions, type Verb } from '../../src/hosts/cli/verbs/verb';
import { code, literal, table } from './markdown';

const sharedFlags = installOptions();

export function verbReference(): string {
  const listed = Object.values(jobs).flat().flatMap(verbsStartingWith);
  const missing = verbs.find((verb) => !listed.includes(verb));
  if (missing)
    throw new Error(`The verb "${missing.usage}" is under none of the jobs in verbList.ts.`);
  return [
    '## Verbs',
    'Every verb takes `--help` and these flags. `contextshare --version` shows the version.',
    table(
      ['Flag', 'Meaning'],
      globalOptions().map((flag) => [code(flag.flags), meaningOf(flag)]),
    ),
    'Where a verb lists one of these without a meaning, it has this one:',
    table(
      ['Flag', 'Meaning'],
      sharedFlags.map((flag) => [code(flag.flags), meaningOf(flag)]),
    ),
    ...Object.entries(jobs).flatMap(([heading, words]) => [
      `### ${heading}`,
      ...words.flatMap(verbsStartingWith).flatMap(verbBlocks),
    ]),
  ].join('\n\n');
}

function verbBlocks({
  usage,
  alias,
  summary,
  details = '',
  examples = [],
  options,
}: Verb): string[] {
  const flags = options?.().filter(({ hidden }) => !hidden) ?? [];
  const isShared = (flag: Option): boolean =>
    sharedFlags.some(({ description }) => description === flag.description);
  const shared = flags.filter(isShared).map((flag) => code(flag.flags));
  const prose = details.split('\n').filter(Boolean).map(literal);
  return [
    `#### ${code(usage)}`,
    [sentence(summary), ...(alias ? [`Its other name is ${code(alias)}.`] : []), ...prose].join(
      ' ',
    ),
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

function sentence(text: string): string {
  return `${literal(capitalize(text))}.`;
}

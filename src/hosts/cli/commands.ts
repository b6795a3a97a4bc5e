import { Command, Option } from 'commander';
import { version } from '../../../package.json';
import { assistantNames } from '../../api/catalogs';
import { scopes } from '../../api/scopes';
import type { Terminal } from '../terminal/terminal';
import { helpConfiguration, helpNotes, programNotes } from './help';
import { displayOf } from './output/display';
import { jobs, parentSummaries, verbsStartingWith } from './verbList';
import { invalidChoice, repeatableOption, type Verb, type VerbOptions } from './verbs/verb';

type Run = (verb: Verb, words: string[], options: VerbOptions) => Promise<void>;

/** The flags that every verb takes. */
export function globalOptions(): Option[] {
  return [
    new Option('--cwd <folder>', 'the workspace to work on'),
    withSuggestions(
      new Option(
        '--scope <scope>',
        'for the team, for you in this clone, or for you everywhere',
      ).choices(scopes),
    ),
    new Option('-g, --global', 'the same as --scope user'),
    repeatableOption('--catalog <[name=]source>', 'use this catalog in place of the setting'),
    repeatableOption(
      '--assistant <assistant>',
      `install for this assistant in place of the setting (${assistantNames.join(', ')})`,
    ),
    new Option('--refresh', 'fetch remote catalogs now, even if the cache is fresh'),
    new Option('--offline', 'contact no remote catalog').conflicts('refresh'),
    new Option(
      '-y, --yes',
      'agree to install what can run commands, to remove what is still required, and to contact new remote catalogs',
    ),
    new Option('-v, --verbose', 'show every note, and long lists in full'),
    new Option('--json', 'print one JSON object'),
  ];
}

/** Errors are thrown and not printed. The help that commander prints for a missing verb goes to `onHelp`. */
export function buildCommands(
  terminal: Terminal,
  run: Run,
  onHelp: (text: string) => void,
): Command {
  const [out, error] = [displayOf(terminal), displayOf(terminal, 'stderr')];
  const widthOf = (columns: number): number => (columns === Infinity ? 80 : columns);
  const addNotes = (command: Command, notes: Pick<Verb, 'details' | 'examples'>): Command =>
    command.addHelpText('after', (context) => helpNotes(context.error ? error : out, notes));
  const program = new Command('contextshare')
    .usage('<verb> [options]')
    .description('Install AI-assistant resources from catalogs, without losing a local edit.')
    .helpOption('-h, --help', 'show this help')
    .helpCommand(false)
    .configureHelp(helpConfiguration(out))
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: onHelp,
      outputError: () => undefined,
      getOutHelpWidth: () => widthOf(out.columns),
      getErrHelpWidth: () => widthOf(error.columns),
      getOutHasColors: () => out.colors.isColorSupported,
      getErrHasColors: () => error.colors.isColorSupported,
    })
    .exitOverride();
  for (const option of globalOptions()) program.addOption(option);
  addNotes(program.version(version, '-V, --version', 'show the version'), programNotes);

  const addVerb = (parent: Command, verb: Verb, usage: string): void => {
    const command = addNotes(parent.command(usage).description(verb.summary), verb);
    if (verb.alias) command.alias(verb.alias);
    for (const option of verb.options?.() ?? []) command.addOption(withSuggestions(option));
    command.action(() => run(verb, command.args, command.optsWithGlobals<VerbOptions>()));
  };
  for (const [job, words] of Object.entries(jobs)) {
    program.commandsGroup(`${job}:`);
    for (const word of words) {
      const summary = parentSummaries.get(word);
      const parent = summary && addHelpVerb(program.command(word).description(summary), 'Verbs:');
      for (const verb of verbsStartingWith(word))
        addVerb(parent || program, verb, verb.usage.slice(parent ? word.length + 1 : 0));
    }
  }
  return addHelpVerb(program);
}

function addHelpVerb(command: Command, heading?: string): Command {
  if (heading) command.usage('<verb> [options]').commandsGroup(heading);
  return command.helpCommand('help [verb]', 'show the help of a verb');
}

/** Commander lists the choices, but does not say which one was probably meant. */
function withSuggestions(option: Option): Option {
  const { argChoices } = option;
  if (!argChoices) return option;
  return option.argParser((word) => {
    if (argChoices.includes(word)) return word;
    throw invalidChoice(word, argChoices);
  });
}

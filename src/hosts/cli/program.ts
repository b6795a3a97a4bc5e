import { Command, CommanderError, Option } from 'commander';
import { version } from '../../../package.json';
import { assistantNames } from '../../api/catalogs';
import { ContextShareError } from '../../api/problems';
import { exitCodes, failureReport, printReport, type Report } from '../terminal/report';
import { openSession, usageError, type Session } from '../terminal/session';
import { printStderr, type Terminal } from '../terminal/terminal';
import { assistantVerbs } from './verbs/assistantVerbs';
import { authoringVerbs } from './verbs/authoringVerbs';
import { hatVerbs } from './verbs/hatVerbs';
import { knowledgeVerbs } from './verbs/knowledgeVerbs';
import { linkVerbs } from './verbs/linkVerbs';
import { mcpVerb } from './verbs/mcpVerb';
import { resourceVerbs } from './verbs/resourceVerbs';
import { setupVerbs } from './verbs/setupVerbs';
import { teamVerbs } from './verbs/teamVerbs';
import { collectRepeated, type Verb, type VerbOptions } from './verbs/verb';

const verbs = [
  ...resourceVerbs,
  ...teamVerbs,
  ...hatVerbs,
  ...knowledgeVerbs,
  ...linkVerbs,
  ...assistantVerbs,
  ...authoringVerbs,
  ...setupVerbs,
  mcpVerb,
];

const groups = new Map([
  ['hat', 'switch whole sets of resources at once'],
  ['knowledge', "work with this project's own specs, decisions and tasks"],
  ['link', 'point at exact lines of a file'],
  ['assistants', 'list and choose the assistants that resources are installed for'],
  ['catalog', "list, add and remove this workspace's catalogs"],
  ['cache', 'manage downloads and the rest of per-user storage'],
]);

/** Returns the exit code. */
export async function runCommandLine(words: string[], terminal: Terminal): Promise<number> {
  const json = words.includes('--json');
  let report: Report | undefined;
  let session: Session | undefined;
  const program = buildProgram(terminal, json, async (verb, names, options) => {
    verb.checkUsage?.(options);
    const opened = openSession(terminal, options, verb);
    if (!verb.isDiagnostic) session = opened;
    if (options.refresh) await opened.catalogs.refresh(opened.repository);
    report = await verb.run(opened, names, options);
  });
  try {
    await program.parseAsync(words, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return exitCodes.done;
    if (error instanceof CommanderError && !json) return exitCodes.usage;
    const verb = verbs.find((each) =>
      wordsOf(each).every((word, index) => word === program.args[index]),
    );
    report = failureReport(asOwnError(terminal, error), verb?.empty ?? {});
  }
  // A wrong setting comes first, for it may be the cause of the rest.
  if (report) {
    const told = new Set(report.problems.map(({ message }) => message));
    const first = (session?.settingsProblems() ?? []).filter(({ message }) => !told.has(message));
    printReport(terminal, { ...report, problems: [...first, ...report.problems] }, json);
  }
  return report?.exitCode ?? exitCodes.done;
}

function buildProgram(
  { stdout, stderr }: Terminal,
  json: boolean,
  run: (verb: Verb, names: string[], options: VerbOptions) => Promise<void>,
): Command {
  const program = new Command('contextshare')
    .description('Activate AI-assistant resources from catalogs, without losing a local edit.')
    .version(version)
    .option('--cwd <folder>', 'the workspace to work on')
    .option(
      '--catalog <[name=]source>',
      'a catalog to use in place of the setting; repeatable',
      collectRepeated,
    )
    .option(
      '--assistant <name>',
      `an assistant to install for, in place of the setting; repeatable: ${assistantNames.join(', ')}`,
      collectRepeated,
    )
    .option('--refresh', 'ask the remote catalogs now, however fresh the cache is')
    .addOption(new Option('--offline', 'contact no remote catalog').conflicts('refresh'))
    .option(
      '-y, --yes',
      'agree to what can run commands, to remove what is still required, and to contact new remote catalogs',
    )
    .option('--json', 'print one JSON object')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => json || stderr.write(text),
      outputError: (text, write) => write(withoutValue(text)),
      getOutHelpWidth: () => stdout.columns ?? 80,
    })
    .showHelpAfterError('Add --help to see the usage.')
    .addHelpText(
      'after',
      '\nGet started:\n  contextshare list\n  contextshare activate <name>\n  contextshare hat list\n\nExit codes: 0 done, 1 refused or failed, 2 wrong usage or settings.',
    )
    .exitOverride();
  for (const verb of verbs) {
    const [first = ''] = wordsOf(verb);
    const about = groups.get(first);
    const parent = about
      ? (program.commands.find((each) => each.name() === first) ??
        program.command(first).description(about))
      : program;
    const usage = about ? verb.usage.slice(first.length + 1) : verb.usage;
    const command = parent.command(usage).description(verb.summary);
    for (const option of verb.options?.() ?? []) command.addOption(option);
    if (verb.details) command.addHelpText('after', `\n${verb.details}`);
    command.action(() => run(verb, command.args, command.optsWithGlobals<VerbOptions>()));
  }
  return program;
}

function wordsOf({ usage }: Verb): string[] {
  return usage.split(' ').filter((word) => /^\w/.test(word));
}

/** Commander repeats an unknown `--set=NAME=VALUE` whole, and the value may be a secret. */
function withoutValue(message: string): string {
  return message.replace(/(unknown option '[^=']*)=.*'/s, "$1'");
}

function asOwnError(terminal: Terminal, error: unknown): ContextShareError {
  if (error instanceof ContextShareError) return error;
  if (error instanceof CommanderError) {
    const missingVerb = error.code === 'commander.help';
    return usageError(
      missingVerb
        ? 'Name a verb; see --help.'
        : withoutValue(error.message).replace(/^error: /, ''),
    );
  }
  printStderr(terminal, [error instanceof Error ? String(error.stack) : String(error)]);
  const message = `ContextShare failed unexpectedly (${String(error)}). Please report this.`;
  return new ContextShareError('unexpected', message, {}, error);
}

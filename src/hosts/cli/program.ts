import { CommanderError } from 'commander';
import { ContextShareError, didYouMean } from '../../api/problems';
import { progressOf } from '../terminal/progress';
import { exitCodes, failureReport, type Report } from '../terminal/report';
import { openSession, usageError, type Session } from '../terminal/session';
import { printStderr, type Terminal } from '../terminal/terminal';
import { buildCommands } from './commands';
import { printCompletions } from './completion/printCompletions';
import { completeWord } from './completion/scripts';
import { withErrorHints } from './output/hints';
import { printJson, printText } from './output/printReport';
import { assertTakesScope, runInScope, withScopeInCommands } from './scopeFlags';
import { findVerb, jobs, parentSummaries, wordsOf } from './verbList';
import { overview } from './verbs/overview';
import type { Verb, VerbOptions } from './verbs/verb';

/** What other programs call our verbs. */
const usualVerbs = new Map([
  ['add', 'activate'],
  ['remove', 'deactivate'],
  ['rm', 'deactivate'],
  ['ls', 'list'],
  ['find', 'search'],
  ['info', 'show'],
  ['view', 'show'],
]);

/** Returns the exit code. */
export async function runCommandLine(words: string[], terminal: Terminal): Promise<number> {
  if (words[0] === completeWord) {
    await printCompletions(terminal, words[1]);
    return exitCodes.done;
  }
  const json = words.includes('--json');
  let report: Report | undefined;
  let session: Session | undefined;
  let help = '';
  const run = async (verb: Verb, names: string[], options: VerbOptions): Promise<void> => {
    verb.checkUsage?.(options);
    assertTakesScope(verb, options);
    const opened = openSession(terminal, options, verb);
    if (!verb.isDiagnostic) session = opened;
    const { progress = 'Reading the catalogs' } = verb;
    const task = !verb.isDiagnostic && !json ? progressOf(terminal).begin(progress) : undefined;
    try {
      if (options.refresh) await opened.catalogs.refresh(opened.repository);
      report = await runInScope(verb, opened, names, options);
    } finally {
      task?.end();
    }
  };
  const program = buildCommands(terminal, run, (text) => (help += text));
  try {
    await program.parseAsync(words, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return exitCodes.done;
    const [first] = program.args;
    // A verb such as `hat` that lacks its second word.
    if (help && !json && parentSummaries.has(first ?? '')) {
      terminal.stderr.write(help);
      return exitCodes.usage;
    }
    const failure = reportFailure(terminal, error, program.args);
    if (help && !json && first === undefined) {
      // The overview is shown at once, so it neither waits for a server nor asks about one.
      const options = { ...program.opts<VerbOptions>(), offline: true, refresh: false };
      await run(overview, [], options).catch((cause: unknown) => {
        report = reportFailure(terminal, cause, []);
      });
      // A script that has lost its verb must still fail.
      if (report && !terminal.stdout.isTTY)
        report = {
          ...failure,
          lines: report.lines,
          problems: [...report.problems, ...failure.problems],
        };
    } else report = failure;
  }
  if (!report) return exitCodes.done;
  // A wrong setting comes first, for it may be the cause of the rest.
  const told = new Set(report.problems.map(({ message }) => message));
  const ofSettings = (session?.settingsProblems() ?? []).filter(
    ({ message }) => !told.has(message),
  );
  const whole = withScopeInCommands(
    withErrorHints({ ...report, problems: [...ofSettings, ...report.problems] }),
    session?.repository.scope,
  );
  if (json) printJson(terminal, whole);
  else printText(terminal, whole, program.opts<VerbOptions>().verbose ?? false);
  return report.exitCode;
}

function reportFailure(terminal: Terminal, error: unknown, words: string[]): Report {
  const verb = findVerb(words);
  const own = asOwnError(terminal, error, words);
  const report = failureReport(own, verb?.empty ?? {});
  if (own.problem.code === 'cancelled')
    return { ...report, problems: [{ ...own.problem, severity: 'info' }] };
  if (own.problem.code !== 'usage') return report;
  const named = verb
    ? wordsOf(verb)
    : words.slice(0, 1).filter((word) => parentSummaries.has(word));
  const command = ['contextshare', ...named, '--help'].join(' ');
  return { ...report, hints: [`Run "${command}" to see the usage.`] };
}

function asOwnError(terminal: Terminal, error: unknown, words: string[]): ContextShareError {
  if (error instanceof ContextShareError) return error;
  if (error instanceof CommanderError) return usageError(describeMistake(error, words));
  printStderr(terminal, [error instanceof Error ? String(error.stack) : String(error)]);
  const message = `ContextShare failed unexpectedly (${String(error)}). Please report this.`;
  return new ContextShareError('unexpected', message, {}, error);
}

function describeMistake(
  { code, message }: CommanderError,
  [first = '', second = '']: string[],
): string {
  if (code === 'commander.help' && first === 'help')
    return `unknown command '${second}'. ${didYouMean(second, Object.values(jobs).flat()) ?? ''}`.trimEnd();
  if (code === 'commander.help') return 'Name a verb. Usage: contextshare <verb> [options]';
  const [, text = message, similar] =
    /^error: (.*?)(?:\n\((Did you mean .*)\))?$/s.exec(message) ?? [];
  const usual = code === 'commander.unknownCommand' && usualVerbs.get(first);
  const suggestion = usual ? `Did you mean ${usual}?` : similar;
  // Commander repeats an unknown `--set=NAME=VALUE` whole, and the value may be a secret.
  const safe = text.replace(/(unknown option '[^=']*)=.*'/s, "$1'");
  return suggestion ? `${safe}. ${suggestion}` : safe;
}

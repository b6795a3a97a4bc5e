import { escapeLine, toSingleLine, truncate } from '../../../api/text';
import type { Terminal } from '../../terminal/terminal';
import { bashReply, parseBashLine } from './bashWords';
import { completionsFor } from './completions';
import { typedVariable } from './scripts';

const longestDescription = 60;

/** Answers one of the scripts in `scripts.ts`. */
export async function printCompletions(terminal: Terminal, shell?: string): Promise<void> {
  const given = terminal.env[typedVariable] ?? '';
  // Fish ends its last line too.
  const typed = (shell === 'fish' ? given.replace(/\n$/, '') : given).split('\n');
  const [line, replaced = ''] = [typed.slice(0, -1).join('\n'), typed.at(-1)];
  const words = shell === 'bash' ? parseBashLine(line).words.slice(1) : typed;
  // A message would land in the middle of what is being typed. The command itself will report it.
  const found = await completionsFor(terminal, words).catch(() => []);
  if (typeof found === 'string') return void terminal.stdout.write(`${found}\n`);
  const lines = found
    .filter(({ word }) => escapeLine(word) === word)
    .map(({ word, about = '' }) =>
      shell === 'bash'
        ? bashReply(word, line, replaced)
        : `${word}\t${escapeLine(truncate(toSingleLine(about), longestDescription))}`,
    );
  terminal.stdout.write(`${['words', ...lines].join('\n')}\n`);
}

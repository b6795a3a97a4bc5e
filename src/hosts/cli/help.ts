import { Help, type Command, type HelpConfiguration } from 'commander';
import { formatSections, paragraphs, wrapLines, type Display } from './output/display';
import type { Verb } from './verbs/verb';

export const programNotes: Pick<Verb, 'details' | 'examples'> = {
  details:
    'Run "contextshare <verb> --help" for more about a verb.\nExit codes: 0 done, 1 refused or failed, 2 wrong usage or settings.',
  examples: [
    'contextshare search python tests',
    'contextshare show code-reviewer',
    'contextshare activate code-reviewer',
    'contextshare catalog add github:acme/catalog',
  ],
};

export function helpConfiguration({ colors }: Display): HelpConfiguration {
  const usual = new Help();
  return {
    showGlobalOptions: true,
    minWidthToWrap: 20,
    styleTitle: colors.bold,
    styleSubcommandTerm: colors.cyan,
    styleOptionTerm: colors.cyan,
    // Among all the verbs, their arguments would leave no room for what they do.
    subcommandTerm: (command) =>
      command.parent?.parent
        ? usual.subcommandTerm(command).replace(' [options]', '')
        : [command.name(), ...command.aliases()].join('|'),
    formatHelp(command: Command, helper: Help): string {
      const verbsFirst = command.commands.length > 0;
      const only = (shown: Partial<Help>): string => {
        const partial = Object.assign(Object.create(helper) as Help, shown);
        return usual.formatHelp(command, partial);
      };
      if (!verbsFirst) return only({});
      // Laid out apart, so that a long flag does not narrow the column of the verbs' summaries.
      const verbs = only({ visibleOptions: () => [], visibleGlobalOptions: () => [] });
      const flags = only({ visibleCommands: () => [], commandDescription: () => '' });
      return verbs + flags.slice(flags.indexOf('\n\n') + 1);
    },
  };
}

/** What follows the flags. */
export function helpNotes(
  display: Display,
  { details, examples = [] }: Pick<Verb, 'details' | 'examples'>,
): string {
  const width = { ...display, columns: display.isTerminal ? display.columns : 80 };
  const blocks = paragraphs([
    formatSections({ ...display, columns: Infinity }, [['Examples', examples]]),
    wrapLines(width, details?.split('\n') ?? []),
  ]);
  return blocks.length > 0 ? `\n${blocks.join('\n')}` : '';
}

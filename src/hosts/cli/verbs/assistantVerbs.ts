import { exitCodes, type Report } from '../../terminal/report';
import { parseAssistantArgs, usageError, type Session } from '../../terminal/session';
import { formatTable } from '../table';
import { runInTerminal } from './changeVerbs';
import { installOptions, noChanges, type Verb } from './verb';

const changing = { options: installOptions, empty: noChanges };

export const assistantVerbs: Verb[] = [
  {
    usage: 'assistants list',
    summary: 'list the assistants: which are chosen, and which this workspace seems to use',
    empty: { assistants: [] },
    run: list,
  },
  {
    ...changing,
    usage: 'assistants set <name...>',
    summary:
      'choose the assistants in .vscode/settings.json, and install all that is active for them',
    details: 'Example:\n  contextshare assistants set copilot claude --dry-run',
    run: (session, names, options) => {
      if (options.assistant)
        throw usageError('Name the assistants after "set", without --assistant.');
      const chosen = parseAssistantArgs(names);
      return runInTerminal(session, options, (reviewer) =>
        session.assistants.choose(session.repository, chosen, reviewer),
      );
    },
  },
  {
    ...changing,
    usage: 'assistants apply',
    summary: 'install all that is active for the assistants that --assistant or the setting names',
    details: 'The setting is not written.',
    run: (session, _words, options) =>
      runInTerminal(session, options, (reviewer) =>
        session.assistants.apply(session.repository, reviewer),
      ),
  },
];

async function list({ resources, assistants, repository, terminal }: Session): Promise<Report> {
  const snapshot = await resources.discoverResources(repository);
  const all = assistants.list(snapshot);
  const rows = all.map(({ name, title, chosen, found }) => [
    chosen ? 'yes' : 'no',
    name,
    title,
    found.join(', '),
  ]);
  return {
    exitCode: exitCodes.done,
    data: { assistants: all },
    lines: formatTable(terminal, [['CHOSEN', 'NAME', 'ASSISTANT', 'FOUND HERE'], ...rows]),
    problems: snapshot.problems.filter(({ code }) => code === 'assistants-differ'),
  };
}

import path from 'node:path';
import { Option } from 'commander';
import { resolveFromCwd } from '../../../api/runtime';
import { runInTerminal } from '../runInTerminal';
import { installOptions, noChanges, type Verb } from './verb';

export const importVerb: Verb = {
  usage: 'import [path...]',
  summary: "turn the assistants' files that are here into one catalog",
  details: [
    'Instructions, prompts, agents, skills, hooks and servers become resources of a catalog, stay where they are, and reach every chosen assistant. With paths, only what lies there is imported.',
    "It also takes over from APM, npx skills, rulesync and ruler, and adds the sources of Claude Code's plugins. Their own files stay.",
    'Where copies differ, it asks which to use. With --yes, or without a terminal, it keeps them all.',
  ].join('\n'),
  examples: ['contextshare import --dry-run', 'contextshare import CLAUDE.md --to ../team-catalog'],
  options: () => [
    new Option('--to <catalog>', "a catalog's name or a folder; by default copilot_catalog"),
    ...installOptions(),
  ],
  progress: 'Reading what is here',
  empty: { ...noChanges, imported: [], managers: [] },
  run: async (session, words, options) => {
    const { importing, repository, terminal } = session;
    const absolute = (each: string): string =>
      /^~[\\/]/.test(each)
        ? each
        : path.resolve(resolveFromCwd(terminal, options.cwd ?? '.'), each);
    const to = options.to && /^\.\.?([\\/]|$)/.test(options.to) ? absolute(options.to) : options.to;
    const { outcome, ...report } = await runInTerminal(session, options, (reviewer) =>
      importing.importResources(repository, reviewer, { paths: words.map(absolute), to }),
    );
    return {
      ...report,
      data: { ...report.data, imported: outcome.imported, managers: outcome.managers },
    };
  },
};

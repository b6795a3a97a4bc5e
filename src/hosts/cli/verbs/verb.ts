import { InvalidArgumentError, Option } from 'commander';
import type { BundleOptions, ConventionName } from '../../../api/artifacts';
import { kinds, parseKind, type Kind } from '../../../api/catalogs';
import type { Problem } from '../../../api/problems';
import type { State } from '../../../api/resources';
import { exitCodes, type Report } from '../../terminal/report';
import { usageError, type CommonOptions, type Session } from '../../terminal/session';
import type { CheckingOptions } from '../findingsReport';
import type { ReviewOptions } from '../terminalReviewer';

interface KnowledgeOptions extends BundleOptions {
  status?: string;
  limit?: number;
  baseline?: boolean;
  updateBaseline?: boolean;
  require?: number;
  results?: string[];
  record?: boolean;
  in?: string;
  path?: string[];
  text?: string;
  convention?: ConventionName;
}

export interface VerbOptions
  extends CommonOptions, ReviewOptions, CheckingOptions, KnowledgeOptions {
  all?: boolean;
  kind?: Kind;
  skip?: boolean;
  state?: State;
  exclusive?: boolean;
  user?: boolean;
  description?: string;
  name?: string;
  ours?: boolean;
  theirs?: boolean;
  outdated?: boolean;
  to?: string;
  output?: string;
  branch?: string;
  include?: string[];
  exclude?: string[];
  absolute?: boolean;
  portable?: boolean;
  rectangle?: boolean;
}

export interface Verb {
  /** For a verb of a group, such as `hat apply`, it starts with the group's name. */
  usage: string;
  summary: string;
  details?: string;
  options?: () => Option[];
  /** It runs whatever the settings hold, and prints nothing beside its own report. */
  isDiagnostic?: boolean;
  /** A parent folder that has knowledge but no lock also counts as the workspace. */
  seeksKnowledge?: boolean;
  /** Throws on wrong usage, before `--refresh` contacts anything. */
  checkUsage?: (options: VerbOptions) => void;
  /** The keys that `--json` promises, as they are when the verb fails. */
  empty: Report['data'];
  run: (session: Session, words: string[], options: VerbOptions) => Report | Promise<Report>;
}

/** What `--json` prints when a changing verb fails. */
export const noChanges = {
  applied: false,
  changes: [],
  resources: [],
  offered: [],
  missingParameters: [],
  staying: [],
  cost: null,
  support: [],
  executables: [],
};

export function createReport(
  data: Report['data'],
  lines: string[],
  problems: Problem[] = [],
  { failed = false } = {},
): Report {
  return { exitCode: failed ? exitCodes.failed : exitCodes.done, data, lines, problems };
}

export function collectRepeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function repeatableOption(flags: string, description: string): Option {
  return new Option(flags, `${description}; repeatable`).argParser(collectRepeated);
}

export function parseKindArg(word: string): Kind {
  const kind = parseKind(word);
  if (!kind) throw new InvalidArgumentError(`Use one of ${kinds.join(', ')}.`);
  return kind;
}

export function kindOption(): Option {
  return new Option('--kind <kind>', `only this kind: ${kinds.join(', ')}`).argParser(parseKindArg);
}

export function changeOptions(): Option[] {
  return [
    new Option('--dry-run', 'show the plan and change nothing'),
    new Option('--force', 'discard local edits that are in the way; undo brings them back'),
    new Option('--allow-unsafe', 'install in spite of invisible text or a credential'),
  ];
}

/** For a verb that installs nothing. It accepts the other flags too, but hides them from its help. */
export function dryRunOptions(): Option[] {
  return changeOptions().map((each) => each.hideHelp(each.long !== '--dry-run'));
}

export function selectionOptions(all: string): Option[] {
  return [new Option('--all', all), kindOption()];
}

/** For a verb that installs what the catalogs have now, and so may need values or offer more. */
export function installOptions(): Option[] {
  return [
    new Option('--set <name=value>', "a parameter's value; repeatable").argParser(collectValue),
    new Option('--with-referenced', 'also activate the resources that these link to or call'),
    ...overwriteOptions(),
  ];
}

/** Not commander's own error, which would print the value. */
function collectValue(word: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value = ''] = /^([\w-]+)=(.*)$/s.exec(word) ?? [];
  if (!name) throw usageError('--set needs NAME=VALUE as one word, such as --set jiraKey=SHOP.');
  return { ...earlier, [name]: value };
}

/** For a verb that can find local edits in its way. */
export function overwriteOptions(): Option[] {
  const keepMine = new Option('--keep-mine', 'keep local edits that are in the way as user.<name>');
  return [...changeOptions(), keepMine.conflicts('force')];
}

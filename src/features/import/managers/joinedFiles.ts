import { splitPassages, statementsOf } from '../../../assistants/layout/passages';
import { problem, type Problem } from '../../../base/problem';
import { frontMatterSpan } from '../../../base/text/frontMatter';
import { formatList } from '../../../base/text/textFormat';
import { isPersonalInstructionFile } from '../finding/findInstructions';
import type { ManagerFiles } from './managerFiles';
import { managerTitles, type ManagerSetup, type OwnResource } from './managerSetup';

/*
 * A manager joins its rules into files such as `AGENTS.md`. Such a file keeps its bytes, and is
 * adopted whole: if it were left out, a clone in which git ignores it would lack those rules.
 */

export interface JoinedFiles {
  adopted: string[];
  /** Those that hold a personal rule too, and so must stay out of the catalog. */
  personal: string[];
  /** The manager's own resources, less the personal ones and those that only a joined file has. */
  separate: OwnResource[];
  notes: Problem[];
}

/** `isFirst`: nothing has been imported yet, so the joined files can still be deleted. */
export function sortJoinedFiles(
  disk: ManagerFiles,
  setup: ManagerSetup,
  isFirst: boolean,
): JoinedFiles {
  const { manager, ownResources } = setup;
  const texts = new Map(setup.generated.map((file) => [file, statementsIn(disk.text(file) ?? '')]));
  const rules = new Map(
    ownResources
      .filter(({ kind }) => kind === 'instruction')
      .map((rule) => [rule, [...statementsIn(String(rule.files[0]?.content))]]),
  );
  const isPersonal = (own: OwnResource): boolean => own.isPersonal === true;
  const shared = new Set([...rules].flatMap(([rule, said]) => (isPersonal(rule) ? [] : said)));
  const secret = [...rules.values()].flat().filter((each) => !shared.has(each));
  const personal = setup.generated.filter((file) => secret.some((it) => texts.get(file)?.has(it)));
  const adopted = setup.generated.filter((file) => !personal.includes(file));

  const holderOf = (own: OwnResource): string | undefined => {
    const said = own.copies.length === 0 ? (rules.get(own) ?? []) : [];
    return adopted.find((file) => said.length > 0 && said.every((it) => texts.get(file)?.has(it)));
  };
  const held = ownResources.filter((each) => !isPersonal(each) && holderOf(each));
  const title = managerTitles[manager];
  const notes = ownResources.filter(isPersonal).map(({ origin }) => {
    const message = `${origin} is personal, so it stays out of the catalog.`;
    return problem('info', 'left-alone', message, { file: origin });
  });
  if (held.length > 1 && isFirst) {
    const holders = formatList([...new Set(held.flatMap((each) => holderOf(each) ?? []))]);
    const message = `${title} has joined ${formatList(held.map(({ origin }) => origin))} into ${holders}, which the catalog takes whole. To get a resource for each rule, delete what ${title} has joined before you import.`;
    notes.push(problem('info', 'manager-joined', message));
  }
  const mixed = personal.filter((file) => !isPersonalInstructionFile(file));
  if (mixed.length > 0) {
    const message = `${title} has put a personal rule beside the team's in ${formatList(mixed)}, which therefore ${mixed.length > 1 ? 'stay' : 'stays'} out of the catalog. An assistant that has a rule only from there will not get it in another clone, or its updates. To avoid that, delete ${mixed.length > 1 ? 'those files' : 'that file'} before you import.`;
    notes.push(problem('warning', 'manager-joined', message, { file: mixed[0] }));
  }
  const separate = ownResources.filter((each) => !isPersonal(each) && !held.includes(each));
  return { adopted, personal, separate, notes };
}

function statementsIn(markdown: string): Set<string> {
  return statementsOf(splitPassages(markdown.slice(frontMatterSpan(markdown)?.bodyStart)));
}

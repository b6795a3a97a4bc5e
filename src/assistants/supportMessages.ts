import { addToGroup } from '../base/collections';
import { problem, type Problem, type Severity } from '../base/problem';
import type { ProblemCode } from '../base/problemCodes';
import { formatList, pluralize } from '../base/text/textFormat';
import { defaultAssistants, isSameSet } from './assistantNames';
import { locationAt } from './assistantPaths';
import { assistantNamed, formatAssistantTitles } from './assistantRegistry';
import { hookFamilyOf } from './dialects/hookVendor';
import { otherVersionNote } from './layout/pinnedCopies';
import type { AssistantSupport } from './renderTypes';

/* The words in which every host says how the assistants get a resource. */

interface Supported {
  id: string;
  support: AssistantSupport[];
}

const statusWords = {
  loaded: 'loaded',
  partial: 'loaded with limitations',
  unsupported: 'not supported',
};

/** The gravest first. */
export const supportCodes: ProblemCode[] = [
  'set-variable',
  'not-supported',
  'widened',
  'loaded-twice',
  'conversion-loss',
];

/** One line for each assistant. */
export function supportLines(support: AssistantSupport[]): string[] {
  return support.map(({ assistant, status, reasons, twice, variables }) =>
    [
      `${assistantNamed(assistant).title}: ${statusWords[status]}${reasons.length > 0 ? ` (${reasons.join('; ')})` : ''}`,
      ...(twice ? [`Loaded twice, ${twice}`] : []),
      ...(variables.length > 0 ? [`Set ${variables.join(', ')} in its environment`] : []),
    ].join('. '),
  );
}

/** For a plan. Empty where the one default assistant loads everything whole. */
export function supportSummary(resources: Supported[]): string[] {
  const supported = resources.filter(({ support }) => support.length > 0);
  const all = supported.flatMap(({ support }) => support);
  const names = [...new Set(all.map(({ assistant }) => assistant))];
  const problems = supportProblems(supported);
  if (isSameSet(names, defaultAssistants) && problems.length === 0) return [];
  if (supported.length === 1) return supportLines(all);
  const counts = names.map((name) => {
    const own = all.filter(({ assistant }) => assistant === name);
    const numbers = Object.entries(statusWords).flatMap(([status, words]) => {
      const { length } = own.filter((each) => each.status === status);
      return length > 0 ? pluralize(length, words, words) : [];
    });
    return `${assistantNamed(name).title}: ${numbers.join(', ')}`;
  });
  return [...counts, ...supportProblems(supported, Infinity).map(({ message }) => message)];
}

interface SupportNotice {
  severity: Severity;
  code: ProblemCode;
  /** Given the resources' ids and the assistants' titles. */
  sentence: (ids: string, titles: string) => string;
}

/** All that a user must hear of. Assistants and resources with the same notice share one problem. */
export function supportProblems(resources: Supported[], mostNames = 3): Problem[] {
  const groups = new Map<string, { notice: SupportNotice; titles: string; ids: string[] }>();
  for (const { id, support } of resources) {
    const concerned = new Map<string, { notice: SupportNotice; names: string[] }>();
    for (const each of support) {
      for (const notice of noticesOf(each)) {
        const key = notice.sentence('', '');
        concerned.set(key, {
          notice,
          names: [...(concerned.get(key)?.names ?? []), each.assistant],
        });
      }
    }
    for (const { notice, names } of concerned.values()) {
      const titles = formatAssistantTitles(names);
      const key = notice.sentence('', titles);
      const group = groups.get(key) ?? { notice, titles, ids: [] };
      group.ids.push(id);
      groups.set(key, group);
    }
  }
  return [...groups.values()]
    .map(({ notice: { severity, code, sentence }, titles, ids }) =>
      problem(severity, code, sentence(formatList(ids, mostNames), titles)),
    )
    .concat(doubledHookProblems(resources))
    .sort((left, right) => supportCodes.indexOf(left.code) - supportCodes.indexOf(right.code));
}

/** A plugin may have one hook file for each assistant, and some assistants run Claude Code's too. */
function doubledHookProblems(resources: Supported[]): Problem[] {
  const families = new Map<string, Supported[]>();
  for (const each of resources) {
    const files = each.support.flatMap(({ files }) => files);
    if (files.length > 0 && files.every((file) => locationAt(file, 'hook')))
      addToGroup(families, hookFamilyOf(each.id), each);
  }
  return [...families.values()].flatMap((family) => {
    const loaded = new Map<string, string[]>();
    for (const { id, support } of family)
      for (const { assistant, files, reasons } of support)
        if (files.length > 0 && !reasons.includes(otherVersionNote))
          addToGroup(loaded, assistant, id);
    return [...loaded].flatMap(([assistant, ids]) => {
      const message = `${assistantNamed(assistant).title} will run each of ${formatList(ids)}, which seem to be one hook written for several assistants. Keep only one of them active, unless it is safe to run twice.`;
      return ids.length > 1 ? problem('warning', 'loaded-twice', message) : [];
    });
  });
}

function noticesOf({
  status,
  reasons,
  widened,
  twice,
  variables,
}: AssistantSupport): SupportNotice[] {
  const notices: SupportNotice[] = [];
  const tell = (severity: Severity, code: ProblemCode, sentence: SupportNotice['sentence']): void =>
    void notices.push({ severity, code, sentence });
  for (const reason of reasons) {
    if (status === 'unsupported')
      tell(
        'warning',
        'not-supported',
        (ids, titles) => `${titles} will not load ${ids}: ${reason}.`,
      );
    else if (widened.includes(reason))
      tell(
        'warning',
        'widened',
        (ids, titles) => `${titles} will load ${ids} with fewer restrictions: ${reason}.`,
      );
    else
      tell(
        'info',
        'conversion-loss',
        (ids, titles) => `${titles} will load ${ids} with limitations: ${reason}.`,
      );
  }
  if (twice)
    tell('info', 'loaded-twice', (ids, titles) => `${titles} will load ${ids} twice: ${twice}.`);
  if (variables.length > 0)
    tell(
      'warning',
      'set-variable',
      (ids, titles) => `For ${ids}, set ${variables.join(', ')} in the environment of ${titles}.`,
    );
  return notices;
}

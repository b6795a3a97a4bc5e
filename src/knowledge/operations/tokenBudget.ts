import { estimateTokens } from '../../base/text/estimateTokens';
import type { Artifact } from '../artifact';

export interface BundleSection {
  id: string;
  role: 'rule' | 'target' | 'link' | 'log';
  heading: string;
  summary: string;
  /** Absent where the summary is all that was asked for. */
  full?: string;
  artifact?: Artifact;
}

type Form = 'full' | 'summary' | 'cut';
type Choice = { form: Form; block: string };

export interface FittedBundle {
  /** Markdown. The same files always give the same text. */
  text: string;
  tokens: number;
  included: { id: string; role: BundleSection['role']; form: Form }[];
  omitted: { id: string; role: BundleSection['role'] }[];
}

/** The budget is spent in this order. What does not fit is passed over for what still does. */
const budgetOrder: [BundleSection['role'], 'summary' | 'full'][] = [
  ['target', 'summary'],
  ['rule', 'summary'],
  ['target', 'full'],
  ['rule', 'full'],
  ['link', 'summary'],
  ['log', 'summary'],
  ['log', 'full'],
  ['link', 'full'],
];

const bytesPerToken = 4;
const gap = '\n\n';

/** The sections in order, within the budget, and a last line on what was cut or left out. */
export function fitToBudget(
  sections: BundleSection[],
  budget: number,
  contains: (outer: Artifact, inner: Artifact) => boolean,
): FittedBundle {
  for (let room = budget * bytesPerToken; ;) {
    const chosen = choose(sections, room);
    const whole = sections.flatMap(
      (each) => (chosen.get(each)?.form === 'full' && each.artifact) || [],
    );
    const isWithinAnother = ({ artifact, role }: BundleSection): boolean =>
      role !== 'target' && !!artifact && whole.some((outer) => contains(outer, artifact));
    const result: Pick<FittedBundle, 'included' | 'omitted'> = { included: [], omitted: [] };
    const blocks: string[] = [];
    const shortened: string[] = [];
    for (const section of sections) {
      const { id, role, full } = section;
      const choice = chosen.get(section);
      if (isWithinAnother(section)) {
        result.included.push({ id, role, form: 'full' });
      } else if (choice) {
        result.included.push({ id, role, form: choice.form });
        blocks.push(choice.block);
        if (full !== undefined && choice.form !== 'full') shortened.push(id);
      } else {
        result.omitted.push({ id, role });
      }
    }
    const omitted = result.omitted.map(({ id }) => id);
    const note = noteOn(shortened, omitted, budget);
    const text = [...blocks, note].filter(Boolean).join(gap);
    const tokens = estimateTokens(text);
    if (tokens <= budget || room <= 0) return { ...result, text, tokens };
    room -= (tokens - budget) * bytesPerToken;
  }
}

function choose(sections: BundleSection[], room: number): Map<BundleSection, Choice> {
  const chosen = new Map<BundleSection, Choice>();
  const sizeOf = (block?: string): number => (block ? Buffer.byteLength(block) + gap.length : 0);
  let left = room;
  for (const [role, wanted] of budgetOrder) {
    for (const section of sections.filter((each) => each.role === role)) {
      const body = section[wanted];
      if (body === undefined) continue;
      const available = left + sizeOf(chosen.get(section)?.block);
      const isAll = wanted === 'full' || body === section.full;
      const whole = [section.heading, body].filter(Boolean).join(gap);
      let choice: Choice = { form: isAll ? 'full' : 'summary', block: whole };
      if (sizeOf(choice.block) > available) {
        const block = role === 'target' ? firstLines(choice.block, available - gap.length) : '';
        if (sizeOf(block) <= sizeOf(chosen.get(section)?.block)) continue;
        choice = { form: 'cut', block };
      }
      chosen.set(section, choice);
      left = available - sizeOf(choice.block);
    }
  }
  return chosen;
}

function firstLines(text: string, bytes: number): string {
  const start = Buffer.from(text).subarray(0, Math.max(bytes, 0)).toString();
  return start.slice(0, Math.max(start.lastIndexOf('\n'), 0)).trimEnd();
}

/** The note takes at most a third of the budget, and counts the ids that it has no room for. */
function noteOn(shortened: string[], omitted: string[], budget: number): string {
  const sentence = (lead: string, ids: string[], most: number): string => {
    if (ids.length === 0) return '';
    const rest =
      most === 0 ? String(ids.length) : ids.length > most ? ` and ${ids.length - most} more` : '';
    return `${lead}: ${ids.slice(0, most).join(', ')}${rest}.`;
  };
  for (let most = 100; ; most--) {
    const sentences = [
      sentence('Left out to fit the budget', omitted, most),
      sentence('Shortened', shortened, most),
    ];
    const note = sentences.filter(Boolean).join(' ');
    if (most === 0 || estimateTokens(note) <= budget / 3) return note;
  }
}

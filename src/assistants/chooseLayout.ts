import { posix } from 'node:path';
import { internIfEmpty } from '../base/jsonValues';
import type { LocationSupport } from './assistant';
import type { AssistantName } from './assistantNames';
import { assistants } from './assistantRegistry';
import { editorTasks } from './locations/entryLocations';
import { mergeLosses } from './locations/locationHelpers';
import type { RenderInput } from './renderInput';
import type { Variant, InstallLayout, AssistantSupport } from './renderTypes';

/** A place that an assistant reads, with what the resource would be there. */
type Option = LocationSupport & { form: Variant; rank: number };

interface Reader {
  name: AssistantName;
  options: Option[];
  refusal: string;
}

/** Chooses the places with which every assistant gets the resource, and says how each does. */
export function chooseLayout(subject: RenderInput): InstallLayout {
  const { kind } = subject.resource;
  const { residentAt } = subject.placing;
  const isResident = ({ targets: [main] }: Variant): boolean =>
    main !== undefined &&
    residentAt !== undefined &&
    // Any Markdown file of an agents folder is loaded, whatever its ending.
    (kind === 'agent'
      ? posix.dirname(main.file) === posix.dirname(residentAt)
      : main.file === residentAt);
  const toWrite = (forms: Variant[]): Variant[] => forms.filter((form) => !isResident(form));
  // Tasks are the editor's, whichever assistants work in it.
  if (kind === 'task') return { forms: toWrite([subject.variantAt(editorTasks)]), support: [] };

  const readers = subject.placing.assistants.map((name) =>
    readerOf(name, assistants[name].reads[kind](subject), subject),
  );
  const [only] = readers;
  const [option] = only?.options ?? [];
  // The usual case leaves nothing to choose.
  if (only && option && subject.isAlone && only.options.length === 1 && !option.condition)
    return { forms: [option.form], support: [supportOf(only, [option.form])] };

  const options = readers.flatMap((reader) => reader.options);
  const formsOf = (some: Option[]): Variant[] => [...new Set(some.map(({ form }) => form))];
  const given = formsOf(options).filter(isResident);
  const free = toWrite(formsOf(options.filter(({ isForeign }) => !isForeign)));

  let best = { forms: given, cost: costOf(given, readers) };
  for (let members = 1; members < 2 ** free.length; members++) {
    const forms = [...given, ...free.filter((_form, index) => members & (2 ** index))];
    const cost = costOf(forms, readers);
    const difference = cost.map((each, index) => each - (best.cost[index] ?? 0)).find(Boolean) ?? 0;
    if (difference < 0) best = { forms, cost };
  }
  return {
    forms: toWrite(best.forms),
    support: readers.map((reader) => supportOf(reader, best.forms)),
  };
}

function readerOf(
  name: AssistantName,
  readings: LocationSupport[] | string,
  subject: RenderInput,
): Reader {
  if (typeof readings === 'string') return { name, options: [], refusal: readings };
  const all = readings
    .filter(({ isForeign }) => !(isForeign && subject.isAlone))
    .map((reading, rank): Option => {
      const { place, isForeign, isStandIn, byName, condition } = reading;
      const form = subject.variantAt(place);
      const { lost, widened, refusal } = mergeLosses(form, reading);
      return { place, isForeign, isStandIn, byName, condition, lost, widened, refusal, form, rank };
    });
  const refusal = all.find((each) => each.refusal)?.refusal ?? '';
  return { name, options: all.filter((each) => !each.refusal), refusal };
}

/** What to avoid, the gravest first. */
function costOf(forms: Variant[], readers: Reader[]): number[] {
  const loads = readers.map((reader) => loadedBy(reader, forms));
  const count = (test: (options: Option[]) => boolean): number => loads.filter(test).length;
  return [
    count((options) => options.every(({ condition }) => condition)),
    count((options) => options.some(({ widened, isStandIn }) => widened?.length || isStandIn)),
    loads.reduce((sum, { length }) => sum + Math.max(0, length - 1), 0),
    forms.length,
    loads.flat().reduce((sum, { rank }) => sum + rank, 0),
  ];
}

function loadedBy({ options }: Reader, forms: Variant[]): Option[] {
  const present = options.filter(({ form }) => forms.includes(form));
  const first = present.find(({ byName }) => byName);
  return present.filter((each) => !each.byName || each === first);
}

function supportOf(reader: Reader, forms: Variant[]): AssistantSupport {
  const { name: assistant, refusal } = reader;
  const loaded = loadedBy(reader, forms);
  const certain = loaded.filter(({ condition }) => !condition);
  if (certain.length === 0)
    return {
      assistant,
      status: 'unsupported',
      files: [],
      reasons: [refusal],
      widened: [],
      variables: [],
    };

  const fileOf = ({ form }: Option): string => form.targets[0]?.file ?? '';
  const widened = distinct(loaded.map((each) => each.widened));
  const reasons = distinct([widened, ...certain.map((each) => each.lost)]);
  const condition = certain.length === 1 && loaded.find((each) => each.condition)?.condition;
  const places = (): string[] => loaded.map((each) => fileOf(each).split('/', 2).join('/'));
  return {
    assistant,
    status: reasons.length > 0 ? 'partial' : 'loaded',
    files: certain.map(fileOf),
    reasons,
    widened,
    twice:
      loaded.length > 1
        ? `from ${new Intl.ListFormat('en-GB').format(places())}${condition ? `, ${condition}` : ''}`
        : undefined,
    variables: distinct(certain.map(({ form }) => form.variables)),
  };
}

function distinct(lists: (string[] | undefined)[]): string[] {
  const isEmpty = lists.every((each) => !each?.length);
  return internIfEmpty(isEmpty ? [] : [...new Set(lists.flatMap((each) => each ?? []))]);
}

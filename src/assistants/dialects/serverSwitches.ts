import { asTextList, isRecord, type JsonObject } from '../../base/jsonValues';

/** What switches a server or some of its tools off, in every spelling that catalogs use. */
const spellings = {
  off: ['enabled', 'disabled'],
  allowed: ['tools', 'includeTools', 'include_tools', 'enabled_tools', 'enabledTools'],
  denied: ['excludeTools', 'exclude_tools', 'disabled_tools', 'disabledTools'],
};

type Switch = keyof typeof spellings;

const switches = Object.keys(spellings) as Switch[];

/** The key by which a program knows each switch that it has. */
export type SwitchKeys = Partial<Record<Switch, string>>;

export function isSwitchKey(key: string, server: JsonObject): boolean {
  // To Codex, a table of `tools` says which of them need approval.
  return switches.some((each) => spellings[each].includes(key)) && !isRecord(server[key]);
}

/** The server's switches under a program's keys, and how it does more for want of the others. */
export function translateSwitches(
  server: JsonObject,
  known: SwitchKeys,
): { value: JsonObject; widened: string[] } {
  const offKeys = keysOf('off', server).filter((key) => isOff(key, server[key]));
  const allowingKeys = keysOf('allowed', server).filter(
    (key) => !asTextList(server[key]).includes('*'),
  );
  const denyingKeys = keysOf('denied', server).filter((key) => asTextList(server[key]).length > 0);
  const denied = [...new Set(denyingKeys.flatMap((key) => asTextList(server[key])))];
  const [first, ...others] = allowingKeys.map((key) => asTextList(server[key]));
  const allowed = first?.filter(
    (tool) =>
      others.every((list) => list.includes(tool)) &&
      // Without a key for it, a denial can still be taken out of the list.
      (known.denied !== undefined || !denied.includes(tool)),
  );

  const value: JsonObject = {};
  if (known.off && offKeys.length > 0) value[known.off] = known.off === 'disabled';
  if (known.allowed && allowed) value[known.allowed] = allowed;
  if (known.denied && denied.length > 0) value[known.denied] = denied;
  const unkept = [
    ...(known.allowed ? [] : allowingKeys),
    ...((known.denied ?? (known.allowed && allowed)) ? [] : denyingKeys),
  ];
  const widened = [
    ...(known.off ? [] : offKeys).map(
      (key) => `it runs although its "${key}" setting turns it off`,
    ),
    ...unkept.map((key) => `these settings are not enforced: ${key}`),
  ];
  return { value, widened };
}

/** A copy's server, with each switch spelt as in `original` if that has it. */
export function restoreSwitchKeys(original: JsonObject, server: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(server).map(([key, value]) => {
      const own = switches.find((each) => keysOf(each, server).includes(key));
      const [spelt = key] = own ? keysOf(own, original) : [];
      return [spelt, own === 'off' && spelt !== key ? !value : value];
    }),
  );
}

function keysOf(wanted: Switch, server: JsonObject): string[] {
  return spellings[wanted].filter(
    (key) => (server[key] ?? undefined) !== undefined && isSwitchKey(key, server),
  );
}

function isOff(key: string, value: unknown): boolean {
  return String(value) === String(key === 'disabled');
}

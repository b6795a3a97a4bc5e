import { asCatalogServer } from '../../assistants/convertedOriginals';
import { transportOf } from '../../assistants/dialects/servers';
import { asInstalledIn } from '../../assistants/places/servers';
import { isRecord, sortedJson, type JsonObject } from '../../values';
import { hashEntry } from '../entries';

/**
 * The entry of this hash, if it is what we would write in `file` for the user's `server`. People
 * leave out a `type` that we write, and add keys that we do not.
 */
export function sameServer(file: string, server: unknown, hash: string): JsonObject | undefined {
  if (!isRecord(server)) return undefined;
  const without = (value: JsonObject, goes: (key: string) => boolean): JsonObject =>
    Object.fromEntries(Object.entries(value).filter(([key]) => !goes(key)));
  const steps: ((value: JsonObject) => JsonObject)[] = [
    (value) => asInstalledIn(file, asCatalogServer(value)),
    (value) => ({ ...value, type: transportOf(value) }),
    (value) =>
      without(
        value,
        (key) =>
          key === 'type' && transportOf(value) === transportOf({ ...value, type: undefined }),
      ),
    (value) =>
      without(
        value,
        (key) => /^(args|env|headers)$/.test(key) && ['[]', '{}'].includes(sortedJson(value[key])),
      ),
  ];
  return steps
    .reduce((spellings, step) => [...spellings, ...spellings.map(step)], [server])
    .find((each) => hashEntry(each) === hash);
}

import { asList, isRecord, type JsonObject } from '../../base/jsonValues';
import type { ConfigEntry } from '../../catalog/formats/entryFormat';
import { replaceSecrets } from '../../lint/safety/secretValues';

/* A server's copy can hold a secret where the catalog has a variable, as after an import. */

const anyVariable = '${}';

/** The copy without those secrets, so that they do not count as edits to send. */
export function withVariablesBack<Copy extends { entries: ConfigEntry[] }>(
  copy: Copy,
  installed: ConfigEntry[],
): Copy {
  const entries = copy.entries.map((entry) => {
    const written = installed.find(
      ({ section, name }) => section === entry.section && name === entry.name,
    );
    if (entry.section !== 'servers' || !written) return entry;
    return { ...entry, value: withVariablesOf(written.value, entry.value) as JsonObject };
  });
  return { ...copy, entries };
}

/**
 * The baseline and the catalog's version, with the secrets that the copy has among its arguments.
 * A list merges as one value, so each new version would otherwise conflict with them.
 */
export function withSecretsOf(ours: unknown, base: unknown, theirs: unknown): [unknown, unknown] {
  if (!isRecord(ours) || !isRecord(base) || !isRecord(theirs)) return [base, theirs];
  const own = asList(ours.args);
  const variables = asList(withVariablesOf(base.args, own));
  const secrets = new Map(variables.map((word, index) => [word, own[index]]));
  const filled = (server: JsonObject): JsonObject => ({
    ...server,
    args: asList(server.args).map((word) => secrets.get(word) ?? word),
  });
  const replaced = variables.filter((word, index) => word !== own[index]);
  // If the catalog drops the variable, the user decides what becomes of the secret.
  const isKept = replaced.length > 0 && replaced.every((it) => asList(theirs.args).includes(it));
  return isKept ? [filled(base), filled(theirs)] : [base, theirs];
}

function withVariablesOf(written: unknown, value: unknown): unknown {
  return restore(
    value,
    replaceSecrets(value, () => anyVariable),
    written,
  );
}

/** `masked` is `value` with `anyVariable` for each secret. */
function restore(value: unknown, masked: unknown, written: unknown): unknown {
  if (Array.isArray(value) && Array.isArray(masked) && Array.isArray(written)) {
    // An added or removed word moves the others, so they are matched in their order.
    const rest = [...(written as unknown[])];
    return value.map((each: unknown, index) => {
      const at = each === masked[index] ? -1 : rest.findIndex((it) => fits(it, masked[index]));
      return at < 0 ? each : rest.splice(0, at + 1).at(-1);
    });
  }
  if (isRecord(value) && isRecord(masked) && isRecord(written))
    return Object.fromEntries(
      Object.entries(value).map(([key, each]) => [key, restore(each, masked[key], written[key])]),
    );
  return value !== masked && fits(written, masked) ? written : value;
}

function fits(written: unknown, masked: unknown): boolean {
  const [left, right] = [written, masked].map(
    (each) => typeof each === 'string' && each.replace(/\$\{[^}]*\}/g, anyVariable),
  );
  return left !== false && left === right;
}

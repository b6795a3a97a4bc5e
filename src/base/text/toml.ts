import { parse, stringify, TomlError } from 'smol-toml';
import type { JsonObject } from '../jsonValues';
import { limits } from '../limits';
import { ContextShareError } from '../problem';

/** Parses TOML into JSON values: dates and very large numbers become strings. */
export function parseToml(text: string, file: string): JsonObject {
  try {
    const values = parse(text, { maxDepth: limits.jsonDepth, integersAsBigInt: 'asNeeded' });
    return JSON.parse(
      JSON.stringify(values, (_key, value: unknown) =>
        typeof value === 'bigint' ? String(value) : value,
      ),
    ) as JsonObject;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const { line, column } = error;
    // The rest of the library's message quotes the line, which may hold a secret.
    const cause = error.message.replace(/^Invalid TOML document: |\n[^]*/g, '');
    const message = `${file} is not valid TOML at line ${line}, column ${column} (${cause}). Correct it and try again.`;
    throw new ContextShareError('invalid-toml', message, { file, line, column });
  }
}

export function writeToml(values: JsonObject): string {
  return stringify(values).trim();
}

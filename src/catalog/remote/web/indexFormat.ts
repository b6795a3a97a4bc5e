import * as z from 'zod/mini';
import { parseJson } from '../../../base/json/parseJson';
import { isRecord } from '../../../base/jsonValues';
import { limits } from '../../../base/limits';
import { isGitFolder } from '../../../base/paths';
import { ContextShareError, problemOf } from '../../../base/problem';
import type { ProblemCode } from '../../../base/problemCodes';
import { decodeText, decodeToLf } from '../../../base/text/encoding';
import { truncate } from '../../../base/text/textFormat';
import { redactSource } from '../../sources/remoteAddress';
import { indexMetadataSchema } from '../remoteManifest';

export const indexFile = 'index.json';
export const indexVersion = 1;

const indexedFilesSchema = z.array(
  z.object({
    path: z.string(),
    hash: z.string().check(z.regex(/^sha256:[\da-f]{64}$/)),
    executable: z.optional(z.boolean()),
  }),
);

export const indexedResourceSchema = z.extend(indexMetadataSchema, {
  /** The main file first. Paths start at the index's folder. */
  files: indexedFilesSchema.check(z.minLength(1)),
  /** What it links to, calls or runs elsewhere in the catalog. */
  support: z.optional(indexedFilesSchema),
  kind: z.catch(z.optional(z.string()), undefined),
  /** The path of the resource that it is a variant of. */
  variantOf: z.optional(z.string()),
});

export const indexedHatSchema = z.object({ path: z.string(), text: z.string() });

const ownIndexSchema = z.object({
  indexVersion: z.literal(indexVersion),
  folderName: z.optional(z.string()),
  resources: z.array(z.unknown()),
  hats: z.optional(z.array(z.unknown())),
  leftOut: z.optional(z.array(z.unknown())),
  unreadable: z.optional(z.array(z.string())),
});

/** Entries are checked one by one, so that a bad one costs only itself. */
export type CatalogIndex = z.infer<typeof ownIndexSchema>;

/** Our index format, or the entries of one of three plain lists. Undefined for any other JSON. */
export function readIndex(content: Buffer, file: string): CatalogIndex | unknown[] | undefined {
  const value = parseJson(decodeText(content, file).text, file);
  if (Array.isArray(value)) return value as unknown[];
  if (!isRecord(value)) return undefined;
  if (typeof value.indexVersion === 'number' && value.indexVersion > indexVersion) {
    const message = `${file} has format version ${value.indexVersion}, and this ContextShare reads version ${indexVersion}. Update ContextShare.`;
    throw new ContextShareError('index-too-new', message, { file });
  }
  if ('indexVersion' in value) {
    // Other generators write null for what they do not have.
    const withoutNulls = JSON.stringify(value, (_key, each: unknown) => each ?? undefined);
    return validateIndexValue(ownIndexSchema, JSON.parse(withoutNulls), file, 'invalid-index');
  }
  return [value[indexFile], value.resources].find((each): each is unknown[] => Array.isArray(each));
}

/** Whether a new index may take this file's place. Ours may be damaged, as by a merge in git. */
export function isIndex(content: Buffer, file: string): boolean {
  try {
    return readIndex(content, file) !== undefined;
  } catch (error) {
    if (problemOf(error).code === 'index-too-new') throw error;
    return (decodeToLf(content) ?? content).includes('"indexVersion"');
  }
}

/** `where` names the index, or the entry of it, that the value is. */
export function validateIndexValue<Value>(
  schema: z.ZodMiniType<Value>,
  value: unknown,
  where: string,
  code: ProblemCode = 'index-entry-refused',
): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const key = result.error.issues[0]?.path.join('.');
  const complaint = key ? `has a missing or wrong value at "${key}"` : 'is not an object';
  const message = `${where} ${complaint}, so it was not used. Ask the catalog's owner to run "contextshare index" again.`;
  throw new ContextShareError(code, message);
}

/** An entry as a path below its index. One that could lead anywhere else is refused. */
export function parseIndexPath(entry: unknown, where: string): string {
  const refuse = (complaint: string): ContextShareError => {
    const named =
      typeof entry === 'string' ? ` names "${truncate(redactSource(entry), 200)}", which` : '';
    const message = `${where}${named} ${complaint}, and was left out. List each file by its path relative to the index.`;
    return new ContextShareError('index-entry-refused', message);
  };
  if (typeof entry !== 'string' || /[\p{Cc}\p{Cs}]/u.test(entry)) throw refuse('is not a path');
  const segments = entry.split(/[\\/]/).filter((each) => each && each !== '.');
  if (/^[\\/]/.test(entry) || /^[a-z][a-z\d+.-]*:/i.test(segments[0] ?? ''))
    throw refuse('is absolute');
  if (segments.length === 0) throw refuse('is not a path');
  // Some servers decode an address twice.
  if (/(^|[\\/]|%2f|%5c)(\.|%2e){2}($|[\\/]|%2f|%5c)/i.test(entry))
    throw refuse('points outside the catalog');
  if (segments.some(isGitFolder)) throw refuse('is inside .git');
  if (segments.length > limits.catalogDepth + 1)
    throw refuse(`is nested deeper than the limit of ${limits.catalogDepth} folders`);
  return segments.join('/');
}

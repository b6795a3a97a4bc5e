import * as z from 'zod/v4';
import { ContextShareError } from '../../api/problems';
import { formatList, formatNumber, truncate } from '../../api/text';

/** An id, a path, a title or a few words. */
export function lineSchema(maxLength = 500): z.ZodString {
  const isLine = (text: string): boolean => !/[\p{Cc}\u2028\u2029]/u.test(text);
  return z.string().trim().min(1).max(maxLength).refine(isLine, 'must be one line');
}

export function textSchema(): z.ZodString {
  return z.string().trim().min(1).max(20_000);
}

/** Throws one error that names every fault, so that a model needs only one more try. */
export function parseArguments<Schema extends z.ZodObject>(
  owner: string,
  schema: Schema,
  given: unknown,
): z.output<Schema> {
  const parsed = schema.safeParse(given ?? {}, { reportInput: true });
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map((issue) => {
    if (issue.code !== 'unrecognized_keys')
      return `"${issue.path.join('.')}" ${describeIssue(issue)}`;
    const unknown = formatList(issue.keys.map((key) => `"${truncate(key, 40)}"`));
    return `it takes no ${unknown}, only ${Object.keys(schema.shape).join(', ')}`;
  });
  const message = `Wrong arguments for ${owner}: ${faults.slice(0, 10).join('; ')}. Correct them and try again.`;
  throw new ContextShareError('usage', message);
}

const typeNames = new Map([
  ['string', 'text'],
  ['int', 'a whole number'],
  ['number', 'a number'],
  ['boolean', 'true or false'],
  ['array', 'a list'],
]);

function describeIssue(issue: z.core.$ZodIssue): string {
  if (issue.code === 'invalid_value')
    return `must be one of ${issue.values.map(String).join(', ')}`;
  if (issue.input === undefined) return 'is missing';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${typeNames.get(issue.expected) ?? issue.expected}`;
    case 'too_small':
      return issue.origin === 'string' ? 'is empty' : `must be ${issue.minimum} or more`;
    case 'too_big': {
      const max = formatNumber(Number(issue.maximum));
      if (issue.origin === 'string') return `may have at most ${max} characters`;
      return issue.origin === 'array'
        ? `may have at most ${max} entries`
        : `must be ${max} or less`;
    }
    default:
      return issue.message;
  }
}

import { isMap, Lexer, parseDocument, Parser, type YAMLMap } from 'yaml';
import { isRecord, type JsonObject } from '../jsonValues';
import { limits } from '../limits';
import { ContextShareError } from '../problem';
import { positionAt } from './lines';
import { parseSimpleYaml } from './simpleYaml';
import { expandedYamlSize } from './yamlAliases';

type ParsedYaml =
  | { values: Record<string, unknown>; flow?: YAMLMap.Parsed }
  | { cause: string; offset: number; isBomb?: true };

/** Parses a whole file, such as another program's lock. */
export function parseYamlFile(text: string, file: string): JsonObject {
  const parsed = parseYaml(text.replace(/\r(?!\n)/g, '\n'), limits.fileBytes);
  if ('values' in parsed) return parsed.values;
  const { line, column } = positionAt(text, parsed.offset);
  // The library may go on to quote the text, which may hold a secret.
  const cause = parsed.cause.replace(/:(?! value).*/s, '');
  const message = `${file} is not valid YAML at line ${line}, column ${column} (${cause}). Correct it and try again.`;
  throw new ContextShareError('invalid-yaml', message, { file, line, column });
}

/** `mostBytes` limits its size with the aliases written out. */
export function parseYaml(
  source: string,
  mostBytes: number = limits.expandedFrontMatterBytes,
): ParsedYaml {
  const simple = parseSimpleYaml(source);
  if (simple) return { values: simple };
  const offset = tooDeepAt(source);
  if (offset !== undefined) {
    return { cause: `nested deeper than the limit of ${limits.jsonDepth} levels`, offset };
  }
  // Each stray sign becomes an Error, and the stacks of 60,000 would take seconds.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    const document = parseDocument(source, { prettyErrors: false, logLevel: 'error' });
    if (expandedYamlSize(document.contents) > mostBytes)
      return { cause: 'its aliases expand too far', offset: 0, isBomb: true };
    const [error] = document.errors;
    if (error) return { cause: error.message, offset: error.pos[0] };
    const values: unknown = document.toJS({ maxAliasCount: 100 }) ?? {};
    // An alias inside its own anchor makes a cycle, which nothing later could walk.
    if (source.includes('&')) JSON.stringify(values);
    const { contents } = document;
    const flow = isMap(contents) && contents.flow ? contents : undefined;
    return isRecord(values)
      ? { values, flow }
      : { cause: 'expected "key: value" lines', offset: 0 };
  } catch (error) {
    // Unresolved, circular and exploding aliases are thrown instead of being listed.
    const cause = error instanceof Error ? error.message : String(error);
    return { cause: cause.replace(/\n[^]*/, ''), offset: 0 };
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Building values is recursive, and an overflow inside it can end the process, uncatchably. */
function tooDeepAt(source: string): number | undefined {
  // Each level needs one of these characters, so nearly all front matter is spared the extra pass.
  if ((source.match(/[[{?:-]/g)?.length ?? 0) <= limits.jsonDepth) return undefined;
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(source)) {
    Array.from(parser.next(lexeme));
    // The stack also holds the document and the value being read.
    if (parser.stack.length > limits.jsonDepth + 2) return parser.offset;
  }
  return undefined;
}

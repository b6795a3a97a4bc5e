import {
  assistantNames,
  parseAssistants,
  type AssistantName,
} from '../../assistants/assistantNames';
import { problem, type Problem } from '../../base/problem';
import { mostQueryWords, searchedWords } from '../../base/search/textIndex';
import { wordsOf } from '../../base/search/words';
import { didYouMean } from '../../base/similarNames';
import { truncate } from '../../base/text/textFormat';
import { kinds, parseKind, type Kind } from '../../catalog/kinds';
import { states, type State } from '../../engine/status/resource';

/** A resource has to have one of the values of each list that is not empty. */
interface QueryFilters {
  kind: Kind[];
  /** Names or labels, as they were typed. Only a snapshot can tell whether they exist. */
  catalog: string[];
  state: State[];
  assistant: AssistantName[];
}

export interface ParsedQuery {
  /** What is left without the filters. */
  text: string;
  filters: QueryFilters;
  problems: Problem[];
}

const filterNames = ['kind', 'catalog', 'state', 'assistant'] as const;
const filterPattern = /(?<!\S)(@?)([a-z]+):(?:"([^"]*)"?|(\S*))/gi;
const longestQuery = 1_000;

/**
 * Takes filters such as `@kind:skill` or `catalog:"My team"` out of a query. Without the sign, one
 * with an unknown value is ordinary text, as in `state:machine`.
 */
export function parseQuery(
  query: string,
  isCatalog: (name: string) => boolean = () => true,
): ParsedQuery {
  const filters: QueryFilters = { kind: [], catalog: [], state: [], assistant: [] };
  const problems: Problem[] = [];
  const take = (
    whole: string,
    sign: string,
    written: string,
    quoted?: string,
    bare = '',
  ): string => {
    const name = filterNames.find((each) => each === written.toLowerCase());
    const value = quoted ?? bare;
    // Without the sign, `state: what is it` and `http://…` are ordinary text.
    if (!sign && (!name || !value)) return whole;
    let rest = '';
    const add = <Value>(
      list: Value[],
      parsed: Value | undefined,
      valid: readonly string[],
    ): void => {
      if (parsed) list.push(parsed);
      else if (sign) problems.push(unknownValueProblem(written.toLowerCase(), value, valid));
      else rest = whole;
    };
    if (name === 'kind') add(filters.kind, parseKind(value), kinds);
    else if (name === 'state')
      add(
        filters.state,
        states.find((each) => each === value.toLowerCase()),
        states,
      );
    else if (name === 'assistant')
      add(filters.assistant, parseAssistants([value])?.[0], assistantNames);
    else if (name === 'catalog' && !sign && !isCatalog(value)) rest = whole;
    else if (name === 'catalog') filters.catalog.push(value);
    else
      problems.push(
        unknownValueProblem(
          'filter',
          `@${written}`,
          filterNames.map((each) => `@${each}`),
        ),
      );
    return rest;
  };
  const text = query
    .slice(0, longestQuery)
    .replace(filterPattern, take)
    // A filter that has only been begun.
    .replace(/(?<!\S)@(?!\S)/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  if (query.length > longestQuery || searchedWords(wordsOf(text)).length > mostQueryWords) {
    const message = `The query is too long, so only its start was searched for. Use at most ${mostQueryWords} words.`;
    problems.push(problem('warning', 'limit', message));
  }
  return { text, filters, problems };
}

export function unknownValueProblem(
  noun: string,
  value: string,
  valid: readonly string[],
): Problem {
  const fault = value
    ? `There is no ${noun} "${truncate(value, 60)}".`
    : `@${noun}: needs a value.`;
  return problem(
    'error',
    'usage',
    [fault, didYouMean(value, valid), `Use one of ${valid.join(', ')}.`].filter(Boolean).join(' '),
  );
}

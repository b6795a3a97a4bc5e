import { assistants } from './assistantRegistry';

export const assistantNames = assistants.map(({ name }) => name);

export type AssistantName = (typeof assistantNames)[number];

export const defaultAssistants: AssistantName[] = ['copilot'];

/** In one order and each once, so that equal lists are equal. Undefined if one is no assistant. */
export function parseAssistants(words: unknown[]): AssistantName[] | undefined {
  const given = words.map((word) => typeof word === 'string' && word.trim().toLowerCase());
  const known = assistantNames.filter((name) => given.includes(name));
  return known.length === new Set(given).size ? known : undefined;
}

export function isSameSet(left: readonly string[], right: readonly string[]): boolean {
  return left.length === right.length && left.every((name) => right.includes(name));
}

import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import { sortBySeverity, type Problem } from '../../api/problems';
import { escapeLine, escapeLines, pluralize, truncate } from '../../api/text';
import type { RequestOutcome } from './requestRunner';

export interface ToolOutput {
  data: Record<string, unknown>;
  /** It goes first and as it is, since prose in JSON costs more and reads worse. */
  markdown?: string;
}

const maxProblems = 25;
const maxStringLength = 1_000;

export function toToolResult(outcome: RequestOutcome<ToolOutput>): CallToolResult {
  if ('failure' in outcome) {
    const { failure, problems } = outcome;
    const json = asJson(problemsPart([failure, ...problems]));
    return { isError: true, content: blocks([escapeLine(failure.message), json]) };
  }
  const { data, markdown } = outcome.result;
  const json = asJson({ ...data, ...problemsPart(outcome.problems) });
  return { content: blocks([escapeLines(markdown ?? ''), json]) };
}

/** For an MCP resource, which has no separate field for problems. */
export function appendProblems(markdown: string, all: Problem[]): string {
  const { problems, problemsLeftOut } = problemsPart(all);
  const lines = problems.map(({ severity, file, message }) => {
    const place = file && !message.includes(file) ? `${file}: ` : '';
    return `- ${severity}: ${escapeLine(truncate(place + message, maxStringLength))}`;
  });
  if (problemsLeftOut) lines.push(`- and ${pluralize(problemsLeftOut, 'other')}`);
  const section = lines.length > 0 ? ['## Problems', lines.join('\n')] : [];
  return [escapeLines(markdown), ...section].filter(Boolean).join('\n\n');
}

/** Two files can have the same fault in the same words. */
function keyOf({ code, file, line, message }: Problem): string {
  return JSON.stringify([code, file, line, message]);
}

function problemsPart(all: Problem[]): { problems: Problem[]; problemsLeftOut?: number } {
  const problems = sortBySeverity([...new Map(all.map((each) => [keyOf(each), each])).values()]);
  const problemsLeftOut = Math.max(problems.length - maxProblems, 0) || undefined;
  return { problems: problems.slice(0, maxProblems), problemsLeftOut };
}

/** Escapes invisible characters, since a model obeys text that people cannot see. */
function asJson(value: unknown): string {
  return JSON.stringify(value, (_, each: unknown) =>
    typeof each === 'string' ? escapeLines(truncate(each, maxStringLength)) : each,
  );
}

function blocks(texts: string[]): CallToolResult['content'] {
  return texts.filter(Boolean).map((text) => ({ type: 'text', text }));
}

import type { TextSpan } from '../../base/text/lines';
import type { Finding } from '../../lint/lintFinding';

export interface CompletionSuggestion extends TextSpan {
  label: string;
  /** The text that replaces the span. */
  text: string;
  type: 'key' | 'value' | 'resource';
  detail?: string;
  about?: string;
}

export interface HoverInfo extends TextSpan {
  /** Plain text, never Markdown: it holds a catalog's words. */
  lines: string[];
  /** The local files that the span refers to. */
  targets?: { file: string; line?: number }[];
}

/** Findings, completion and hover for one open file. Each call takes the current text. */
export interface FileAssistance {
  findings: (text: string) => Finding[];
  suggestions: (text: string, offset: number) => CompletionSuggestion[];
  explanation: (text: string, offset: number) => HoverInfo | undefined;
}

export type TypingAssistance = Omit<FileAssistance, 'findings'>;

export function combineAssistance(all: TypingAssistance[]): TypingAssistance {
  return {
    suggestions: (text, offset) => all.flatMap((each) => each.suggestions(text, offset)),
    explanation: (text, offset) => all.map((each) => each.explanation(text, offset)).find(Boolean),
  };
}

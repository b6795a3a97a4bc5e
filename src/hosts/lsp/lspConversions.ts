import { pathToFileURL } from 'node:url';
import {
  CodeActionKind,
  CompletionItemKind,
  DiagnosticSeverity,
  MarkupKind,
  Range,
  type CodeAction,
  type CompletionItem,
  type Diagnostic,
  type Hover,
  type LocationLink,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import {
  escapeLine,
  severityOf,
  suppressionFix,
  type CompletionSuggestion,
  type Finding,
  type HoverInfo,
  type Problem,
  type TextSpan,
} from '../../api/index';
import { diagnosticSource } from './lspProtocol';

/* From the core's offsets to the protocol. Catalog text goes out as plain text only. */

const severities = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

const itemKinds = {
  key: CompletionItemKind.Property,
  value: CompletionItemKind.Value,
  resource: CompletionItemKind.File,
};

export function diagnosticOf(finding: Finding, document: TextDocument): Diagnostic {
  return {
    range: rangeOf(finding, document),
    severity: severities[severityOf(finding)],
    code: finding.code,
    source: diagnosticSource,
    message: escapeLine(finding.message),
  };
}

/** So that a file which could not be checked does not look clean. */
export function failureDiagnostic({ code, message }: Problem): Diagnostic {
  return {
    range: Range.create(0, 0, 0, 0),
    severity: severities.warning,
    code,
    source: diagnosticSource,
    message: escapeLine(`This file could not be checked. ${message}`),
  };
}

export function actionsFor(
  findings: Finding[],
  range: Range,
  document: TextDocument,
): CodeAction[] {
  const here = findings.filter((each) => {
    const { start, end } = rangeOf(each, document);
    return start.line <= range.end.line && range.start.line <= end.line;
  });
  const text = document.getText();
  const isJson = /\.json$/i.test(document.uri);
  const fixes = [
    ...here.flatMap((each) => (each.fixes ?? []).map((fix) => ({ fix, each, mends: true }))),
    ...here.flatMap((each) => {
      const fix = suppressionFix(each, text, isJson);
      return fix ? { fix, each, mends: false } : [];
    }),
  ];
  const distinct = new Map(fixes.map((one) => [JSON.stringify(one.fix), one]));
  return [...distinct.values()].map(({ fix, each, mends }) => ({
    title: escapeLine(fix.title),
    kind: CodeActionKind.QuickFix,
    diagnostics: [diagnosticOf(each, document)],
    isPreferred: mends && fix === each.fixes?.[0],
    edit: {
      changes: {
        [document.uri]: fix.edits.map((edit) => ({
          range: rangeOf(edit, document),
          newText: edit.text,
        })),
      },
    },
  }));
}

export function completionOf(
  suggestion: CompletionSuggestion,
  document: TextDocument,
): CompletionItem {
  const { label, text, type, detail, about } = suggestion;
  return {
    label: escapeLine(label),
    // Beside every value, where a detail shows only beside the one in focus.
    labelDetails: type === 'value' && detail ? { description: escapeLine(detail) } : undefined,
    kind: itemKinds[type],
    filterText: text,
    textEdit: { range: rangeOf(suggestion, document), newText: text },
    detail: detail && escapeLine(detail),
    documentation: about ? { kind: MarkupKind.PlainText, value: escapeLine(about) } : undefined,
  };
}

export function hoverOf(explanation: HoverInfo, document: TextDocument): Hover {
  const value = explanation.lines.map(escapeLine).join('\n');
  return { range: rangeOf(explanation, document), contents: { kind: MarkupKind.PlainText, value } };
}

export function linksOf(explanation: HoverInfo, document: TextDocument): LocationLink[] {
  return (explanation.targets ?? []).map(({ file, line = 1 }) => {
    const range = Range.create(line - 1, 0, line - 1, 0);
    return {
      originSelectionRange: rangeOf(explanation, document),
      targetUri: pathToFileURL(file).href,
      targetRange: range,
      targetSelectionRange: range,
    };
  });
}

function rangeOf({ start, end }: TextSpan, document: TextDocument): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

import { limits } from '../base/limits';
import { frontMatterSpan } from '../base/text/frontMatter';
import { lineEndOf } from '../base/text/lines';
import { finding, quoteRedacted, type Finding, type LintFix } from './lintFinding';
import { isRuleCode, lintRules } from './lintRules';

const directive =
  /^[ \t]*(?:<!--|#|\/\/|\/\*)[ \t]*contextshare-disable[ \t]+([\w,-](?:[\w, \t-]{0,2000}?[\w,-])??)[ \t]*(?:--.*|\*\/.*)?$/dgm;

/**
 * Applies a file's `contextshare-disable` comments, for its author. A safety finding stays as a
 * note, since whoever lints a catalog may be about to install from it.
 */
export function applySuppressions(findings: Finding[], text: string): Finding[] {
  if (!text.includes('contextshare-disable')) return findings;
  const silenced = new Set<string>();
  const unknown: Finding[] = [];
  for (const match of text.matchAll(directive)) {
    const [start = 0, end = 0] = match.indices?.[1] ?? [];
    for (const code of match[1]?.match(/[\w-]+/g) ?? []) {
      if (!isRuleCode(code) && unknown.length > limits.findingsOfOneRule) continue;
      silenced.add(code);
      if (isRuleCode(code)) continue;
      const message = `There is no rule ${quoteRedacted(code)}, so this silences nothing. Use the rule code shown in the finding.`;
      unknown.push(finding('unknown-rule', { start, end }, message));
    }
  }
  return [...findings, ...unknown].flatMap((each) => {
    if (!silenced.has(each.code)) return each;
    const message = `${each.message} This finding is silenced in this file, but is still shown to anyone who installs it.`;
    return lintRules[each.code].safety ? { ...each, severity: 'info', message } : [];
  });
}

/** Puts the comment in front matter if there is any, since a model would read it in the body. */
export function suppressionFix(
  { code }: Finding,
  text: string,
  isJson: boolean,
): LintFix | undefined {
  if (lintRules[code].safety) return undefined;
  const words = `contextshare-disable ${code}`;
  const lineEnd = lineEndOf(text);
  const inFrontMatter = isJson ? undefined : frontMatterSpan(text)?.start;
  const [offset, comment] = isJson
    ? [0, `// ${words}`]
    : inFrontMatter
      ? [inFrontMatter, `# ${words}`]
      : [text.length, `${lineEnd}<!-- ${words} -->`];
  const edit = { start: offset, end: offset, text: comment + lineEnd };
  return { title: `Silence ${code} in this file`, edits: [edit] };
}

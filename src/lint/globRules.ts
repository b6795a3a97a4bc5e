import { asTextList } from '../base/jsonValues';
import { splitOutsideBraces, type FrontMatter } from '../base/text/frontMatter';
import { scopeKeys } from '../catalog/formats/markdownFormat';
import { finding, quoteRedacted, wholeFileSpan, type Finding } from './lintFinding';
import { parametersIn, replaceParameters } from './requirements/placeholders';

export function globFindings({ values, spans }: FrontMatter): Finding[] {
  const parameters = parametersIn(values);
  return scopeKeys.flatMap((key) =>
    asTextList(values[key]).flatMap((given) => {
      const written = replaceParameters(given, parameters, ({ name }) => `<${name}>`);
      // Splitting would cut such a list in the wrong places.
      const unpaired = pairingFault(written);
      const globs = unpaired ? [written] : splitOutsideBraces(withoutInnerGroups(written));
      return globs.flatMap((glob) => {
        const fault = unpaired ?? globFault(glob.trim(), key);
        if (!fault) return [];
        const message = `The glob ${quoteRedacted(glob.trim())} ${fault}.`;
        return finding('bad-glob', spans.get(key) ?? wholeFileSpan, message);
      });
    }),
  );
}

function pairingFault(text: string): string | undefined {
  const open: string[] = [];
  for (const sign of text.replace(/\\[[\]{}]/g, '').match(/[[\]{}]/g) ?? []) {
    if ('[{'.includes(sign)) open.push(sign);
    else if (open.pop() !== (sign === ']' ? '[' : '{'))
      return `has a ${sign} that was never opened. Balance the brackets`;
  }
  return open[0] && `has a ${open[0]} that is never closed. Balance the brackets`;
}

function withoutInnerGroups(text: string): string {
  return text.replace(/(?<=\{[^{}]{0,200})\{[^{}]*\}/g, '…');
}

function globFault(glob: string, key: string): string | undefined {
  if (/^["']|["']$/.test(glob))
    return 'has quotes that are read as part of the pattern. Remove them';
  if (/\\(?![[\]{}()])/.test(glob)) return 'has a backslash. Separate folders with /';
  if (/^(\.\.\/|~\/|[a-z]:\/)/i.test(glob))
    return 'points outside the workspace. Make it relative to the workspace folder';
  if (/;\s*\S*\*|\*[^\s/*]*\s+\S*\*/.test(glob))
    return 'looks like several globs. Separate them with commas';
  // VS Code holds its globs against absolute paths.
  const start = key === 'applyTo' && /^\.?\/(?!\*\*)/.exec(glob)?.[0];
  return start ? `matches no file in VS Code. Remove the leading ${start}` : undefined;
}

import { isRecord } from '../base/jsonValues';
import { readFrontMatter } from '../base/text/frontMatter';
import { describeTomlCommand } from '../catalog/formats/commandFormat';
import { parseDefinitionFile } from '../catalog/formats/entryFormat';
import { kindInfo } from '../catalog/kinds';
import { entryFindings } from './entryRules';
import { frontMatterFindings } from './frontMatterRules';
import { hookFindings } from './hookRules';
import { frontMatterData, jsonData, type LintData } from './lintData';
import {
  catchAsFindings,
  thisFileLabel,
  wholeFileSpan,
  type Finding,
  type LintTarget,
} from './lintFinding';
import { dataHazards, textHazards } from './safety/hazards';

/** Every rule that needs only a resource's main file, before any is silenced. */
export function resourceFindings(target: LintTarget): Finding[] {
  const { kind, text } = target;
  const inText = textHazards(text);
  const inData = catchAsFindings(text, () => {
    if (/\.toml$/i.test(target.main)) return commandFindings(text, inText);
    if (kindInfo(kind).extension === '.json') {
      const data = jsonData(text, parseDefinitionFile);
      const check = (): Finding[] =>
        kind === 'hook' ? hookFindings(target, hookFileIn(data)) : entryFindings(target, data);
      return [...catchAsFindings(text, check), ...dataHazards(data, inText)];
    }
    const frontMatter = readFrontMatter(text, thisFileLabel);
    return [
      ...frontMatterFindings(target, frontMatter),
      ...dataHazards(frontMatterData(text, frontMatter), inText),
    ];
  });
  return [...inText, ...inData];
}

/** A manifest may hold a whole hook file under its own `hooks` key. */
function hookFileIn(data: LintData): LintData {
  const inner = isRecord(data.value) ? data.value.hooks : undefined;
  if (!isRecord(inner) || !isRecord(inner.hooks)) return data;
  return { value: inner, spanOf: (path) => data.spanOf(['hooks', ...path]) };
}

/** The TOML parser gives no positions, so findings about values point at the whole file. */
function commandFindings(text: string, inText: Finding[]): Finding[] {
  const { frontMatter: value } = describeTomlCommand(text, thisFileLabel);
  return dataHazards({ value, spanOf: () => wholeFileSpan }, inText);
}

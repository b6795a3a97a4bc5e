import { readFrontMatter } from '../base/text/frontMatter';
import { parseDefinitionFile } from '../catalog/formats/definitionFormat';
import { kindInfo } from '../catalog/kinds';
import { entryFindings } from './entryRules';
import { frontMatterFindings } from './frontMatterRules';
import { hookFindings } from './hookRules';
import { linkFindings } from './linkRules';
import { frontMatterData, jsonData } from './lintData';
import { catchAsFindings, thisFileLabel, type Finding } from './lintFinding';
import type { LintTarget } from './lintTarget';
import { dataHazards, textHazards } from './safety/hazards';

/** Every rule for a resource's main file, before any is silenced. */
export function resourceFindings(linted: LintTarget): Finding[] {
  const { kind, text } = linted;
  const inText = textHazards(text);
  const inData = catchAsFindings(text, () => {
    if (kindInfo(kind).extension === '.json') {
      const data = jsonData(text, parseDefinitionFile);
      const check = kind === 'hook' ? hookFindings : entryFindings;
      return [...catchAsFindings(text, () => check(linted, data)), ...dataHazards(data, inText)];
    }
    const frontMatter = readFrontMatter(text, thisFileLabel);
    return [
      ...frontMatterFindings(linted, frontMatter),
      ...linkFindings(linted, frontMatter.bodyStart),
      ...dataHazards(frontMatterData(text, frontMatter), inText),
    ];
  });
  return [...inText, ...inData];
}

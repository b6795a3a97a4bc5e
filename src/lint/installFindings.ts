import type { Rendering } from '../assistants/renderTypes';
import { increment } from '../base/collections';
import { limits } from '../base/limits';
import type { Problem } from '../base/problem';
import type { ProblemCode } from '../base/problemCodes';
import { decodeText } from '../base/text/encoding';
import type { CatalogResource, ResourceFile } from '../catalog/catalog';
import { severityOf, wholeFileSpan, type Finding } from './lintFinding';
import { findingsToProblems } from './lintProblems';
import { lintRuleOf, lintRules } from './lintRules';
import { collisionFindings } from './nameRules';
import { resourceFindings } from './resourceRules';
import {
  companionHazards,
  dataHazards,
  findPluginJsonFiles,
  nameHazards,
  textHazards,
} from './safety/hazards';
import { applySuppressions } from './suppressions';

/** Findings shown per rule and file. More would bury the others, and the file can be opened. */
const mostAlike = 5;

export function isBlocking({ code }: Problem): boolean {
  return lintRuleOf(code)?.safety === 'blocks';
}

/**
 * What to know before installing: every safety finding, silenced or not, and what will not load.
 * `includesAdvice` adds the warnings about its main file.
 */
export function sourceFindings(
  source: CatalogResource,
  read: (file: ResourceFile) => Buffer,
  { includesAdvice = false } = {},
): Problem[] {
  const { kind, name, path, main, companions, catalog } = source;
  const { text } = decodeText(read(main), main.location);
  const all = resourceFindings({ kind, name, path, main: main.catalogPath, text });
  const isHazard = ({ code }: Finding): boolean => lintRules[code].safety !== undefined;
  const severities = includesAdvice ? ['error', 'warning'] : ['error'];
  const faults = applySuppressions(all, text).filter(
    (each) => !isHazard(each) && !each.isHandled && severities.includes(severityOf(each)),
  );
  const inMain = [...nameHazards(main.catalogPath), ...all.filter(isHazard), ...faults];
  const pluginData = findPluginJsonFiles(companions.map((file) => file.path));
  const collisions = collisionFindings(source);
  return [
    ...toLocatedProblems(inMain, text, main.location, `${catalog}:${main.catalogPath}`),
    ...companions.flatMap((file) => {
      const own = companionHazards(read(file), pluginData.includes(file.path));
      const colliding = collisions.flatMap(([at, each]) => (at === file.catalogPath ? each : []));
      const found = [...nameHazards(file.path), ...colliding, ...own.findings];
      return toLocatedProblems(found, own.text, file.location, `${catalog}:${file.catalogPath}`);
    }),
  ];
}

/** For support files, and for a version that only our own storage still has. */
export function renderingFindings({
  files,
  entries,
}: Pick<Rendering, 'files' | 'entries'>): Problem[] {
  return [
    ...files.flatMap(({ file, content }) => {
      const { findings, text } = companionHazards(content);
      return toLocatedProblems(findings, text, file, file);
    }),
    ...entries.flatMap(({ file, name, value }) => {
      const inText = textHazards(name);
      const found = dataHazards({ value, spanOf: () => wholeFileSpan }, []);
      return toLocatedProblems([...inText, ...found], '', file, file);
    }),
  ];
}

/** Puts the file and line before each message. All are warnings: none refuses a plan by itself. */
function toLocatedProblems(
  findings: Finding[],
  text: string,
  file: string,
  name: string,
): Problem[] {
  if (findings.length === 0) return [];
  const counts = new Map<ProblemCode, number>();
  const totals = new Map<ProblemCode, number>();
  for (const { code } of findings) increment(totals, code);
  return findingsToProblems(findings, text, file).flatMap((each): Problem[] => {
    const count = increment(counts, each.code);
    if (count > mostAlike) return [];
    const left = (totals.get(each.code) ?? 0) - count;
    const atLeast = left + count > limits.findingsOfOneRule ? 'at least ' : '';
    const more =
      count === mostAlike && left > 0 ? ` The file has ${atLeast}${left} more of this kind.` : '';
    const message = `${name}, line ${each.line}: ${each.message}${more}`;
    return [{ ...each, severity: 'warning', message }];
  });
}

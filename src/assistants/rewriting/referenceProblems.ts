import { addToGroup } from '../../base/collections';
import { problem, type Problem } from '../../base/problem';
import { formatList, truncate } from '../../base/text/textFormat';
import type { CatalogResource } from '../../catalog/catalog';
import { placeholderPattern } from '../../catalog/formats/requirements';
import type { RenderedFile } from '../renderTypes';
import type { UnresolvedReference } from './supportNeeds';

const nextSteps: Record<UnresolvedReference['code'], string> = {
  'link-missing':
    "Unless the link points to a file in your workspace, ask the catalog's owner to add it.",
  'hook-script-missing':
    'The hook may fail, and a failing hook can block the assistant; add what is missing to the catalog.',
  'conversion-loss': 'It may not find files that it reads by a relative path.',
  'agent-missing': 'Unless you have that agent from elsewhere, the call will fail.',
  'plugin-root': 'That part will not work once installed; fix it in the catalog or in your copy.',
};

/** What a plan says about the references of one resource that cannot be made to work. */
export function referenceProblems(
  { id, main: { location: file }, requirements }: CatalogResource,
  unresolved: UnresolvedReference[],
  support: { files: RenderedFile[]; shortfalls: string[] },
): Problem[] {
  const groups = new Map<string, UnresolvedReference[]>();
  for (const each of unresolved) addToGroup(groups, each.code + each.reason, each);
  const problems = [...groups.values()].flatMap((group) => {
    const { code, reason } = group[0] as UnresolvedReference;
    const names = formatList([...new Set(group.map(({ written }) => truncate(written, 200)))]);
    const message = `${id} ${code === 'link-missing' ? 'links to' : 'refers to'} ${names}, ${reason}. ${nextSteps[code]}`;
    return problem(code === 'link-missing' ? 'info' : 'warning', code, message, { file });
  });
  const declared = requirements?.parameters?.map(({ name }) => name) ?? [];
  const unfilled = (declared.length > 0 ? support.files : [])
    .filter(
      ({ source, content }) =>
        !/\.(md|json|toml)$/i.test(source) &&
        [...content.toString().matchAll(placeholderPattern)].some(([, name = '']) =>
          declared.includes(name),
        ),
    )
    .map(
      ({ catalogPath }) =>
        `${catalogPath} is shared with other resources, so its parameters are not filled in`,
    );
  for (const cause of [...support.shortfalls, ...unfilled]) {
    const message = `${id} may not work: ${cause}. Ask the catalog's owner to fix this.`;
    problems.push(problem('warning', 'incomplete-resource', message, { file }));
  }
  return problems;
}

import { problem, type Problem } from '../../base/problem';
import type { CatalogResource } from '../../catalog/catalog';
import type { RenderOutput } from '../renderTypes';

/** For what still refers to its plugin's folder once it has been taken out of the plugin. */
export function pluginRootProblems(
  { main: { location } }: CatalogResource,
  { files, entries }: RenderOutput,
): Problem[] {
  const texts = [
    ...files.flatMap(({ file, content, isCompanion }) =>
      isCompanion ? [] : { file, text: content },
    ),
    ...entries.map(({ file, value }) => ({ file, text: JSON.stringify(value) })),
  ];
  const found = texts.find(({ text }) => text.includes('PLUGIN_ROOT}'));
  if (!found) return [];
  const message = `${location} refers to its plugin's folder, which is known only for installed plugins. Put a real path in ${found.file} after activating.`;
  return [problem('warning', 'plugin-root', message, { file: location })];
}

import { spanOfMatch } from '../../base/text/lines';
import type { CatalogContents } from '../../catalog/references/catalogContents';
import { loaderVariable } from '../../catalog/references/variables';
import type { CopyDestination, RenderInput } from '../renderInput';
import type { SupportNeeds } from './supportNeeds';

/** One copy of a resource, while its references are being pointed at the workspace. */
export interface RewriteContext {
  /** With its parameters filled in. */
  input: RenderInput;
  destination: CopyDestination;
  contents: CatalogContents;
  needs: SupportNeeds;
}

export const notInCatalog = 'which its catalog does not contain';

/** A parameter's value is the user's own text, and a path in it is meant in the workspace. */
export function isFromValue({ input }: RewriteContext, written: string): boolean {
  return Object.values(input.options.parameters ?? {}).some((value) => value.includes(written));
}

export function noteLoaderVariables({ needs }: RewriteContext, file: string, text: string): void {
  if (!text.includes('PLUGIN_DATA') && !text.includes('user_config')) return;
  for (const match of text.matchAll(new RegExp(loaderVariable, 'g'))) {
    const { start, end } = spanOfMatch(match);
    const reason = 'which the assistant sets only for plugins that it installs itself';
    needs.report('plugin-root', file, text.slice(start, end), reason);
  }
}

import { slugOf } from '../../base/paths';
import type { TextEdit } from '../../base/text/lines';
import type { CatalogResource, ResourceFile } from '../../catalog/catalog';
import { findServerCalls, type Call } from '../../catalog/references/calls';
import { commandName } from '../../catalog/references/catalogContents';
import { rootOf } from '../assistantPaths';
import { detectDialect } from '../dialects/detectDialect';
import { frontMatterNameOf, nameSuffix, preferredName } from '../renderInput';
import type { InstalledAs } from '../renderTypes';
import { copyOf, installedAs, isSelf } from './installedTargets';
import type { RewriteContext } from './rewriteContext';

export function callEdit(
  context: RewriteContext,
  call: Call,
  file: ResourceFile,
  written: string,
): TextEdit[] {
  const { start, end, target, isQualified } = call;
  if (!target) {
    const reason = 'an agent that is not in its catalog';
    context.needs.report('agent-missing', file.catalogPath, written, reason);
    return [];
  }
  const own = preferredName(target);
  const names = installedAs(context, target) ?? { name: own, frontMatterName: undefined };
  const name = callName(target, names, context);
  const isAsWritten =
    !isQualified && !names.frontMatterName && name === callName(target, { name: own });
  return isAsWritten || name === written ? [] : [{ start, end, text: name }];
}

/** Without a context, the name that its own catalog knows it by. */
function callName(
  target: CatalogResource,
  names: Omit<InstalledAs, 'files'>,
  context?: RewriteContext,
): string {
  const alias = names.alias ?? slugOf(names.name);
  if (target.kind === 'skill') return names.name;
  const copy =
    context && (isSelf(context, target) ? context.destination.file : copyOf(context, target));
  if (target.kind === 'agent') {
    const name = frontMatterNameOf(target, names) ?? alias;
    // A name with capitals or spaces lasts only in the agent's own dialect.
    return name === slugOf(name) || copy === undefined || isOwnDialect(target, copy) ? name : alias;
  }
  // VS Code's prompt files go by their own names, whatever skill has the same.
  if (copy?.endsWith('.prompt.md')) return names.name;
  const isNested = /\/commands\/.+\//.test(copy ?? '') || (target.namespace && copy === undefined);
  return isNested ? commandName(target) + nameSuffix(target, names.name) : alias;
}

function isOwnDialect(agent: CatalogResource, copy: string): boolean {
  const dialect = detectDialect(agent, () => '');
  return dialect === 'copilot'
    ? /\.(agent|chatmode)\.md$/.test(copy)
    : rootOf(copy) === `.${dialect}`;
}

/** Gives the tools of a plugin's servers the names that they have outside the plugin. */
export function toolNameEdits(
  { input, contents, needs }: RewriteContext,
  text: string,
): TextEdit[] {
  return findServerCalls(contents, text).map(({ start, end, server, target }) => {
    if (target) needs.targets.add(target);
    const renamed = new Map(
      Object.entries((target && input.options.installedAs?.(target.id)?.servers) ?? {}),
    );
    return { start, end, text: renamed.get(server) ?? server };
  });
}

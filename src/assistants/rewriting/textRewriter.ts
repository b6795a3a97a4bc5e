import { posix } from 'node:path';
import { filterOrAll } from '../../base/collections';
import { limits } from '../../base/limits';
import { folderOf, slugOf } from '../../base/paths';
import { spanOfMatch, type TextEdit } from '../../base/text/lines';
import type { CatalogResource, ResourceFile } from '../../catalog/catalog';
import { findCalls, type Call } from '../../catalog/references/calls';
import { commandName } from '../../catalog/references/catalogContents';
import {
  findPathReferences,
  withoutOverlaps,
  type PathReference,
} from '../../catalog/references/textReferences';
import { filesAt } from '../../catalog/references/traceFiles';
import { projectVariable, skillVariable } from '../../catalog/references/variables';
import { readersOf, rootOf } from '../assistantPaths';
import { detectDialect } from '../dialects/detectDialect';
import { agentNameOf, nameSuffix, preferredName } from '../renderInput';
import type { InstalledAs } from '../renderTypes';
import {
  isFromValue,
  noteLoaderVariables,
  notInCatalog,
  toolNameEdits,
  type RewriteContext,
} from './rewriteContext';
import { supportPathOf } from './supportNeeds';

/** Points the links, paths and calls of one Markdown file or script at what is installed. */
export function rewriteText(context: RewriteContext, file: ResourceFile, text: string): TextEdit[] {
  const { input, destination, contents } = context;
  const isMain = file.catalogPath === input.resource.main.catalogPath;
  const at = isMain ? destination.file : `${folderOf(destination.file)}/${file.path}`;
  const edits = findPathReferences(contents.tree, file.catalogPath, text).flatMap((reference) =>
    pathEdit(context, reference, { file, at, written: text.slice(reference.start, reference.end) }),
  );
  if (!isMain && !/\.md$/i.test(file.path)) return edits;
  noteLoaderVariables(context, file.catalogPath, text);
  const calls = findCalls(contents, input.resource, text).flatMap((call) =>
    callEdit(context, call, file, text.slice(call.start, call.end)),
  );

  return withoutOverlaps([
    ...edits,
    ...calls,
    ...toolNameEdits(context, text),
    ...(isMain ? variableEdits(context, text) : []),
  ]);
}

/** `at` is where the file that holds the reference is installed. */
function pathEdit(
  context: RewriteContext,
  reference: PathReference,
  { file, at, written }: { file: ResourceFile; at: string; written: string },
): TextEdit[] {
  const { start, end, path, from, isLink, root } = reference;
  if (isFromValue(context, written)) return [];
  if (!context.contents.tree.has(path)) {
    const code = root === undefined ? 'link-missing' : 'plugin-root';
    context.needs.unresolved.push({ code, file: file.catalogPath, written, reason: notInCatalog });
    return [];
  }
  const installed = installedPath(context, reference);
  if (installed === undefined) {
    const reason = context.contents.tree.hasFile(path)
      ? 'which may hold secrets or change what git does, and so stays in its catalog'
      : `a folder of more than ${limits.namedFolderFiles} files, which stays in its catalog`;
    context.needs.unresolved.push({
      code: 'link-missing',
      file: file.catalogPath,
      written,
      reason,
    });
    return [];
  }
  const origin = from === 'file' ? folderOf(at) : '.';
  const relative = posix.relative(`/${origin}`, `/${installed}`) || '.';
  const spelled = isLink ? relative.replace(/[ ()<>%#?]/g, percentEncoded) : relative;
  if (posix.normalize(written).replace(/\/$/, '') === spelled) return [];
  const isUnchanged =
    posix.relative(`/${folderOf(file.catalogPath)}`, `/${path}`) ===
    posix.relative('/', `/${relative}`);
  if (isLink && root === undefined && isUnchanged && !relative.startsWith('..')) return [];
  // An import takes a path without a dot for a package's name.
  const lead = from === 'file' && !isLink && !/^\.\.?\//.test(spelled) ? './' : '';
  return [{ start, end, text: lead + spelled + (written.endsWith('/') ? '/' : '') }];
}

/** The installed copy of a catalog's file or folder, or else its place among the support files. */
function installedPath(context: RewriteContext, { path, root }: PathReference): string | undefined {
  const { input, destination, contents, needs } = context;
  const owner = root === undefined ? contents.ownerOf(path) : undefined;
  if (root !== undefined) needs.roots.add(root);
  if (owner) {
    const { resource: target, rest } = owner;
    const main = isSelf(context, target) ? destination.file : copyOf(context, target);
    const isMain = rest === '' ? target.kind !== 'skill' : rest === target.main.path;
    const { companions } = isSelf(context, target) ? input.resource : target;
    const isPart = rest === '' || companions.some((each) => `${each.path}/`.startsWith(`${rest}/`));
    if (main && isMain) return main;
    if (main && isPart) return posix.join(folderOf(main), rest);
  }
  if (root === undefined && filesAt(contents.tree, path).length === 0) return undefined;
  needs.paths.add(path);
  return supportPathOf(input.resource, path);
}

function callEdit(
  context: RewriteContext,
  call: Call,
  file: ResourceFile,
  written: string,
): TextEdit[] {
  const { start, end, target, isQualified } = call;
  if (!target) {
    const reason = 'an agent that its catalog does not hold';
    context.needs.unresolved.push({
      code: 'agent-missing',
      file: file.catalogPath,
      written,
      reason,
    });
    return [];
  }
  const own = preferredName(target);
  const name = callName(target, installedAs(context, target) ?? { name: own }, context);
  const isAsWritten = !isQualified && name === callName(target, { name: own });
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
    const name = agentNameOf(target, names) ?? alias;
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

function installedAs(context: RewriteContext, target: CatalogResource): InstalledAs | undefined {
  const { options } = context.input;
  if (isSelf(context, target)) return { ...options, files: [context.destination.file] };
  context.needs.targets.add(target);
  return options.installedAs?.(target.id);
}

/** The main file of the copy that the same assistants read. */
function copyOf(context: RewriteContext, target: CatalogResource): string | undefined {
  const { input, destination } = context;
  const { files = [] } = installedAs(context, target) ?? {};
  const readers = readersOf(destination.file, input.resource.kind, input.options.assistants);
  const read = filterOrAll(files, (file) => readersOf(file, target.kind, readers).length);
  return filterOrAll(read, (file) => rootOf(file) === rootOf(destination.file))[0];
}

function isSelf({ input: { resource } }: RewriteContext, target: CatalogResource): boolean {
  return [target, ...(target.variants ?? [])].some(({ id }) => id === resource.id);
}

/** Only Claude Code fills these in. */
function variableEdits({ input, destination }: RewriteContext, text: string): TextEdit[] {
  if (!/_(SKILL|PROJECT)_DIR/.test(text)) return [];
  const readers = readersOf(destination.file, input.resource.kind, input.options.assistants);
  if (readers.length > 0 && readers.every((name) => name === 'claude')) return [];
  const fromFile = (path: string): string =>
    posix.relative(`/${folderOf(destination.file)}`, `/${path}`) || '.';
  const replacing = (variable: string, path: string): TextEdit[] =>
    [...text.matchAll(new RegExp(variable, 'g'))].map((match) => ({
      ...spanOfMatch(match),
      text: text.startsWith('](', match.index - 2) ? fromFile(path) : path,
    }));
  const inSkill =
    destination.container === 'folder' ? replacing(skillVariable, folderOf(destination.file)) : [];
  // Claude Code reads this copy too, and runs the hooks of its front matter from any folder.
  return readers.includes('claude') ? inSkill : [...inSkill, ...replacing(projectVariable, '.')];
}

function percentEncoded(sign: string): string {
  return `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
}

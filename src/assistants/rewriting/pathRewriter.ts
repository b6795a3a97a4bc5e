import { posix, relative as relativePath } from 'node:path';
import { limits } from '../../base/limits';
import { folderOf, withForwardSlashes } from '../../base/paths';
import { spanOfMatch, type TextEdit } from '../../base/text/lines';
import type { ResourceFile } from '../../catalog/catalog';
import type { PathReference } from '../../catalog/references/textReferences';
import { filesAt } from '../../catalog/references/traceFiles';
import { projectVariable, skillVariable } from '../../catalog/references/variables';
import { readersOf } from '../assistantPaths';
import { isUserPath, locateUserPath, spellUserPath } from '../userPaths';
import { copyOf, isSelf } from './installedTargets';
import { isFromValue, notInCatalog, type RewriteContext } from './rewriteContext';
import { supportPathOf } from './supportNeeds';

/** `at` is where the file that holds the reference is installed. */
export function pathEdit(
  context: RewriteContext,
  reference: PathReference,
  { file, at, written }: { file: ResourceFile; at: string; written: string },
): TextEdit[] {
  const { start, end, path, from, isLink, root } = reference;
  if (isFromValue(context, written)) return [];
  if (!context.contents.tree.has(path)) {
    const code = root === undefined ? 'link-missing' : 'plugin-root';
    context.needs.report(code, file.catalogPath, written, notInCatalog);
    return [];
  }
  const installed = installedPath(context, reference);
  if (installed === undefined) {
    const reason = context.contents.tree.hasFile(path)
      ? 'which is not installed because it may contain secrets or change how git behaves'
      : `a folder of more than ${limits.namedFolderFiles} files, which is not installed`;
    context.needs.report('link-missing', file.catalogPath, written, reason);
    return [];
  }
  const relative = pathFrom(from === 'file' ? folderOf(at) : '.', installed, context);
  const spelled = isLink ? relative.replace(/[ ()<>%#?]/g, percentEncoded) : relative;
  if (posix.normalize(written).replace(/\/$/, '') === spelled) return [];
  const inCatalog = posix.relative(`/${folderOf(file.catalogPath)}`, `/${path}`);
  if (isLink && root === undefined && inCatalog === relative) return [];
  // An import takes a path without a dot for a package's name.
  const lead = from === 'file' && !isLink && !/^(\.\.?|~|[a-z]:)?\//i.test(spelled) ? './' : '';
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
  return supportPathOf(input, path);
}

/** Only Claude Code fills these in. */
export function variableEdits(context: RewriteContext, text: string): TextEdit[] {
  const { input, destination } = context;
  if (!/_(SKILL|PROJECT)_DIR/.test(text)) return [];
  const readers = readersOf(destination.file, input.resource.kind, input.options.assistants);
  if (readers.length > 0 && readers.every((name) => name === 'claude')) return [];
  const replacing = (variable: string, path: string): TextEdit[] =>
    [...text.matchAll(new RegExp(variable, 'g'))].map((match) => ({
      ...spanOfMatch(match),
      text: pathFrom(
        text.startsWith('](', match.index - 2) ? folderOf(destination.file) : '.',
        path,
        context,
      ),
    }));
  const inSkill =
    destination.container === 'folder' ? replacing(skillVariable, folderOf(destination.file)) : [];
  // Claude Code reads this copy too, and runs the hooks of its front matter from any folder.
  return readers.includes('claude') ? inSkill : [...inSkill, ...replacing(projectVariable, '.')];
}

/** How to spell an installed path in a folder, where `.` is whichever workspace is open. */
function pathFrom(folder: string, installed: string, { input }: RewriteContext): string {
  const { userLocations } = input.options;
  if (!userLocations) return posix.relative(`/${folder}`, `/${installed}`) || '.';
  if (!isUserPath(installed)) return installed;
  if (folder === '.') return spellUserPath(installed, userLocations);
  const [from = '', to = ''] = [folder, installed].map((each) =>
    locateUserPath(each, userLocations),
  );
  return withForwardSlashes(relativePath(from, to)) || '.';
}

function percentEncoded(sign: string): string {
  return `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
}

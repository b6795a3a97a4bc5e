import { folderOf } from '../../base/paths';
import type { TextEdit } from '../../base/text/lines';
import type { ResourceFile } from '../../catalog/catalog';
import { findCalls } from '../../catalog/references/calls';
import { findPathReferences, withoutOverlaps } from '../../catalog/references/textReferences';
import { callEdit, toolNameEdits } from './callRewriter';
import { pathEdit, variableEdits } from './pathRewriter';
import { noteLoaderVariables, type RewriteContext } from './rewriteContext';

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

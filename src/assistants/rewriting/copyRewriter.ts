import { parseStrictJson } from '../../base/json/strictJson';
import { asText, isRecord } from '../../base/jsonValues';
import { folderOf } from '../../base/paths';
import type { TextEdit } from '../../base/text/lines';
import type { ResourceFile } from '../../catalog/catalog';
import { packageFileOf } from '../../catalog/references/traceFiles';
import { mayRefer } from '../../catalog/references/usedFiles';
import { ownScriptFolder } from '../codecs/hookCodecs';
import { RenderInput } from '../renderInput';
import type { RenderedFile } from '../renderTypes';
import { EditedFiles } from './editedFiles';
import { rewriteHook } from './hookRewriter';
import type { RewriteContext } from './rewriteContext';
import { rewriteServers } from './serverRewriter';
import { packageBoundary } from './supportNeeds';
import { rewriteText } from './textRewriter';

/** One copy of a resource, with its references pointed at the workspace. */
export class CopyRewriter {
  /** What the destination's codec is given. */
  readonly input: RenderInput;
  readonly files: EditedFiles;

  /** `filled` is the step before, if there was one. */
  constructor(
    readonly context: RewriteContext,
    private readonly filled?: EditedFiles,
  ) {
    const { input: original } = context;
    const { resource, options } = original;
    const hook =
      resource.kind === 'hook' && !resource.isOnlyListed ? rewriteHook(context) : undefined;
    this.files = new EditedFiles(original.read, (file, text) => {
      if (file.catalogPath !== resource.main.catalogPath) return this.companionEdits(file, text);
      if (hook ?? options.isVerbatim) return hook?.edits ?? [];
      if (resource.kind === 'task') return [];
      return resource.kind === 'mcp'
        ? rewriteServers(context)
        : rewriteText(context, file, original.text);
    });
    this.input = new RenderInput(hook?.resource ?? resource, options, this.files.read, {
      original,
    });
  }

  /** An edited version of what `input` reads, as its catalog would write it. */
  revert(file: ResourceFile, content: Buffer): Buffer {
    const withReferences = this.files.revert(file, content);
    return this.filled?.revert(file, withReferences) ?? withReferences;
  }

  /** Scripts that are copied out of a plugin would otherwise take the workspace's module type. */
  packageFiles(): RenderedFile[] {
    const { destination, contents } = this.context;
    const { kind, companions, main, plugins } = this.input.resource;
    if (this.input.options.isVerbatim || !companions.some(({ path }) => /\.js$/i.test(path)))
      return [];
    if (companions.some(({ path }) => path === 'package.json')) return [];
    const packageFile = packageFileOf(contents.tree, main.catalogPath);
    const values = packageFile && parseStrictJson(contents.tree.textOf(packageFile) ?? '');
    const type = isRecord(values) ? asText(values.type) : undefined;
    const folder =
      kind === 'hook' ? ownScriptFolder(destination, this.input) : folderOf(destination.file);
    return (type ?? plugins) ? [packageBoundary(folder, main.location, type)] : [];
  }

  private companionEdits(file: ResourceFile, text: () => string): TextEdit[] {
    const { resource, options } = this.context.input;

    return resource.kind === 'skill' && mayRefer(file.path) && !options.isVerbatim
      ? rewriteText(this.context, file, text())
      : [];
  }
}

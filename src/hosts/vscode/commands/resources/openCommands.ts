import * as vscode from 'vscode';
import { ContextShareError } from '../../../../api/problems';
import {
  absentHash,
  describeTarget,
  isPersonal,
  isSupportPath,
  parseSharedFile,
  type Part,
  type Resource,
  type Snapshot,
} from '../../../../api/resources';
import { positionAt } from '../../../../api/text';
import type { Host } from '../../commandHost';
import { chooseResources, parseResourceArg } from './resourcePicker';

export async function openResource(host: Host, ...args: unknown[]): Promise<void> {
  const resources = await chooseResources(host, args, {
    fits: ({ source }) => Boolean(source),
    among: 'browsed',
    placeholder: "Choose a resource to read its catalog's original",
    otherwise: 'The catalogs offer no resources.',
  });
  for (const resource of resources) {
    const { id, source, catalogLabel } = resource;
    // A personal resource has no original besides its own file.
    if (isPersonal(resource)) return editActivatedCopy(host, ...args);
    if (!source) {
      const message = `The catalog "${catalogLabel}" does not have ${id}, or could not be read. Restore it in the catalog, or deactivate it.`;
      throw new ContextShareError('source-unavailable', message);
    }
    await open(host.documents.originalUri(resource.scope, source), optionsFor(resources, args));
  }
}

export async function editActivatedCopy(host: Host, ...args: unknown[]): Promise<void> {
  const resources = await chooseResources(host, args, {
    fits: ({ parts }) => parts.some(isOnDisk),
    placeholder: 'Choose a resource to edit its installed copy',
    otherwise: 'Nothing is active here. Activate a resource first.',
  });
  const named = resources.length === 1 ? parseResourceArg(args[0]).part : undefined;
  for (const resource of resources) {
    const snapshot = await host.model.snapshot(resource.scope);
    const part = partToEdit(resource, named);
    const selection = selectionOf(host, snapshot, part);
    await open(copyUri(host, snapshot, part.file), { ...optionsFor(resources, args), selection });
  }
}

/** Below the folder as it was opened, or the editor would take it for a second file. */
export function copyUri({ scopes }: Host, { folder }: Snapshot, file: string): vscode.Uri {
  return vscode.Uri.file(scopes.locate({ root: folder }, file));
}

function isOnDisk({ state, edit }: Part): boolean {
  return state !== 'inactive' && edit !== absentHash;
}

function partToEdit({ id, parts, problems }: Resource, named: string | undefined): Part {
  // A support file opens only from its own row, even if it is the one that was edited.
  const present = parts.filter((each) => isOnDisk(each) && !isSupportPath(each.file));
  const part =
    parts.find((each) => isOnDisk(each) && describeTarget(each) === named) ??
    present.find(({ edit, entry }) => edit && entry?.section !== 'inputs') ??
    present.find(({ entry }) => entry?.section !== 'inputs') ??
    present[0];
  if (part) return part;
  // If an error such as a broken `mcp.json` kept it from being read, report that.
  const { code, message, ...position } = problems.find(({ severity }) => severity === 'error') ?? {
    code: 'not-active',
    message: `${id} has no copy in this workspace. Activate it first.`,
  };
  throw new ContextShareError(code, message, position);
}

function selectionOf(
  { environment: { files }, scopes }: Host,
  snapshot: Snapshot,
  { file, entry }: Part,
): vscode.Range | undefined {
  if (!entry) return undefined;
  const shared = parseSharedFile(files.readFile(scopes.locate(snapshot, file)), file);
  const { line, column } = positionAt(shared.decoded?.text ?? '', shared.find(entry)?.offset ?? 0);
  return new vscode.Range(line - 1, column - 1, line - 1, column - 1);
}

/** Several previews would each replace the one before. */
function optionsFor(resources: Resource[], [argument]: unknown[]): vscode.TextDocumentShowOptions {
  return {
    preview: resources.length === 1,
    preserveFocus: parseResourceArg(argument).preserveFocus,
  };
}

async function open(uri: vscode.Uri, options: vscode.TextDocumentShowOptions): Promise<void> {
  await vscode.commands.executeCommand('vscode.open', uri, options);
}

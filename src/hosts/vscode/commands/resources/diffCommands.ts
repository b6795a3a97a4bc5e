import { posix } from 'node:path';
import * as vscode from 'vscode';
import { problem, problemOf, type Problem } from '../../../../api/problems';
import {
  describeEntry,
  describeTarget,
  type Resource,
  type Snapshot,
  type Target,
} from '../../../../api/resources';
import { escapeLine, formatList, pluralize, tryDecodeText } from '../../../../api/text';
import type { Host } from '../../commandHost';
import { scopeTitle } from '../../display/scopeLabels';
import { copyUri } from './openCommands';
import { chooseResources, differing, parseResourceArg } from './resourcePicker';

/** A side is absent if the file or entry does not exist there. */
export interface DiffInput extends Target {
  before?: Buffer;
  after?: Buffer;
}

interface Comparison extends DiffInput {
  left: vscode.Uri;
  right: vscode.Uri;
}

export async function showDiff(host: Host, ...args: unknown[]): Promise<void> {
  await host.model.refresh();
  const placeholder = 'Choose a resource to compare with its catalog';
  const resources = await chooseResources(host, args, { ...differing, placeholder });
  if (resources.length === 0) return;
  const part = resources.length === 1 ? parseResourceArg(args[0]).part : undefined;
  await openDifferences(host, resources, part);
}

/**
 * The catalog on the left; on the right the file itself, so that it can be edited there.
 * Returns the title of the tab, if one was opened.
 */
async function openDifferences(
  host: Host,
  chosen: Resource[],
  part?: string,
): Promise<string | undefined> {
  const { model, resources: service, documents, notifier } = host;
  const found: [Snapshot, Resource][] = [];
  for (const scope of new Set(chosen.map((each) => each.scope))) {
    const own = chosen.filter((each) => each.scope === scope);
    const snapshot = await model.withContent(own);
    for (const each of own)
      found.push([snapshot, snapshot.resources.find(({ id }) => id === each.id) ?? each]);
  }
  const problems: Problem[] = [];
  const comparisons = found.flatMap(([snapshot, resource]): Comparison[] => {
    try {
      return service
        .getDifferences(snapshot, resource)
        .filter((difference) => part === undefined || describeTarget(difference) === part)
        .map((difference) => {
          const copy = copyUri(host, snapshot, difference.file);
          const side = (name: 'catalog' | 'workspace'): vscode.Uri =>
            documents.diffSideUri(name, resource, difference, copy);
          const right = difference.workspace && !difference.entry ? copy : side('workspace');
          const { file, entry, catalog: before, workspace: after } = difference;
          return { file, entry, before, after, left: side('catalog'), right };
        });
    } catch (error) {
      problems.push(problemOf(error));
      return [];
    }
  });

  if (comparisons.length === 0 && problems.length === 0) {
    problems.push(problem('info', 'no-differences', 'There are no differences from the catalog.'));
  }
  notifier.notify(problems);
  const subject = found.length > 1 ? pluralize(found.length, 'resource') : found[0]?.[1].title;
  const side = chosen.every(({ scope }) => scope === 'user') ? scopeTitle('user') : 'Workspace';
  return openComparisons(host, comparisons, subject, `Catalog ↔ ${side}`);
}

/** For what is about to be written, and so is in no file yet. Returns the title of the tab. */
export function openChanges(
  host: Host,
  changes: DiffInput[],
  subject: string,
  sides: string,
): Promise<string | undefined> {
  const comparisons = changes.map((change) => {
    const [left, right] = host.documents.createDiffUris(change, change.before, change.after);
    return { ...change, left, right };
  });
  return openComparisons(host, comparisons, subject, sides);
}

async function openComparisons(
  { notifier }: Host,
  comparisons: Comparison[],
  subject: string | undefined,
  sides: string,
): Promise<string | undefined> {
  const [first, ...more] = comparisons;
  if (!first) return undefined;
  const one = first.entry ? describeEntry(first.entry) : posix.basename(first.file);
  const title = `${escapeLine((more.length > 0 && subject) || one)} (${sides})`;
  if (more.length === 0) {
    await vscode.commands.executeCommand('vscode.diff', first.left, first.right, title);
  } else {
    notifier.notify(binaryNotes(comparisons));
    // A side that is left out marks the file as added or deleted.
    const files = comparisons.map(({ before, after, left, right }) => [
      right,
      before && left,
      after && right,
    ]);
    await vscode.commands.executeCommand('vscode.changes', title, files);
  }
  return title;
}

/** Older editors leave these out of a diff of several files without a word. */
function binaryNotes(comparisons: Comparison[]): Problem[] {
  const files = comparisons.flatMap(({ file, before, after }) =>
    [before, after].some((content) => content && !tryDecodeText(content)) ? file : [],
  );
  const message = `Binary files differ too: ${formatList(files)}. To see one, run Show Diff on its row.`;
  return files.length > 0 ? [problem('info', 'binary-differs', message)] : [];
}

import { baseNameOf, foldName } from '../../base/paths';
import type { Kind } from '../../catalog/kinds';
import type { AssistantName } from '../assistantNames';
import { isNestedInstructionFile } from '../assistantPaths';
import { assistants } from '../assistantRegistry';
import { inRuntimeDirectory, pathIn, type Location } from '../location';
import type { RenderOptions } from '../renderTypes';
import { isUsable } from './usableLocations';

type Whereabouts = Pick<RenderOptions, 'scope' | 'userLocations' | 'runtimeDirectory'>;

/** All assistants, chosen or not, that are sure to load a file which is there already. */
export function findReaders(file: string, kind: Kind, where: Whereabouts): AssistantName[] {
  const isThere = (path: string): boolean => `${foldName(file)}/`.startsWith(`${foldName(path)}/`);
  return assistants.flatMap((assistant) => {
    const { name, locations, alsoReads = [], nestedFiles = [], ignoresEditorSettings } = assistant;
    const reads = (row: Location): boolean => {
      const path = pathIn(row, where.scope) ?? '';
      const moved = ignoresEditorSettings ? path : inRuntimeDirectory(path, where.runtimeDirectory);
      // Whatever we put into a folder of skills, the user's own there are skills.
      const isKind = row.kind === kind || (kind === 'skill' && row.container === 'folder');
      return (
        isKind && !row.condition && isUsable(row, assistant, where) && [path, moved].some(isThere)
      );
    };
    const isRead = isNestedInstructionFile(file)
      ? nestedFiles.includes(baseNameOf(file))
      : locations.some(reads) || (kind === 'instruction' && alsoReads.some(isThere));
    return isRead ? name : [];
  });
}

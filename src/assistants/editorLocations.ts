import { isRecord } from '../base/jsonValues';
import { problem, type Problem } from '../base/problem';
import { defaultRuntimeDirectory } from './location';
import type { EditorFolders } from './renderTypes';

/** The editor's settings that make it read the runtime directory, each with the folder to add. */
export function editorLocationSettings({
  runtimeDirectory,
  chatModeTarget,
}: EditorFolders): [string, string][] {
  if (runtimeDirectory === defaultRuntimeDirectory) return [];
  return Object.entries({
    [chatModeTarget === 'agents' ? 'agentFilesLocations' : 'modeFilesLocations']: chatModeTarget,
    instructionsFilesLocations: 'instructions',
    promptFilesLocations: 'prompts',
    agentSkillsLocations: 'skills',
    hookFilesLocations: 'hooks',
  }).map(([setting, folder]) => [`chat.${setting}`, `${runtimeDirectory}/${folder}`]);
}

export function unreadRuntimeProblems(
  folders: EditorFolders,
  get: (id: string) => unknown,
): Problem[] {
  const unread = editorLocationSettings(folders).filter(([id, folder]) => {
    const locations = get(id);
    const spellings = [folder, `./${folder}`, `${folder}/`];
    return !(isRecord(locations) && spellings.some((each) => locations[each] === true));
  });
  if (unread.length === 0) return [];
  const message = `VS Code does not look in ${unread.map(([, folder]) => folder).join(', ')}, so it will not load resources installed there. Register the runtime directory (contextshare register-runtime), or set copilotCatalog.runtimeDirectory back to ${defaultRuntimeDirectory}.`;
  return [problem('warning', 'runtime-not-read', message)];
}

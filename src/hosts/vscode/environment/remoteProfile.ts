import * as vscode from 'vscode';
import type { Plan } from '../../../api/plans';
import { problem, type Problem } from '../../../api/problems';
import { editorProfile } from '../../../api/scopes';
import { formatList } from '../../../api/text';

/**
 * In a remote window we write on the remote machine. VS Code reads the home folder and the default
 * profile's servers there, but the rest of a profile where the window runs.
 */
export function remoteProfileProblems({ changes }: Plan): Problem[] {
  // It keeps the whole profile on its server.
  if (!vscode.env.remoteName || vscode.env.appName === 'code-server') return [];
  const unread = changes.flatMap(({ location = '', content }) =>
    content && location.startsWith(editorProfile) && !location.endsWith('/mcp.json')
      ? location.slice(editorProfile.length + 1)
      : [],
  );
  const message = `This window is remote, and VS Code reads a profile's prompts and tasks on your own machine, so it will not load ${formatList(unread)}. Activate that from a local window, or add Copilot CLI to the user scope's assistants.`;
  return unread.length > 0 ? [problem('warning', 'not-supported', message)] : [];
}

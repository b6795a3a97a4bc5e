import { json } from '../support/samples';

/** Takes the place of the editor's GitHub sign-in, which would open a browser. */
export const gitHubAccount = {
  'github/package.json': json({
    ...{ publisher: 'vscode', name: 'github-authentication', version: '99.0.0' },
    ...{ engines: { vscode: '^1.90.0' }, main: 'main.js', activationEvents: [] },
    contributes: { authentication: [{ id: 'github', label: 'GitHub' }] },
  }),
  'github/main.js': `
    const vscode = require('vscode');
    const session = { id: '1', accessToken: 'from-account', account: { id: '1', label: 'me' } };
    const sessions = [];
    exports.activate = () =>
      vscode.authentication.registerAuthenticationProvider('github', 'GitHub', {
        onDidChangeSessions: new vscode.EventEmitter().event,
        getSessions: async () => sessions,
        createSession: async (scopes) => sessions[sessions.push({ ...session, scopes }) - 1],
        removeSession: async () => {},
      });`,
};

import { usageError } from '../../terminal/session';
import { createReport, type Verb } from './verb';

export const mcpVerb: Verb = {
  usage: 'mcp',
  summary: "serve the project's knowledge and the catalogs to an assistant, over MCP",
  details:
    'An assistant starts this, and speaks to it over standard input and output. To set that up:\n  contextshare activate project-knowledge',
  // Invalid settings do not stop the server. Each response reports them to the assistant.
  isDiagnostic: true,
  empty: {},
  checkUsage: ({ json, yes }) => {
    if (json) throw usageError('The MCP server prints only its protocol. Leave out --json.');
    if (yes) throw usageError('The MCP server agrees to nothing for you. Leave out --yes.');
  },
  run: async ({ terminal }, _words, { cwd, catalog, assistant, offline }) => {
    const { serve } = await import('../../mcp/main');
    await serve(terminal, { cwd, catalog, assistant, offline });
    return createReport({}, []);
  },
};

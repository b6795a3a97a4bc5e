import { exitCodes } from '../../terminal/report';
import { usageError } from '../../terminal/session';
import type { Verb } from './verb';

export const mcpVerb: Verb = {
  usage: 'mcp',
  summary: "serve the project's knowledge and the catalogs to an assistant, over MCP",
  details:
    'An assistant starts this, and speaks to it over standard input and output. To set that up:\n  contextshare activate project-knowledge',
  // Faulty settings are told in each answer, where the assistant sees them, until they are mended.
  isDiagnostic: true,
  empty: {},
  checkUsage: ({ json, yes }) => {
    if (json) throw usageError('The MCP server prints only its protocol. Leave out --json.');
    if (yes) throw usageError('The MCP server agrees to nothing for you. Leave out --yes.');
  },
  run: async ({ terminal }, _words, { cwd, catalog, assistant, offline }) => {
    const { serve } = await import('../../mcp/main');
    await serve(terminal, { cwd, catalog, assistant, offline });
    return { exitCode: exitCodes.done, data: {}, lines: [], problems: [] };
  },
};

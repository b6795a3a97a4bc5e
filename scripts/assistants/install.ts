import path from 'node:path';
import { nodePackage } from '../editor/install';
import { installOnce } from './installOnce';

/** The assistants that run without an account. `entry` is the program inside its package. */
export const programs = {
  'copilot-cli': { name: '@github/copilot', version: '1.0.102', entry: 'npm-loader.js' },
  // The main package needs its install script to find this one.
  claude: {
    name: `@anthropic-ai/claude-code-${process.platform}-${process.arch}`,
    version: '2.1.356',
    entry: 'claude',
  },
  codex: { name: '@openai/codex', version: '0.177.3', entry: 'bin/codex.js' },
  gemini: { name: '@google/gemini-cli', version: '0.72.0', entry: 'bundle/gemini.js' },
} as const;

export type ProgramName = keyof typeof programs;

export interface Installation {
  /** The folder of the Node that they need. */
  nodeFolder: string;
  fileOf: (program: ProgramName) => string;
}

/** Installs the assistants into the user's cache folder, once. */
export function installAssistants(): Installation {
  const versions = Object.values(programs).map(({ name, version }) => [name, version] as const);
  const modules = installOnce('assistants', Object.fromEntries(versions), '1.4 GB');
  return {
    nodeFolder: path.join(modules, nodePackage(), 'bin'),
    fileOf: (program) => path.join(modules, programs[program].name, programs[program].entry),
  };
}

import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { noticesFor } from './notices';
import { main, projectRoot } from './run';

/** The command line loads the server's own bundle, so that no other verb pays for the SDK. */
const serverApart: Plugin = {
  name: 'server-apart',
  setup: (plugin) =>
    plugin.onResolve({ filter: /\/mcp\/main$/ }, () => ({
      path: './mcpServer.js',
      external: true,
    })),
};

/** The SDK uses it only on a user's answer to a server's question, and ours asks none. 200 KB less. */
const withoutAjv: Plugin = {
  name: 'without-ajv',
  setup: (plugin) =>
    plugin.onLoad({ filter: /validation[\\/]ajv-provider\.js$/ }, () => ({
      contents: 'export class AjvJsonSchemaValidator {}',
    })),
};

const common = {
  absWorkingDir: projectRoot,
  outdir: 'dist',
  metafile: true,
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['vscode', './languageClient'],
  // The editor hands out its API through `require` alone.
  supported: { 'dynamic-import': false },
  // The CommonJS build of jsonc-parser hides its imports from a bundler.
  mainFields: ['module', 'main'],
  // Its build of ES modules can be shaken out, and costs nothing until it is called.
  alias: { yaml: './node_modules/yaml/browser/index.js' },
  // Less to parse at every start. Names stay, for the stack in a bug report.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  sourcemap: 'linked',
  logLevel: 'warning',
} satisfies BuildOptions;

/** The .vsix and the npm package each have a file of notices, for the bundles that they hold. */
const noticeFiles = {
  'extension.notices.txt': ['extension', 'languageClient', 'languageServer', 'mcpServer'],
  'cli.notices.txt': ['cli', 'mcpServer'],
};

/** esbuild leaves regular expressions as written, and one wide character doubles a script in memory. */
function keepToAscii(file: string): void {
  const escaped = (unit: string): string =>
    `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(file, readFileSync(file, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
}

main(async () => {
  const results = await Promise.all([
    build({
      ...common,
      entryPoints: {
        extension: 'src/hosts/vscode/extension.ts',
        cli: 'src/hosts/cli/main.ts',
      },
      plugins: [serverApart],
    }),
    build({
      ...common,
      entryPoints: {
        languageClient: 'src/hosts/vscode/authoring/languageClient.ts',
        languageServer: 'src/hosts/lsp/main.ts',
        mcpServer: 'src/hosts/mcp/main.ts',
      },
      plugins: [withoutAjv],
      // Two more copies of the core have to fit into the .vsix. Functions still have their names.
      minifyIdentifiers: true,
      keepNames: true,
    }),
  ]);
  const outputs = results.flatMap(({ metafile }) => Object.entries(metafile.outputs));
  for (const [output] of outputs)
    if (output.endsWith('.js')) keepToAscii(path.join(projectRoot, output));
  for (const [file, names] of Object.entries(noticeFiles)) {
    const bundles = outputs
      .filter(([output]) => names.includes(path.basename(output, '.js')))
      .map(([, bundle]) => bundle);
    writeFileSync(path.join(projectRoot, 'dist', file), noticesFor(bundles, projectRoot));
  }
});

import fs from 'node:fs';
import path from 'node:path';
import { manifestIn } from './manifest';

/**
 * The words that the built command line and MCP server hold as strings, but for those that
 * something is only compared with.
 */
export function stringsInPrograms(checkout: string): string[] {
  const cli = path.join(checkout, manifestIn(checkout).bin.contextshare);
  return stringsIn(codeWithCore(cli, path.join(path.dirname(cli), 'mcpServer.js')));
}

/** The same for the built extension. */
export function stringsInExtension(checkout: string): string[] {
  return stringsIn(codeWithCore(path.join(checkout, manifestIn(checkout).main)));
}

function stringsIn(code: string): string[] {
  // The list of all problem codes holds one even if nothing reports it any more.
  const longLists = /(?:"[a-z][a-z\d-]*",\s*){30,}"[a-z][a-z\d-]*"/g;
  const strings = code
    .replace(longLists, '')
    .matchAll(/(["'`])(?<!(?:[=!]=|\bcase)\s*.)([a-z][a-z\d-]*)\1/g);
  return [...new Set([...strings].map(([, , text = '']) => text))];
}

/** The keys of the objects that the built extension writes out. */
export function membersInExtension(checkout: string): string[] {
  const code = codeWithCore(path.join(checkout, manifestIn(checkout).main));
  return [...new Set(code.match(/(?<=[{,]\s*(?:async )?)\w+(?=[:(,}])/g))];
}

/** An older release has no core.js, since each of its bundles holds the core. */
function codeWithCore(bundle: string, ...others: string[]): string {
  const core = path.join(path.dirname(bundle), 'core.js');
  return [bundle, ...others, ...(fs.existsSync(core) ? [core] : [])].map(codeIn).join('\n');
}

/** The bundler breaks long lines, also inside a string. */
function codeIn(bundle: string): string {
  return fs.readFileSync(bundle, 'utf8').replaceAll('\\\n', '');
}

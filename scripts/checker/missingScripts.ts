import { posix } from 'node:path';
import { isRecord, type JsonObject } from '../../src/base/jsonValues';
import { stringsIn } from '../assistants/stubModel';
import type { Resource } from '../catalogCli';
import { mainFilesOf, type DeadReference, type ReferenceCheck } from './deadReferences';
import { supportFolder, type Folder } from './folder';
import { rootVariable } from './references';

const commandKeys = ['command', 'args', 'bash', 'powershell', 'exec', 'linux', 'osx', 'windows'];
const projectVariable = /\$\{?(?:env:)?(?:\w+_PROJECT_DIR|workspaceFolder|PWD)\}?\//g;
const leftVariable = new RegExp(`^${rootVariable}/`);
const script = /^[\w.@][\w.@+/-]*\.(sh|bash|[cm]?js|ts|py|rb|ps1|cmd|bat)$/;
const assistantFolder = /^\.(claude|codex|cursor|gemini|github)\/((hooks|scripts)\/)?/;

/** Looks for each script that an installed hook or server names. Nothing is started. */
export function checkScripts(
  catalog: Folder,
  workspace: Folder,
  active: Resource[],
): ReferenceCheck {
  const files = active.filter(({ kind }) => kind === 'hook' || kind === 'mcp').flatMap(mainFilesOf);
  const named = [...new Set(files)].flatMap((file) =>
    [...new Set(handlersIn(workspace.data(file)).flatMap(scriptsOf))].map((target) => ({
      file,
      target,
    })),
  );
  const dead = named
    .filter(({ target }) => !workspace.has(target))
    .map(({ file, target }): DeadReference => ({
      kind: 'script',
      written: target,
      target,
      file,
      isInherited: !hasScript(catalog, target),
    }));
  return { checked: named.length, dead };
}

function handlersIn(value: unknown): JsonObject[] {
  if (typeof value !== 'object' || !value) return [];
  if (isRecord(value) && commandKeys.some((key) => typeof value[key] === 'string')) return [value];
  return Object.values(value).flatMap(handlersIn);
}

function scriptsOf(handler: JsonObject): string[] {
  const start = typeof handler.cwd === 'string' ? handler.cwd.replace(projectVariable, '') : '.';
  const words = commandKeys
    .flatMap((key) => stringsIn(handler[key]))
    .flatMap((line) => line.replace(/["']/g, '').split(/[\s;&|()=<>]+/));
  return words.flatMap((word) => {
    if (leftVariable.test(word)) return word;
    const path = word.replace(projectVariable, '');
    const isPath = path.includes('/') && (script.test(path) || path.includes(supportFolder));
    if (!isPath) return [];
    return posix.join(path === word && !start.includes('$') ? start : '.', path);
  });
}

/** Where its place in the catalog is not known, any file of that path will do. */
function hasScript(catalog: Folder, target: string): boolean {
  if (target.startsWith(supportFolder)) return catalog.has(target.split('/').slice(2).join('/'));
  const tail = target.replace(leftVariable, '').replace(assistantFolder, '');
  return catalog.files.some((file) => `/${file}`.endsWith(`/${tail}`));
}

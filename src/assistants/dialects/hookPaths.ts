import { posix } from 'node:path';
import { replaceNodeText } from '../../base/json/jsonEdits';
import { parseJson } from '../../base/json/parseJson';
import { parseStrictJson } from '../../base/json/strictJson';
import { problem, type Problem } from '../../base/problem';
import { encodeJsonText, tryDecodeText } from '../../base/text/encoding';
import { applyEdits, type TextEdit } from '../../base/text/lines';
import { escapeRegExp, formatList } from '../../base/text/textFormat';
import type { CatalogResource } from '../../catalog/catalog';
import { pathWordPattern, readHookCommands } from '../../catalog/formats/hookFormat';

export interface RenderedHook {
  text: string;
  /** Scripts that a command starts without an interpreter, and which must be executable. */
  started: Set<string>;
  notes: Problem[];
}

/** Points a hook's commands at `folder`, where its scripts will be, starting from `root` if given. */
export function renderHook(
  hook: CatalogResource,
  source: string,
  folder: string,
  root?: string,
): RenderedHook {
  const file = hook.main.location;
  const edits = new Map<number, TextEdit>();
  const started = new Set<string>();

  for (const { command, cwd, args } of readHookCommands(source, file)) {
    const writtenCwd = cwd?.type === 'string' ? String(cwd.value) : '.';
    const workingFolder = adjustedFolder(writtenCwd, hook, folder);
    const isExec = args.length > 0 || command.parent?.children?.[0]?.value === 'exec';
    for (const node of [command, ...args]) {
      const written = String(node.value);
      // Where no shell reads the text, quotes would become part of the path.
      const isCommandLine = !isExec || /\s/.test(written);
      const adjusted = written.replace(pathWordPattern, (word, offset: number) => {
        const script = hook.scriptWords?.get(word);
        if (script === undefined) return word;
        const destination = `${folder}/${script}`;
        const before = written.slice(0, offset);
        if (node === command && /(^|[;|&(])\s*["']?$/.test(before.slice(-200)))
          started.add(destination);
        if (root && !before.endsWith("'")) {
          const needsQuotes = isCommandLine && !before.endsWith('"');
          return needsQuotes ? `"${root}/${destination}"` : `${root}/${destination}`;
        }
        const path = pathFrom(workingFolder, destination);
        if (posix.normalize(word.replaceAll('\\', '/')) === posix.normalize(path)) return word;
        return isCommandLine && /[\s&;()]/.test(path) && !/["']$/.test(before) ? `"${path}"` : path;
      });
      if (adjusted !== written)
        edits.set(node.offset, replaceNodeText(node, JSON.stringify(adjusted)));
    }
    if (cwd && workingFolder !== writtenCwd) {
      edits.set(cwd.offset, replaceNodeText(cwd, JSON.stringify(workingFolder)));
    }
  }
  const text = applyEdits(source, [...edits.values()]);
  return { text: withoutComments(text, file), started, notes: missingScripts(hook) };
}

/** An installed hook, for when `prefix` is put before the name of the folder of its `scripts`. */
export function prefixScriptFolder(hook: Buffer, scripts: string, prefix: string): Buffer {
  const decoded = tryDecodeText(hook);
  if (!decoded) return hook;
  const { dir, base: name } = posix.parse(scripts);
  const parent = dir
    .split('/')
    .map(escapeRegExp)
    .join(String.raw`[/\\]+`);
  const folder = new RegExp(
    String.raw`(${parent}[/\\]+)(?=${escapeRegExp(name)}[/\\"'\s;&|)])`,
    'g',
  );
  const text = decoded.text.replace(folder, (start) => start + prefix);
  return encodeJsonText({ ...decoded, text });
}

/** A working folder inside the hook's own folder moves with it. */
function adjustedFolder(cwd: string, hook: CatalogResource, folder: string): string {
  const cleaned = `${posix.normalize(cwd.replaceAll('\\', '/')).replace(/^\.github\/|\/$/g, '')}/`;
  const own = [`hooks/${hook.name}/`, `${hook.path}/`].find((each) => cleaned.startsWith(each));
  return own && hook.path !== '.' ? posix.join(folder, cleaned.slice(own.length, -1)) : cwd;
}

function pathFrom(workingFolder: string, destination: string): string {
  if (/^([/~$%]|\.\.|[a-z]:)/i.test(workingFolder)) return destination;
  const relative = posix.relative(`/${workingFolder}`, `/${destination}`);
  return relative.includes('/') ? relative : `./${relative}`;
}

/** Hook files are read as strict JSON. */
function withoutComments(text: string, file: string): string {
  if (parseStrictJson(text) !== undefined) return text;
  return `${JSON.stringify(parseJson(text, file), null, 2)}\n`;
}

function missingScripts({ id, main, companions, scriptWords }: CatalogResource): Problem[] {
  const missing = [...new Set(scriptWords?.values())].filter(
    (script) => !companions.some(({ path }) => `${path}/`.startsWith(posix.join(script, '/'))),
  );
  if (missing.length === 0) return [];
  const message = `${id} names ${formatList(missing)}, which its catalog does not hold. The hook may fail, and a failing hook can block the assistant; add what is missing to the catalog.`;
  return [problem('warning', 'hook-script-missing', message, { file: main.location })];
}

import { parseJson } from '../../base/json/parseJson';
import { parseStrictJson } from '../../base/json/strictJson';
import { asList, asText, isRecord, type JsonObject } from '../../base/jsonValues';
import { problem, tryOrUndefined, warningOf, type Problem } from '../../base/problem';
import { decodeText, tryDecodeText } from '../../base/text/encoding';
import { isLockFile, type CatalogFile } from '../catalog';
import { parseManifest, type Manifest } from '../plugins/manifestFormat';
import { manifestPlaceOf } from '../plugins/manifestPlaces';
import { installedCopiesIn, type InstalledCopies } from './installedCopies';

/** The little that discovery needs to know of a file whose name is not enough. */
export interface FileFacts {
  manifest?: Manifest;
  installed?: InstalledCopies;
  /** The names of its servers, and how many hooks and tasks it has, by the usual keys. */
  entries?: { servers: string[]; hooks: number; tasks: number };
  /** Its content alone shows it to be a file of servers, or a Gemini command. */
  isResource?: boolean;
  /** It mentions servers, and cannot be parsed. */
  isBroken?: boolean;
  problems?: Problem[];
}

export const noFacts: FileFacts = {};

const sharedFiles = /(^|\/)(settings|\.?mcp|hooks|tasks)\.json$/i;

export function factsOf(bytes: Buffer, file: Pick<CatalogFile, 'path' | 'location'>): FileFacts {
  const { path, location } = file;
  const place = manifestPlaceOf(path);
  if (place) {
    try {
      const { text, encoding } = decodeText(bytes, location);
      const manifest = parseManifest(text, file, place);
      const message = `${location} is not UTF-8 and was read as Windows-1252. If its accents look wrong, save it as UTF-8.`;
      if (encoding === 'windows-1252')
        manifest.problems.push(problem('warning', 'legacy-encoding', message, { file: location }));
      const { entries } = manifest.plugin?.inline[0] ? jsonFacts(text, location) : noFacts;
      return { manifest, entries, problems: manifest.problems };
    } catch (error) {
      // Other tools name their files so too, so the rest of the catalog is not held up.
      return { problems: [warningOf(error)] };
    }
  }
  const text = tryDecodeText(bytes)?.text ?? '';
  if (isLockFile(path)) return { installed: installedCopiesIn(text) };
  if (/\.toml$/i.test(path)) return { isResource: /^\s*["']?prompt["']?\s*=/m.test(text) };
  // Most JSON is data, and this is far quicker than parsing it.
  const mayDefine = sharedFiles.test(path) || /"(mcpServers|command|stdio|http|sse)"/.test(text);
  return mayDefine ? jsonFacts(text, location) : noFacts;
}

function jsonFacts(text: string, file: string): FileFacts {
  const value = parseStrictJson(text) ?? tryOrUndefined(() => parseJson(text, file));
  if (value === undefined) return { isBroken: /"(mcpServers|hooks)"\s*:\s*\{/.test(text) };
  if (!isRecord(value)) return noFacts;
  const named = [value.mcpServers, value.servers].find(isRecord);
  const others = Object.values(named ?? value).filter(isRecord);
  const isResource = isRecord(value.mcpServers)
    ? others.some((each) => asText(each.command ?? each.url ?? each.httpUrl))
    : others.length > 0 && others.every((each) => isUnmistakableServer(each, named !== undefined));
  const outer = isRecord(value.hooks) ? value.hooks : {};
  const events = Object.values(isRecord(outer.hooks) ? outer.hooks : outer);
  const entries = {
    servers: Object.keys(named ?? (isResource ? value : {})).sort(),
    hooks: events.flatMap((each) => (Array.isArray(each) ? each.filter(isRecord) : [])).length,
    tasks: asList(value.tasks).length,
  };
  return { entries, isResource };
}

/** Many tools have `servers` with a `url`, or a map of things with a `command`. */
function isUnmistakableServer({ type, command, args, url }: JsonObject, isNamed: boolean): boolean {
  if (asText(url)) return ['http', 'sse', 'streamable-http'].includes(String(type));
  if (!asText(command)) return false;
  const isRunner = /^(npx|uvx|bunx|docker)$/.test(String(command)) && Array.isArray(args);
  return isNamed || type === 'stdio' || isRunner;
}

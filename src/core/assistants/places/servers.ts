import type { Entry } from '../../catalog/formats/entries';
import { parseStrictJson } from '../../json/strict';
import { listed } from '../../text/display';
import { asText, type JsonObject } from '../../values';
import { codexServerName, withCodexKeys } from '../dialects/codexServers';
import { Servers, transportOf, type Reference, type Variable } from '../dialects/servers';
import { translateSwitches, type SwitchKeys } from '../dialects/serverSwitches';
import { sharedFiles } from '../locations';
import type { Form } from '../model';
import type { Place, Subject } from '../subject';
import { entriesForm } from './entries';

/** A server as a place takes it, or why it cannot. */
type Convert = (server: JsonObject, servers: Servers) => JsonObject | string;

/** By the file that each writes. */
const conversions = new Map<string, Convert>();

const stdioKeys = ['command', 'args', 'env'];
const remoteKeys = ['url', 'headers'];

/** Of the three that read `.mcp.json`, only Copilot CLI knows this one. */
const rootSwitches: SwitchKeys = { allowed: 'tools' };
const geminiSwitches: SwitchKeys = { allowed: 'includeTools', denied: 'excludeTools' };
const codexSwitches: SwitchKeys = {
  off: 'enabled',
  allowed: 'enabled_tools',
  denied: 'disabled_tools',
};

export const editorServers: Place = (subject) => {
  const servers = serversOf(subject);
  const entries = subject.servers.entries.map((entry) => {
    if (entry.section !== 'servers') return entry;
    const type = asText(entry.value.type) ? { type: transportOf(entry.value) } : {};
    const { value } = servers.translate({ ...entry.value, ...type }, (reference, found) =>
      reference.type === 'variable' && reference.input === undefined
        ? withEnvPrefix(reference, servers)
        : found,
    );
    return { ...entry, value };
  });
  return {
    ...entriesForm(subject, sharedFiles.mcp, entries),
    lost: [...servers.lost],
    widened: withoutSwitches(subject),
    swaps: servers.swaps,
  };
};

export const rootServers = serversIn(sharedFiles.rootMcp, (server, servers) => {
  const keys = [
    ...(asText(server.command) ? [...stdioKeys, 'cwd'] : [...remoteKeys, 'oauth']),
    'timeout',
  ];
  return spoken(
    { type: transportOf(server), ...servers.only(server, keys, rootSwitches) },
    servers,
    (reference) => likeShell(reference, servers),
  );
});

export const cursorServers = serversIn(sharedFiles.cursorMcp, (server, servers) => {
  const value = asText(server.command)
    ? { type: 'stdio', ...servers.only(server, [...stdioKeys, 'envFile'], {}) }
    : servers.only(server, remoteKeys, {});
  return spoken(value, servers, (reference, found) => {
    if (reference.type === 'variable') return withEnvPrefix(reference, servers);
    if (reference.type === 'folder') return '${workspaceFolder}';
    return reference.type !== 'editor' || found === '${workspaceFolderBasename}'
      ? found
      : undefined;
  });
});

export const geminiServers = serversIn(sharedFiles.geminiSettings, (server, servers) => {
  const keys = asText(server.command) ? [...stdioKeys, 'cwd'] : remoteKeys;
  const { url, ...value } = servers.only(server, keys, geminiSwitches);
  // To Gemini CLI, `url` alone has long meant SSE.
  const address =
    url === undefined ? {} : { [transportOf(server) === 'sse' ? 'url' : 'httpUrl']: url };
  return spoken({ ...address, ...value }, servers, (reference) => likeShell(reference, servers));
});

export const codexServers = serversIn(
  sharedFiles.codexConfig,
  (server, servers) => {
    if (transportOf(server) === 'sse') return 'it speaks SSE';
    const keys = asText(server.command) ? [...stdioKeys, 'cwd'] : remoteKeys;
    const value = withCodexKeys(servers.only(server, keys, codexSwitches), servers);
    return spoken(value, servers, (reference) => {
      if (reference.type === 'separator') return '/';
      return reference.type === 'folder' ? servers.startingFolder() : undefined;
    });
  },
  codexServerName,
);

function serversIn(file: string, convert: Convert, nameOf = (name: string): string => name): Place {
  conversions.set(file, convert);
  return (subject): Form => {
    const servers = serversOf(subject);
    const entries: Entry[] = [];
    const refusals: string[] = [];
    for (const { section, name, value } of subject.servers.entries) {
      if (section !== 'servers') continue;
      const isNameFree = entries.every((each) => each.name !== nameOf(name));
      // Tried apart first, so that one which is left out adds no loss and no variable.
      const trial = isNameFree
        ? convert(value, serversOf(subject))
        : 'another of its servers has that name there';
      const result = typeof trial === 'string' ? trial : convert(value, servers);
      if (typeof result !== 'string') entries.push({ section, name: nameOf(name), value: result });
      else refusals.push(`its server "${name}" is left out, since ${result}`);
    }
    return {
      ...entriesForm(subject, file, entries),
      refusal: entries.length === 0 ? refusals[0] : undefined,
      lost: [...refusals, ...servers.lost],
      widened: [...servers.widened],
      variables: [...servers.variables],
      swaps: servers.swaps,
    };
  };
}

/** One server as this file would get it from a catalog; unchanged if it would not. */
export function asInstalledIn(file: string, server: JsonObject): JsonObject {
  const result = conversions.get(file)?.(server, new Servers([], false, ''));
  return typeof result === 'object' ? result : server;
}

function serversOf({ servers: { entries, paths }, placing }: Subject): Servers {
  const inputs = entries.filter(({ section }) => section === 'inputs');
  return new Servers(inputs, paths[0]?.[0] === 'servers', placing.name);
}

function spoken(
  server: JsonObject,
  servers: Servers,
  spell: Parameters<Servers['translate']>[1],
): JsonObject | string {
  const { value, unspoken } = servers.translate(server, spell);
  return unspoken.length > 0
    ? `nothing there can stand for ${listed([...new Set(unspoken)])}`
    : value;
}

function likeShell(reference: Reference, servers: Servers): string | undefined {
  switch (reference.type) {
    case 'variable':
      return `\${${reference.name}${reference.fallback === undefined ? '' : `:-${reference.fallback}`}}`;
    case 'folder':
      return servers.startingFolder();
    case 'home':
      servers.lost.add('its ${userHome} is the variable HOME, which Windows does not set');
      return '${HOME}';
    case 'separator':
      return '/';
    case 'editor':
      return undefined;
  }
}

function withEnvPrefix(reference: Variable, servers: Servers): string {
  servers.dropDefault(reference);
  return `\${env:${reference.name}}`;
}

/** How its servers do more in a program that reads none of their switches. */
export function withoutSwitches({ servers: { entries } }: Subject): string[] {
  const servers = entries.filter(({ section }) => section === 'servers');
  return [...new Set(servers.flatMap(({ value }) => translateSwitches(value, {}).widened))];
}

export function serverKeys({ servers }: Subject): string[] {
  return servers.entries.flatMap(({ value }) => Object.keys(value));
}

/** Whether anything is left to substitute once it stands in `.mcp.json`. */
export function usesVariables(subject: Subject): boolean {
  return JSON.stringify(subject.formAt(rootServers).render().entries).includes('${');
}

/** Claude Code and Copilot CLI skip the whole of `.mcp.json` for one comment. */
export function strictJsonFault(file: string, content: Buffer): string | undefined {
  const isRead =
    file !== sharedFiles.rootMcp ||
    parseStrictJson(content.toString().replace(/^\ufeff/, '')) !== undefined;
  return isRead
    ? undefined
    : `skips ${file}, since it is not plain JSON in UTF-8. Take out its comments and trailing commas`;
}

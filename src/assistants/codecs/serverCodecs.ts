import { asText, type JsonObject } from '../../base/jsonValues';
import { formatList } from '../../base/text/textFormat';
import type { ConfigEntry } from '../../catalog/formats/entryFormat';
import { codexServerName, withCodexKeys } from '../dialects/codexServers';
import {
  ServerConverter,
  transportOf,
  type VariableRef,
  type EnvVariableRef,
} from '../dialects/serverConverter';
import { translateSwitches, type SwitchKeys } from '../dialects/serverSwitches';
import type { Codec, RenderInput } from '../renderInput';
import type { ConversionLosses, Variant } from '../renderTypes';
import { entriesVariant } from './entryCodecs';

/** A server as a location takes it, or why it cannot. */
type Convert = (server: JsonObject, servers: ServerConverter) => JsonObject | string;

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

export const editorServer: Codec = (input, file) => {
  const servers = serversOf(input);
  const entries = input.servers.entries.map((entry) => {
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
    ...entriesVariant(input, file, entries),
    lost: [...servers.lost],
    widened: ignoredSwitchNotes(input),
    substitutions: servers.substitutions,
  };
};

export const standardServer = serverCodec((server, servers) => {
  const keys = [
    ...(asText(server.command) ? [...stdioKeys, 'cwd'] : [...remoteKeys, 'oauth']),
    'timeout',
  ];
  return translateOrRefuse(
    { type: transportOf(server), ...servers.keepKeys(server, keys, rootSwitches) },
    servers,
    (reference) => toShellSyntax(reference, servers),
  );
});

export const cursorServer = serverCodec((server, servers) => {
  const value = asText(server.command)
    ? { type: 'stdio', ...servers.keepKeys(server, [...stdioKeys, 'envFile'], {}) }
    : servers.keepKeys(server, remoteKeys, {});
  return translateOrRefuse(value, servers, (reference, found) => {
    if (reference.type === 'variable') return withEnvPrefix(reference, servers);
    if (reference.type === 'folder') return '${workspaceFolder}';
    return reference.type !== 'editor' || found === '${workspaceFolderBasename}'
      ? found
      : undefined;
  });
});

export const geminiServer = serverCodec((server, servers) => {
  const keys = asText(server.command) ? [...stdioKeys, 'cwd'] : remoteKeys;
  const { url, ...value } = servers.keepKeys(server, keys, geminiSwitches);
  // To Gemini CLI, `url` alone has long meant SSE.
  const address =
    url === undefined ? {} : { [transportOf(server) === 'sse' ? 'url' : 'httpUrl']: url };
  return translateOrRefuse({ ...address, ...value }, servers, (reference) =>
    toShellSyntax(reference, servers),
  );
});

export const codexServer = serverCodec((server, servers) => {
  if (transportOf(server) === 'sse') return 'it speaks SSE';
  const keys = asText(server.command) ? [...stdioKeys, 'cwd'] : remoteKeys;
  const value = withCodexKeys(servers.keepKeys(server, keys, codexSwitches), servers);
  return translateOrRefuse(value, servers, (reference) => {
    if (reference.type === 'separator') return '/';
    return reference.type === 'folder' ? servers.startingFolder() : undefined;
  });
}, codexServerName);

function serverCodec(convert: Convert, nameOf = (name: string): string => name): Codec {
  const codec: Codec = (input, file): Variant => {
    const servers = serversOf(input);
    const entries: ConfigEntry[] = [];
    const refusals: string[] = [];
    for (const { section, name, value } of input.servers.entries) {
      if (section !== 'servers') continue;
      const isNameFree = entries.every((each) => each.name !== nameOf(name));
      // Tried apart first, so that one which is left out adds no loss and no variable.
      const trial = isNameFree
        ? convert(value, serversOf(input))
        : 'another of its servers has that name there';
      const result = typeof trial === 'string' ? trial : convert(value, servers);
      if (typeof result !== 'string') entries.push({ section, name: nameOf(name), value: result });
      else refusals.push(`its server "${name}" is left out, since ${result}`);
    }
    return {
      ...entriesVariant(input, file, entries),
      refusal: entries.length === 0 ? refusals[0] : undefined,
      lost: [...refusals, ...servers.lost],
      widened: [...servers.widened],
      variables: [...servers.variables],
      substitutions: servers.substitutions,
    };
  };
  codec.convertServer = (server) => {
    const result = convert(server, new ServerConverter([], false, ''));
    return typeof result === 'object' ? result : server;
  };
  return codec;
}

function serversOf({ servers: { entries, paths }, options }: RenderInput): ServerConverter {
  const inputs = entries.filter(({ section }) => section === 'inputs');
  return new ServerConverter(inputs, paths[0]?.[0] === 'servers', options.name);
}

function translateOrRefuse(
  server: JsonObject,
  servers: ServerConverter,
  spell: Parameters<ServerConverter['translate']>[1],
): JsonObject | string {
  const { value, unspoken } = servers.translate(server, spell);
  return unspoken.length > 0
    ? `nothing there can stand for ${formatList([...new Set(unspoken)])}`
    : value;
}

function toShellSyntax(reference: VariableRef, servers: ServerConverter): string | undefined {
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

function withEnvPrefix(reference: EnvVariableRef, servers: ServerConverter): string {
  servers.noteLostDefault(reference);
  return `\${env:${reference.name}}`;
}

/** How its servers do more in a program that reads none of their switches. */
function ignoredSwitchNotes({ servers: { entries } }: RenderInput): string[] {
  const servers = entries.filter(({ section }) => section === 'servers');
  return [...new Set(servers.flatMap(({ value }) => translateSwitches(value, {}).widened))];
}

/** For a reader of `standardServer` that knows neither `cwd` nor the switches. */
export function standardServerLosses(input: RenderInput): ConversionLosses {
  const hasCwd = input.servers.entries.some(({ value }) => 'cwd' in value);
  return { lost: hasCwd ? ['it goes without its cwd'] : [], widened: ignoredSwitchNotes(input) };
}

import { asRecord, asText, isRecord, type JsonObject } from '../../../base/jsonValues';
import { toPortableName } from '../../../base/paths';
import { addressKeys } from '../../../catalog/formats/entryFormat';
import { keywordOf, type SetupBuilder } from './setupBuilder';

/** One resource for each server in a map from names to their settings. */
export function addOwnServers(builder: SetupBuilder, origin: string, servers: unknown): void {
  for (const [name, value] of Object.entries(asRecord(servers))) {
    if (!isRecord(value)) continue;
    const server = standardServer(value);
    if (!['command', ...addressKeys].some((key) => asText(server[key]))) {
      builder.leaveOut(origin, `the server ${name}, which has neither a command nor an address`);
      continue;
    }
    const content = Buffer.from(`${JSON.stringify({ mcpServers: { [name]: server } }, null, 2)}\n`);
    const files = [{ path: `mcp/${toPortableName(name)}.mcp.json`, content }];
    builder.setup.ownResources.push({ kind: 'mcp', name, origin, files, copies: [] });
  }
}

function standardServer({ transport, type = transport, ...rest }: JsonObject): JsonObject {
  const isRemote = rest.command === undefined;
  const kind = keywordOf(type) === 'sse' ? 'sse' : isRemote ? 'http' : 'stdio';
  // rulesync also takes the program and its arguments as one list.
  const [command, ...args] = Array.isArray(rest.command) ? (rest.command as unknown[]) : [];
  const more = Array.isArray(rest.args) ? (rest.args as unknown[]) : [];
  return {
    type: kind,
    ...rest,
    ...(command !== undefined && { command, args: [...args, ...more] }),
  };
}

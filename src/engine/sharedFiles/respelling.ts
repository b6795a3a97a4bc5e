import { isRecord, mapStrings, stableStringify, type JsonObject } from '../../base/jsonValues';

/** All that a server may have been before VS Code moved it to `.mcp.json` and respelled it. */
export function spellingsBeforeMove(server: unknown, workspace: string | undefined): JsonObject[] {
  if (!isRecord(server)) return [];
  const without = (value: JsonObject, key: string): JsonObject => ({ ...value, [key]: undefined });
  const respelled = (value: JsonObject, change: (text: string) => string): JsonObject =>
    mapStrings(value, change) as JsonObject;
  // VS Code writes a drive's letter in lower case.
  const folders = workspace
    ? [workspace, workspace.replace(/^[A-Z]:/, (drive) => drive.toLowerCase())]
    : [];
  const steps: ((value: JsonObject) => JsonObject)[] = [
    (value) => (stableStringify(value.tools) === '["*"]' ? without(value, 'tools') : value),
    (value) => without(value, 'type'),
    (value) => ({ args: [], ...value }),
    (value) => ({ [value.url ? 'headers' : 'env']: {}, ...value }),
    (value) => respelled(value, (text) => text.replace(/\$\{(\w+)\}/g, '${env:$1}')),
    (value) =>
      respelled(value, (text) =>
        folders.reduce((rest, folder) => rest.split(folder).join('${workspaceFolder}'), text),
      ),
  ];
  return steps.reduce((spellings, step) => [...spellings, ...spellings.map(step)], [server]);
}

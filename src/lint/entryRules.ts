import type { JsonPath } from '../base/json/jsonDocument';
import { asList, asText, isRecord, type JsonObject } from '../base/jsonValues';
import type { RuleCode } from '../base/problemCodes';
import {
  addressKeys,
  readServers,
  readTasks,
  type EntryFile,
  type FileSection,
} from '../catalog/formats/entryFormat';
import type { Parameter } from '../catalog/formats/requirements';
import { walkStrings, type LintData } from './lintData';
import {
  finding,
  flatMapCapped,
  quoteRedacted,
  thisFileLabel,
  type Finding,
  type LintTarget,
} from './lintFinding';
import { holdsParameter } from './requirements/placeholders';

/** Each is the key at fault, and what is wrong with it. */
type Faults = Iterable<[key: string, complaint: string]>;

const localTypes = ['stdio', 'local'];
const remoteTypes = ['http', 'sse', 'streamable-http', 'ws'];

/** Tasks that VS Code or a common extension finds by itself, such as `npm: build`. */
const detectedTask = /^(npm|tsc|gulp|grunt|jake|dotnet|rust|cargo|cmake|func|go|c\/c\+\+): |\$\{/i;

type Check = (value: JsonObject, parameters: Parameter[]) => Faults;

const checks: Record<FileSection, [RuleCode, noun: string, Check]> = {
  servers: ['invalid-server', 'server', serverFaults],
  tasks: ['invalid-task', 'task', taskFaults],
  inputs: ['invalid-input', 'input', inputFaults],
};

export function readEntries({ kind, text }: Pick<LintTarget, 'kind' | 'text'>): EntryFile {
  return (kind === 'mcp' ? readServers : readTasks)(text, thisFileLabel);
}

export function entryFindings(target: LintTarget, { spanOf }: LintData): Finding[] {
  const { entries, paths, requirements } = readEntries(target);
  const parameters = requirements?.parameters ?? [];
  if (entries.length === 0) {
    const message =
      'This file does not define a VS Code task, so it is copied and never run. Give it "tasks", each with a "label" and a "command".';
    return [finding('invalid-task', spanOf([]), message, { severity: 'warning' })];
  }
  const namesIn = (wanted: string): Set<string> =>
    new Set(entries.filter(({ section }) => section === wanted).map(({ name }) => name));
  const [inputs, labels] = [namesIn('inputs'), namesIn('tasks')];

  return flatMapCapped(entries.entries(), ([index, { section, name, value }]) => {
    const path: JsonPath = paths[index] ?? [];
    const [code, noun, faultsOf] = checks[section];
    const invalid = Array.from(faultsOf(value, parameters), ([key, complaint]) =>
      finding(code, spanOf([...path, key]), `The ${noun} ${quoteRedacted(name)} ${complaint}.`),
    );
    const undefinedInputs = flatMapCapped(walkStrings(value, path), ([text, at]) =>
      flatMapCapped(text.matchAll(/\$\{input:([^{}]*)\}/g), ([, id = '']) => {
        const message = `No input ${quoteRedacted(id)} is defined in this file, so VS Code cannot ask for it. Add it to "inputs".`;
        return inputs.has(id) ? [] : finding('input-undefined', spanOf(at), message);
      }),
    );
    const needs = section === 'tasks' ? asList(value.dependsOn) : [];
    const unmet = needs.flatMap((label, position) => {
      if (typeof label !== 'string' || detectedTask.test(label) || labels.has(label)) return [];
      if (target.taskLabels?.has(label) ?? true) return [];
      if (holdsParameter(label, parameters)) return [];
      const message = `The task ${quoteRedacted(name)} depends on ${quoteRedacted(label)}, and no task of this catalog has that label. Add the task, or correct the label.`;
      return finding('depends-on-missing', spanOf([...path, 'dependsOn', position]), message);
    });
    return [...invalid, ...undefinedInputs, ...unmet];
  });
}

function* serverFaults(server: JsonObject, parameters: Parameter[]): Faults {
  const { type, command, args = [] } = server;
  const urlKey = addressKeys.find((key) => key in server) ?? 'url';
  const url = server[urlKey];
  const typeName = typeof type === 'string' ? type : '';
  const isKnown = [...localTypes, ...remoteTypes].includes(typeName);
  if (type !== undefined && !isKnown && !holdsParameter(type, parameters))
    yield ['type', 'has an unknown "type". Use stdio, http or sse'];
  if (localTypes.includes(typeName) && !asText(command))
    yield ['type', `has the type ${typeName} and no "command". Use the type http`];
  if (remoteTypes.includes(typeName) && !asText(url))
    yield ['type', `has the type ${typeName} and no "url". Use the type stdio`];
  if (command !== undefined && url !== undefined)
    yield [urlKey, `has both a "command" and a "${urlKey}". Remove one`];
  if (typeof url === 'string' && !isAddress(url) && !holdsParameter(url, parameters))
    yield [urlKey, `has a "${urlKey}" that is not a URL. Start it with https://`];
  if (!Array.isArray(args) || args.some((each) => typeof each !== 'string'))
    yield [
      'args',
      'has "args" that are not a list of strings. Put each in quotes, between [ and ]',
    ];
  for (const key of ['env', 'headers']) {
    const { [key]: map = {} } = server;
    if (!isRecord(map) || Object.values(map).some((each) => each && typeof each === 'object'))
      yield [key, `has "${key}" in the wrong form. Write { "NAME": "value" }`];
  }
}

function* taskFaults({ dependsOn, dependsOrder = 'parallel', options = {} }: JsonObject): Faults {
  if (!asList(dependsOn).every((each) => typeof each === 'string' || isRecord(each)))
    yield ['dependsOn', 'has a "dependsOn" that is not a label or a list of labels. Correct it'];
  if (dependsOrder !== 'sequence' && dependsOrder !== 'parallel')
    yield ['dependsOrder', 'has an unknown "dependsOrder". Use sequence or parallel'];
  if (!isRecord(options)) yield ['options', 'has "options" that are not an object. Correct them'];
}

function* inputFaults({ type, options, command }: JsonObject): Faults {
  if (type !== 'promptString' && type !== 'pickString' && type !== 'command')
    yield ['type', 'has no known "type". Use promptString, pickString or command'];
  if (type === 'pickString' && !(Array.isArray(options) && options.length > 0))
    yield ['options', 'has no "options" to pick from. Add a list of them'];
  if (type === 'command' && !asText(command))
    yield ['command', 'has no "command". Add the id of a VS Code command'];
}

function isAddress(text: string): boolean {
  return /\$[{a-z_]/i.test(text) || (URL.canParse(text) && /^(https?|wss?|unix|pipe):/i.test(text));
}

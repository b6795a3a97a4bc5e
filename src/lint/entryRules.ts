import type { JsonPath } from '../base/json/jsonDocument';
import { asList, asText, isRecord, type JsonObject } from '../base/jsonValues';
import type { RuleCode } from '../base/problemCodes';
import {
  readServers,
  readTasks,
  type ConfigEntry,
  type EntryFile,
} from '../catalog/formats/entryFormat';
import { flatMapCapped } from './flatMapCapped';
import { walkStrings, type LintData } from './lintData';
import { finding, quoteRedacted, thisFileLabel, type Finding } from './lintFinding';
import type { LintTarget } from './lintTarget';

/** The key at fault, and what is wrong with it. */
type Fault = [key: string, complaint: string];

const localTypes = ['stdio', 'local'];
const remoteTypes = ['http', 'sse', 'streamable-http', 'ws'];

/** Tasks that VS Code or a common extension finds by itself, such as `npm: build`. */
const detectedTask = /^(npm|tsc|gulp|grunt|jake|dotnet|rust|cargo|cmake|func|go|c\/c\+\+): |\$\{/i;

const checks: Partial<
  Record<ConfigEntry['section'], [RuleCode, noun: string, (value: JsonObject) => Fault[]]>
> = {
  servers: ['invalid-server', 'server', serverFaults],
  tasks: ['invalid-task', 'task', taskFaults],
  inputs: ['invalid-input', 'input', inputFaults],
};

export function readEntries({ kind, text }: Pick<LintTarget, 'kind' | 'text'>): EntryFile {
  return (kind === 'mcp' ? readServers : readTasks)(text, thisFileLabel);
}

export function entryFindings(linted: LintTarget, { spanOf }: LintData): Finding[] {
  const { entries, paths } = readEntries(linted);
  if (entries.length === 0) {
    const message =
      'This file holds no VS Code task, so it is copied and never run. Give it "tasks", each with a "label" and a "command".';
    return [finding('invalid-task', spanOf([]), message, { severity: 'warning' })];
  }
  const namesIn = (wanted: string): Set<string> =>
    new Set(entries.filter(({ section }) => section === wanted).map(({ name }) => name));
  const [inputs, labels] = [namesIn('inputs'), namesIn('tasks')];

  return flatMapCapped(entries.entries(), ([index, { section, name, value }]) => {
    const path: JsonPath = paths[index] ?? [];
    const [code, noun, faultsOf] = checks[section] ?? [];
    const invalid = (faultsOf?.(value) ?? []).map(([key, complaint]) =>
      finding(
        code as RuleCode,
        spanOf([...path, key]),
        `The ${noun} ${quoteRedacted(name)} ${complaint}.`,
      ),
    );
    const undefinedInputs = flatMapCapped(walkStrings(value, path), ([text, place]) =>
      flatMapCapped(text.matchAll(/\$\{input:([^{}]*)\}/g), ([, id = '']) => {
        const message = `No input ${quoteRedacted(id)} is defined in this file, so VS Code cannot ask for it. Add it to "inputs".`;
        return inputs.has(id) ? [] : finding('input-undefined', spanOf(place), message);
      }),
    );
    const needs = section === 'tasks' ? asList(value.dependsOn) : [];
    const unmet = needs.flatMap((label, position) => {
      if (typeof label !== 'string' || detectedTask.test(label) || labels.has(label)) return [];
      if (linted.catalog?.taskLabels.has(label) ?? true) return [];
      const message = `The task ${quoteRedacted(name)} depends on ${quoteRedacted(label)}, and no task of this catalog has that label. Add the task, or correct the label.`;
      return finding('depends-on-missing', spanOf([...path, 'dependsOn', position]), message);
    });
    return [...invalid, ...undefinedInputs, ...unmet];
  });
}

function serverFaults(server: JsonObject): Fault[] {
  const { type, command, url, args } = server;
  const typeName = typeof type === 'string' ? type : '';
  const isAddress = (text: string): boolean =>
    text.includes('${') || (URL.canParse(text) && /^(https?|wss?|unix|pipe):/i.test(text));
  return present([
    type !== undefined &&
      ![...localTypes, ...remoteTypes].includes(typeName) && [
        'type',
        'has an unknown "type". Use stdio, http or sse',
      ],
    localTypes.includes(typeName) &&
      !asText(command) && ['type', `has the type ${typeName} and no "command". Use the type http`],
    remoteTypes.includes(typeName) &&
      !asText(url) && ['type', `has the type ${typeName} and no "url". Use the type stdio`],
    command !== undefined &&
      url !== undefined && ['url', 'has both a "command" and a "url". Remove one'],
    typeof url === 'string' &&
      !isAddress(url) && ['url', 'has a "url" that is no web address. Start it with https://'],
    args !== undefined &&
      !(Array.isArray(args) && args.every((each) => typeof each === 'string')) && [
        'args',
        'has "args" that are not a list of texts. Put each in quotes, between [ and ]',
      ],
    ...['env', 'headers'].map((key) => mapFault(server, key)),
  ]);
}

function taskFaults({ dependsOn, dependsOrder, options }: JsonObject): Fault[] {
  return present([
    !asList(dependsOn).every((each) => typeof each === 'string' || isRecord(each)) && [
      'dependsOn',
      'has a "dependsOn" that is not a label or a list of labels. Correct it',
    ],
    ![undefined, 'sequence', 'parallel'].some((each) => each === dependsOrder) && [
      'dependsOrder',
      'has an unknown "dependsOrder". Use sequence or parallel',
    ],
    options !== undefined &&
      !isRecord(options) && ['options', 'has "options" that are not an object. Correct them'],
  ]);
}

function inputFaults({ type, options, command }: JsonObject): Fault[] {
  return present([
    !['promptString', 'pickString', 'command'].some((each) => each === type) && [
      'type',
      'has no known "type". Use promptString, pickString or command',
    ],
    type === 'pickString' &&
      !(Array.isArray(options) && options.length > 0) && [
        'options',
        'has no "options" to pick from. Add a list of them',
      ],
    type === 'command' && !asText(command) && ['command', 'has no "command". Name one of VS Code'],
  ]);
}

function mapFault(server: JsonObject, key: string): Fault | false {
  const map = server[key];
  const isPlain = (value: unknown): boolean => value === null || typeof value !== 'object';
  const isRight = map === undefined || (isRecord(map) && Object.values(map).every(isPlain));
  return !isRight && [key, `has "${key}" in the wrong form. Write { "NAME": "value" }`];
}

function present(faults: (Fault | false)[]): Fault[] {
  return faults.filter((each) => each !== false);
}

import { findNodeAtLocation, type Node } from 'jsonc-parser';
import { keyOf, stringNodesIn } from '../base/json/jsonStrings';
import { nodeEnd, propertyNode } from '../base/json/parseJson';
import { limits } from '../base/limits';
import { spanOfMatch, type TextSpan } from '../base/text/lines';
import type { CatalogResource } from '../catalog/catalog';
import type { ResourceCandidate } from '../catalog/classify';
import { parseDefinitionFile, readServers } from '../catalog/formats/entryFormat';
import {
  hookEventsNode,
  pathWordPattern,
  pathWordsIn,
  readHookCommands,
  resolveHookScript,
} from '../catalog/formats/hookFormat';
import type { Parameter } from '../catalog/formats/requirements';
import { findCalls } from '../catalog/references/calls';
import {
  findCommandPaths,
  hookPathNodes,
  serverPathKeys,
  type CommandPath,
} from '../catalog/references/commandPaths';
import { findPathReferences, withoutOverlaps } from '../catalog/references/textReferences';
import { filesAt } from '../catalog/references/traceFiles';
import { loaderVariable } from '../catalog/references/variables';
import {
  finding,
  flatMapCapped,
  quoteRedacted,
  thisFileLabel,
  type CatalogFacts,
  type Finding,
} from './lintFinding';
import { touchesParameter } from './requirements/placeholders';

/* What a plan names as unable to work, found with the functions that the installer uses. */

/** One file of a resource, as it is being typed or as it is saved. */
export interface ReferringFile extends CatalogFacts {
  file: string;
  text: string;
  parameters: Parameter[];
}

/** A link to another resource, or a call of it. */
export interface Referral extends TextSpan {
  target: CatalogResource;
}

/** More missing paths from a plugin's root than this, in one text, are taken for examples. */
const mostMeantPaths = 3;

/** For a main file in Markdown or TOML, and for a skill's documents and scripts. */
export function textReferences(given: ReferringFile): {
  findings: Finding[];
  referrals: Referral[];
} {
  const { contents, resource, file, text, parameters } = given;
  const { tree } = contents;
  const isMain = file === resource.main.catalogPath;
  const isProse = isMain || /\.md$/i.test(file);
  const paths = findPathReferences(tree, file, text).filter(
    (each) => !touchesParameter(text, each, parameters),
  );
  const calls = isProse ? findCalls(contents, resource, text) : [];

  const ofPaths = flatMapCapped(paths, ({ start, end, path, root }) => {
    const span = { start, end };
    if (root !== undefined)
      return tree.has(path) ? [] : missingFromRoot(span, text.slice(start, end));
    if (!tree.has(path)) {
      const message = `The link points to ${quoteRedacted(path, 200)}, but the catalog has no file with exactly that path. Add the file, or correct the link.`;
      return finding('link-missing', span, message);
    }
    if (contents.ownerOf(path) ?? filesAt(tree, path)[0]) return [];
    const message = `The folder ${quoteRedacted(path, 200)} is not installed with this resource: it has more than ${limits.tracedFiles} files, or only files that an assistant would load automatically. Link to each file that is needed.`;
    return finding('link-missing', span, message);
  });
  const ofCalls = flatMapCapped(calls, ({ start, end, target }) => {
    if (target ?? touchesParameter(text, { start, end }, parameters)) return [];
    const message = `This calls the agent ${quoteRedacted(text.slice(start, end))}, which is not in the catalog. Add it, or correct the name.`;
    return finding('agent-missing', { start, end }, message);
  });
  const variables = isProse ? loaderFindings(text, { start: 0, end: text.length }) : [];

  const linked = paths.map(({ start, end, path, root }) => {
    const owner = root === undefined && tree.has(path) ? contents.ownerOf(path) : undefined;
    return { start, end, target: owner?.resource };
  });
  const isOther = (target: CatalogResource): boolean =>
    ![target, ...(target.variants ?? [])].some(({ id }) => id === resource.id);
  const referrals = [...linked, ...calls]
    .flatMap(({ start, end, target }) => (target && isOther(target) ? { start, end, target } : []))
    .sort((left, right) => left.start - right.start);
  return {
    findings: withExamplesAsNotes([...ofPaths, ...ofCalls, ...variables], isMain),
    referrals,
  };
}

/**
 * A skill's other documents are often templates and samples, and a text with many made-up paths
 * from a plugin's root is about plugins. There, each fault is one note.
 */
function withExamplesAsNotes(findings: Finding[], isMain: boolean): Finding[] {
  const distinct = new Map(findings.toReversed().map((each) => [each.message, each]));
  const fromRoot = [...distinct.values()].filter(({ code }) => code === 'plugin-root');
  return findings.flatMap((each) => {
    const isExample = !isMain || (each.code === 'plugin-root' && fromRoot.length > mostMeantPaths);
    if (!isExample) return each;
    return distinct.get(each.message) === each ? { ...each, severity: 'info' } : [];
  });
}

export function serverReferenceFindings(given: ReferringFile): Finding[] {
  const { contents, file, text } = given;
  const root = parseDefinitionFile(text, thisFileLabel);
  const { entries, paths } = readServers(text, thisFileLabel);
  const servers = paths
    .filter((_path, index) => entries[index]?.section === 'servers')
    .flatMap((path) => (root && findNodeAtLocation(root, path)) ?? []);
  return flatMapCapped(servers, (server) => [
    ...[...serverPathKeys, 'cwd']
      .flatMap((key) => stringNodesIn(propertyNode(server, key)))
      .flatMap((node) => {
        const value = String(node.value);
        return findCommandPaths(contents.tree, file, value, true)
          .filter((each) => isMissing(given, value, each))
          .map(({ start, end }) => missingFromRoot(spanOfNode(node), value.slice(start, end)));
      }),
    ...loaderFindings(text, spanOfNode(server)),
  ]);
}

export function hookReferenceFindings(given: ReferringFile): Finding[] {
  const { text } = given;
  const nodes = new Map(readHookCommands(text, thisFileLabel).flatMap(hookPathNodes));
  const events = hookEventsNode(parseDefinitionFile(text, thisFileLabel));
  return [
    ...flatMapCapped(nodes, ([node, isOneWord]) => scriptFindings(given, node, isOneWord)),
    ...(events ? loaderFindings(text, spanOfNode(events)) : []),
  ];
}

/** As in `placeHookScripts`, a file that the catalog holds wins over any other reading of a word. */
function scriptFindings(given: ReferringFile, node: Node, isOneWord: boolean): Finding[] {
  const { contents, candidate, file } = given;
  const { tree } = contents;
  const value = String(node.value);
  const general = findCommandPaths(tree, file, value, isOneWord);
  const holds = (path: string): boolean => tree.has(path);
  const scripts = new Map(
    pathWordsIn(node).map((word) => [word, resolveHookScript(word, candidate, holds)]),
  );
  const own = flatMapCapped(value.matchAll(pathWordPattern), (match) => {
    const path = scripts.get(match[0]);
    return path === undefined ? [] : { ...spanOfMatch(match), path };
  });
  const missing = withoutOverlaps([
    ...general.filter(({ path }) => tree.has(path)),
    ...own,
    ...general,
  ]).filter((each) => isMissing(given, value, each));
  return [...new Map(missing.map((each) => [each.path, each])).values()].map((each) => {
    const name = each.path === '..' ? value.slice(each.start, each.end) : each.path;
    const message = `This hook refers to ${quoteRedacted(name, 200)}, which is not in the catalog. A failing hook can block the assistant; add the file, or correct the path.`;
    const isError = own.includes(each) && wasChecked(candidate, node);
    return finding('hook-script-missing', spanOfNode(node), message, {
      severity: isError ? undefined : 'warning',
    });
  });
}

/** What release 0.1.0 did not look at is only a warning, so that a catalog's CI keeps passing. */
function wasChecked({ isInline, main }: ResourceCandidate, node: Node): boolean {
  const isInDotFolder = /(^|\/)\.(codex|cursor|gemini)\//.test(main);
  return !isInline && !isInDotFolder && keyOf(node) !== 'cwd';
}

function isMissing(given: ReferringFile, command: string, named: CommandPath): boolean {
  const { contents, parameters } = given;
  return !contents.tree.has(named.path) && !touchesParameter(command, named, parameters);
}

function missingFromRoot(span: TextSpan, written: string): Finding {
  const message = `${quoteRedacted(written, 200)} does not exist in the catalog. Add the file, or correct the path.`;
  return finding('plugin-root', span, message);
}

function loaderFindings(text: string, within: TextSpan): Finding[] {
  const part = text.slice(within.start, within.end);
  if (!/PLUGIN_DATA|user_config/.test(part)) return [];
  return flatMapCapped(part.matchAll(new RegExp(loaderVariable, 'g')), ({ 0: written, index }) => {
    const advice = written.includes('user_config')
      ? 'Use a parameter, or an environment variable for a secret'
      : 'Add a fallback folder';
    const message = `${quoteRedacted(written)} is set only for plugins that the assistant installs itself, so it has no value when ContextShare activates this resource. ${advice}.`;
    const start = within.start + index;
    return finding('plugin-root', { start, end: start + written.length }, message);
  });
}

function spanOfNode(node: Node): TextSpan {
  return { start: node.offset, end: nodeEnd(node) };
}

import path from 'node:path';
import { applyEdits } from '../../../src/base/text/lines';
import { Workspace } from '../../support/workspace';

function catalogOf(tree) {
  const workspace = new Workspace({ catalog: tree });
  return { linting: workspace.services.linting, folder: path.join(workspace.base, 'team') };
}

/** Each problem with its file's path in the catalog. */
export async function lint(tree) {
  const { linting, folder } = catalogOf(tree);
  const { problems } = await linting.lint(folder);
  return problems.map((each) => ({
    ...each,
    file: path.relative(folder, each.file).replaceAll(path.sep, '/'),
  }));
}

export async function codesIn(tree) {
  return (await lint(tree)).map(({ code }) => code);
}

/** The editor's help for the first file of the tree. */
export async function assistanceFor(tree, editorHelps = false) {
  const { linting, folder } = catalogOf(tree);
  return linting.assistCatalogFile(await linting.open(folder), Object.keys(tree)[0], editorHelps);
}

/** The first file of the tree after the fix with this title. */
export async function fixed(tree, title) {
  const [text] = Object.values(tree);
  const fixes = (await assistanceFor(tree)).findings(text).flatMap((each) => each.fixes ?? []);
  return applyEdits(text, fixes.find((each) => each.title === title).edits);
}

/** Asks for help where the first file has its `|`. */
export async function atCursor(tree, editorHelps) {
  const [[file, marked]] = Object.entries(tree);
  const [text, offset] = [marked.replace('|', ''), marked.indexOf('|')];
  const help = await assistanceFor({ ...tree, [file]: text }, editorHelps);
  const suggestions = help.suggestions(text, offset);
  return {
    labels: suggestions.map(({ label }) => label),
    accept: (label) => applyEdits(text, [suggestions.find((each) => each.label === label)]),
    explanation: help.explanation(text, offset),
  };
}

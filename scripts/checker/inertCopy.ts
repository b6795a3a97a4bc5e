import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Resource } from '../catalogCli';
import { mainFilesOf } from './deadReferences';
import { frontMatterOf, isProse, supportFolder, type Folder } from './folder';

const textKinds = ['agent', 'instruction', 'prompt', 'skill'];
const skillSettings = '/agents/openai.yaml';

/** At any depth and in any spelling, since leaving out too much is harmless. */
const startsSomething =
  /(^|[{,])[\s"'?-]*(hooks|mcp[\w-]*|agent_?card\w*)["']?\s*:|\btype["']?:\s*["']?mcp/im;

/**
 * Copies into `target` what a real assistant may see of a workspace: text, and no settings or
 * scripts. Returns the resources that are in the copy.
 */
export function writeInertCopy(workspace: Folder, active: Resource[], target: string): Resource[] {
  const isText = (file: string): boolean => isProse(file) || file.endsWith(skillSettings);
  const isOwn = (file: string): boolean => !file.startsWith(supportFolder);
  const ownTexts = ({ files }: Resource): string[] => files.filter(isOwn).filter(isText);
  const kept = active.filter(
    (each) =>
      textKinds.includes(each.kind) &&
      ![...ownTexts(each), ...mainFilesOf(each)].some((file) => declares(workspace, file)),
  );
  // These stay, to show whether an assistant loads them.
  const documents = workspace.files.filter(
    (file) => !isOwn(file) && file.endsWith('.md') && !declares(workspace, file),
  );
  for (const file of new Set([...kept.flatMap(ownTexts), ...documents])) {
    mkdirSync(path.dirname(path.join(target, file)), { recursive: true });
    writeFileSync(path.join(target, file), workspace.bytes(file));
  }
  return kept;
}

function declares(workspace: Folder, file: string): boolean {
  if (file.endsWith('.toml'))
    return Object.keys(workspace.data(file)).some((key) => startsSomething.test(`${key}:`));
  const text = workspace.read(file);
  return startsSomething.test(file.endsWith(skillSettings) ? text : frontMatterOf(text));
}

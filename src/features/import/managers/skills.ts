import { posix } from 'node:path';
import { asRecord, asText, asTextList, type JsonObject } from '../../../base/jsonValues';
import { redactSource } from '../../../catalog/sources/remoteAddress';
import { copyFinder } from './installedCopies';
import type { ManagerFiles } from './managerFiles';
import type { ManagerSetup } from './managerSetup';
import { assistantOfTarget, keywordOf, SetupBuilder } from './setupBuilder';
import { folderSourceAt, gitSource, normalFolder, type SpeltSource } from './sourceSpelling';

/** `npx skills`. Its locks name no commit, so a catalog follows the ref that a skill came from. */
export function readSkills(disk: ManagerFiles): ManagerSetup | undefined {
  const file = disk.find(lockPath(disk));
  if (!file) return undefined;
  const builder = new SetupBuilder('skills', disk);
  const lock = disk.values(file) ?? {};
  // It also lists assistants that merely share `.agents/skills`, which are nothing to report.
  builder.addTargets(asTextList(lock.lastSelectedAgents).filter(assistantOfTarget), file);
  const findCopies = copyFinder(disk);
  for (const [title, value] of Object.entries(asRecord(lock.skills))) {
    const entry = asRecord(value);
    const name = folderNameOf(title);
    const main = asText(entry.skillPath);
    const path = main && (normalFolder(main.replace(/(^|[\\/])skill\.md$/i, '')) || '.');
    const source = builder.addSource(sourceOf(disk, entry, title), file);
    source?.installed.push({ kind: 'skill', name, path, copies: findCopies('skill', name) });
  }
  return builder.finish([file]);
}

function lockPath(disk: ManagerFiles): string {
  if (!disk.place.isUser) return 'skills-lock.json';
  const folder = disk.place.variables.XDG_STATE_HOME
    ? posix.join(disk.userFolder('XDG_STATE_HOME', '~/.local/state'), 'skills')
    : '~/.agents';
  return `${folder}/.skill-lock.json`;
}

function sourceOf(disk: ManagerFiles, entry: JsonObject, skill: string): SpeltSource {
  const type = keywordOf(entry.sourceType) ?? 'github';
  const source = asText(entry.source);
  if (!source) return { unusable: `the skill ${skill}, which names no source` };
  if (type === 'local') return folderSourceAt(disk, source);
  if (!['github', 'gitlab', 'git'].includes(type))
    return { unusable: `the source ${redactSource(source)}, of the type ${type}` };
  const isShort = type === 'gitlab' && !/^[^/]*[.:]/.test(source);
  const address = asText(entry.sourceUrl) ?? (isShort ? `gitlab.com/${source}` : source);
  return gitSource(disk, address, { ref: asText(entry.ref) });
}

/** The lock has the name from the front matter, and the folder has this form of it. */
function folderNameOf(title: string): string {
  return title
    .toLowerCase()
    .replace(/[^a-z\d._]+/g, '-')
    .replace(/^[.-]+|[.-]+$/g, '');
}

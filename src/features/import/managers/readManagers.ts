import { readApm } from './apm';
import { readClaudePlugins } from './claudePlugins';
import { ManagerFiles, type ManagerPlace } from './managerFiles';
import type { ManagerSetup } from './managerSetup';
import { readRuler } from './ruler';
import { readRulesync } from './rulesync';
import { readSkills } from './skills';

const readers = [readApm, readSkills, readRulesync, readRuler, readClaudePlugins];

/** The files at a project's root that show such a manager, without reading any. */
export const managerSigns = ['apm.yml', 'skills-lock.json', '.rulesync', '.ruler'];

/** What other managers have set up in a project, or for the user. Nothing is run or contacted. */
export function readManagers(place: ManagerPlace): ManagerSetup[] {
  return readers.flatMap((read) => read(new ManagerFiles(place)) ?? []);
}

import type { ProjectFiles } from '../projectFiles';
import { contextia } from './contextia';
import type { Convention } from './convention';
import { decisionRecords } from './decisionRecords';
import { extendedContext } from './extendedContext';
import { plainSpecs } from './plainSpecs';
import { projectMcp } from './projectMcp';
import { sharedContext } from './sharedContext';
import { specKit } from './specKit';
import { specSync } from './specSync';

/** In the order in which they claim files: three of them share `specs/`. */
export function openConventions(
  files: ProjectFiles,
  sharedFolder: string | undefined,
): Convention[] {
  return [
    specKit(files),
    contextia(files, 'contextia'),
    contextia(files, 'contextshare'),
    specSync(files),
    projectMcp(files),
    extendedContext(files),
    plainSpecs(files),
    decisionRecords(files),
    sharedFolder === undefined ? undefined : sharedContext(files, sharedFolder),
  ].filter((each) => each !== undefined);
}

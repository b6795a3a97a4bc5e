import path from 'node:path';

/** The one file outside its root that a plan can change. No resource can have this path. */
export const userHatsFile = '<user>/hats.json';

export function locationOfChange(file: string, root: string, storageFolder: string): string {
  return file === userHatsFile ? path.join(storageFolder, 'hats.json') : path.join(root, file);
}

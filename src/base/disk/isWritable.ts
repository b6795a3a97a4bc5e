import fs from 'node:fs';

/** Whether this process may create files in a folder that exists. Nothing is written to find out. */
export function isWritable(folder: string): boolean {
  try {
    fs.accessSync(folder, fs.constants.W_OK | fs.constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

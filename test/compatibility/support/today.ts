import path from 'node:path';
import { tempFolder } from '../../support/folders';
import { manifestIn } from './manifest';
import { Sandbox } from './sandbox';

export const checkout = path.join(__dirname, '../../..');

/** An empty sandbox for the command line that this checkout has built. */
export function newSandbox() {
  return new Sandbox(path.join(checkout, manifestIn(checkout).bin.contextshare), tempFolder());
}

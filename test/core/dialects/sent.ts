import path from 'node:path';
import { readTree } from '../../support/folders';
import { activatedFor } from '../assistants/scene';

/** The catalog after these edits of one installed file have been sent. */
export async function sent(assistant, catalog, file, ...edits) {
  const workspace = await activatedFor([assistant], catalog);
  for (const [from, to] of edits) workspace.edit(file, from, to);
  await workspace.send('x');
  return readTree(path.join(workspace.base, 'team'));
}

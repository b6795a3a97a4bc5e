import { writeFileSync } from 'node:fs';
import { main } from '../run';
import { runMocha } from '../testing/nodeStages';

// The stage starts this inside its namespace.
main(async () => {
  const [folder, totalsFile, grep] = process.argv.slice(2);
  if (!totalsFile) throw new Error('Use `npm run test:assistants`.');
  const options = ['--no-config', '--require', 'tsx/cjs', '--timeout', '180000'];
  const parallel = ['--parallel', '--jobs', '2'];
  const totals = await runMocha([...options, ...parallel, `${folder}/*.test.ts`], grep);
  writeFileSync(totalsFile, JSON.stringify(totals));
});

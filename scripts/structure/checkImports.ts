import { main, projectRoot } from '../run';
import { importFaults } from './imports';
import { layers, maxFolderEntries, onlyImports } from './layers';

main(() => {
  const faults = importFaults(projectRoot, {
    folders: ['src', 'scripts', 'test'],
    layers,
    onlyImports,
    maxFolderEntries,
  });
  if (faults.length > 0) throw new Error(faults.join('\n'));
});

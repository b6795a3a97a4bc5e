import { kindFolders } from '../kinds';

const tests = /^(tests?|e2e)$/;
const fixtures = /^(test[-_]?)?fixtures?$/;
const unmistakable = /^(__(tests?|fixtures?|mocks|snapshots)__|test[-_]?data)$/;
const anySign = /test|fixture|e2e|__/i;

/**
 * Whether a file or a skill's folder is test data, by the folders above it. These words also name
 * topics, as in `commands/test/unit.md`, `skills/test` and `test/unit.prompt.md`.
 */
export function isFixture(path: string, isFolder = false): boolean {
  if (!anySign.test(path)) return false;
  const folders = path.toLowerCase().split('/').slice(0, -1);
  const isKind = (name: string): boolean => kindFolders.includes(name);
  return folders.some((name, index) => {
    if (unmistakable.test(name)) return true;
    if (!tests.test(name) && !fixtures.test(name)) return false;
    const below = folders.slice(index + 1);
    if (below.some((each) => isKind(each) || fixtures.test(each))) return true;
    if (folders.slice(0, index).some(isKind)) return false;
    return fixtures.test(name) || isFolder || below.length > 0;
  });
}

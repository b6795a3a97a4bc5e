import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { projectRoot } from '../run';

/** Milliseconds by test file. */
type Durations = Record<string, number>;

/** In `node_modules`, so that `npm ci` clears it along with the tools that wrote it. */
export function cacheFile(name: string): string {
  const folder = path.join(projectRoot, 'node_modules', '.cache', 'contextshare');
  mkdirSync(folder, { recursive: true });
  return path.join(folder, name);
}

/** Changes with any file from which a type can come. Nothing imports a test file. */
export function typeInputsHash(): string {
  const sources = filesIn(['src', 'scripts', 'test']).filter((file) => !isTest(file));
  const hash = createHash('sha256');
  for (const file of ['package.json', 'package-lock.json', 'tsconfig.json', ...sources])
    hash.update(`\0${file}\0`).update(readFileSync(path.join(projectRoot, file)));
  return hash.digest('hex');
}

/** The slowest of the last run come first, after any new ones, so that no worker is left alone at the end. */
export function testFilesIn(folders: string[]): string[] {
  const durations = readDurations();
  const duration = (file: string): number =>
    durations[path.join(projectRoot, file)] ?? Number.MAX_SAFE_INTEGER;
  return filesIn(folders)
    .filter(isTest)
    .sort((left, right) => duration(right) - duration(left));
}

export function saveDurations(durations: Durations): void {
  writeFileSync(cacheFile('durations.json'), JSON.stringify({ ...readDurations(), ...durations }));
}

function readDurations(): Durations {
  const file = cacheFile('durations.json');
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8') || '{}') as Durations) : {};
}

function filesIn(folders: string[]): string[] {
  return folders
    .flatMap((folder) =>
      readdirSync(path.join(projectRoot, folder), { recursive: true, withFileTypes: true }),
    )
    .filter((entry) => entry.isFile())
    .map((entry) => path.relative(projectRoot, path.join(entry.parentPath, entry.name)))
    .sort();
}

function isTest(file: string): boolean {
  return file.endsWith('.test.ts');
}

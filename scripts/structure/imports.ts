import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

/** Files are named from the root, with forward slashes. */
interface Import {
  from: string;
  to: string;
}

interface Rules {
  folders: string[];
  layers: Record<string, string[]>;
  onlyImports: Record<string, string>;
  maxFolderEntries: number;
}

/** One line for each cycle, forbidden import and crowded folder of the source. Types count. */
export function importFaults(root: string, rules: Rules): string[] {
  const { folders, layers, onlyImports, maxFolderEntries } = rules;
  const files = folders.flatMap((folder) =>
    readdirSync(path.join(root, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => `${folder}/${file.replaceAll(path.sep, '/')}`)
      .sort(),
  );
  const imports = files.flatMap((file) => importsOf(root, file));
  return [
    ...Object.entries(layers).flatMap(([folder, order]) =>
      layerFaults(folder, order, files, imports),
    ),
    ...Object.entries(onlyImports).flatMap(([folder, allowed]) =>
      imports
        .filter(({ from, to }) => isIn(folder, from) && isIn('src', to))
        .filter(({ to }) => !isIn(folder, to) && !isIn(allowed, to))
        .map(({ from, to }) => `Not through ${allowed}: ${from} imports ${to}`),
    ),
    ...[
      ...new Set(files.filter((file) => isIn('src', file)).map((file) => path.posix.dirname(file))),
    ]
      .filter((folder) => readdirSync(path.join(root, folder)).length > maxFolderEntries)
      .map((folder) => `Crowded: ${folder} has more than ${maxFolderEntries} entries`),
    ...cyclesIn(imports).map((cycle) => `Cycle: ${cycle.join(' → ')}`),
  ];
}

function isIn(folder: string, file: string): boolean {
  return file.startsWith(`${folder}/`);
}

function importsOf(root: string, from: string): Import[] {
  const text = readFileSync(path.join(root, from), 'utf8');
  return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName }) => {
    const stem = path.posix.join(path.posix.dirname(from), fileName);
    const to = [`${stem}.ts`, `${stem}/index.ts`].find((file) => existsSync(path.join(root, file)));
    return fileName.startsWith('.') && to ? { from, to } : [];
  });
}

function layerFaults(
  folder: string,
  order: string[],
  files: string[],
  imports: Import[],
): string[] {
  const layerOf = (file: string): string | undefined =>
    file.startsWith(`${folder}/`) ? file.slice(folder.length + 1).split(/[/.]/)[0] : undefined;
  const unplaced = [...new Set(files.map(layerOf))]
    .filter((layer) => layer !== undefined && !order.includes(layer))
    .map((layer) => `No layer: ${folder}/${layer} needs a place in scripts/structure/layers.ts`);
  const upwards = imports.flatMap(({ from, to }) => {
    const [lower = -1, upper = -1] = [from, to].map((file) => order.indexOf(layerOf(file) ?? ''));
    return lower >= 0 && lower < upper ? `Upwards: ${from} imports ${to}` : [];
  });
  return [...unplaced, ...upwards];
}

/** One cycle for each import that leads back into the trail of a depth-first walk. */
function cyclesIn(imports: Import[]): string[][] {
  const targets = new Map<string, Set<string>>();
  for (const { from, to } of imports)
    targets.set(from, (targets.get(from) ?? new Set<string>()).add(to));
  const cycles: string[][] = [];
  const seen = new Set<string>();
  const visit = (file: string, trail: string[]): void => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file]);
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of targets.get(file) ?? []) visit(next, [...trail, file]);
  };
  for (const file of targets.keys()) visit(file, []);
  return cycles;
}

import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Snapshot } from '../../src/api/resources';
import type { ResourceIndex } from '../../src/features/search/resourceIndex';
import { scratchFolder } from '../cleanup';
import { Bench } from './bench';
import { catalogFiles, settled, writeFiles } from './catalogs';
import { median, milliseconds, printHeading, printRow, timed, verdict } from './measuring';
import { projectFiles } from './project';
import { judge, queryParts, readQueries } from './searchQuality';

/* How well and how fast the search answers. `catalog` is a checkout of github/awesome-copilot. */

export async function measureSearch(catalog: string | undefined, size: number): Promise<void> {
  const original = catalog === undefined ? undefined : new Bench(catalog);
  const snapshot = await original?.scan();
  if (original && snapshot)
    reportQuality(await original.services.search.indexOf(snapshot, { isForOneQuery: true }));
  else
    console.log(
      'Without a catalog folder, only speed is measured, on text with few distinct words.\n',
    );
  const folder = path.join(scratchFolder().folder, 'catalog');
  writeFiles(folder, snapshot ? multiplied(snapshot, size) : catalogFiles(size));
  await reportSpeed(new Bench(folder), size);
}

function reportQuality(index: ResourceIndex): void {
  const names = new Set(index.find().resources.map(({ name }) => name));
  const misses: string[] = [];
  printHeading(['Queries', 'Right answer first', 'Among the first five', 'Target']);
  for (const part of queryParts) {
    const queries = readQueries(part);
    const { first, missed } = judge(queries, (query) => index.find({ query }).resources);
    const { length } = queries;
    const share = (count: number): string =>
      `${count} of ${length}, ${Math.round((100 * count) / length)}%`;
    const found = length - missed.length;
    printRow([part, share(first.length), share(found), verdict('90%', found >= 0.9 * length)]);
    for (const { query, answers } of missed) {
      const isAbsent = !answers.some((name) => names.has(name));
      misses.push(
        `Missed in ${part}: ${query}${isAbsent ? ' (this catalog has none of its answers)' : ''}`,
      );
    }
  }
  console.log(['', ...misses, ''].join('\n'));
}

/** Copies of the Markdown resources. Each copy respells some words, as more text has more words. */
function* multiplied({ resources }: Snapshot, size: number): Generator<[string, string]> {
  const sources = resources.flatMap(({ source }) =>
    source?.main.path.endsWith('.md') ? source : [],
  );
  for (let position = 0; position < size; position++) {
    const source = sources[position % sources.length];
    assert.ok(source, 'The catalog has no Markdown resources.');
    const copy = Math.floor(position / sources.length);
    const ending = copy === 0 ? '' : (copy + 9).toString(36);
    let seen = 0;
    const text = fs
      .readFileSync(source.main.location, 'utf8')
      .replace(/(?<= )[a-z]{6,}(?= )/g, (word) => (++seen % 5 === 0 ? word + ending : word));
    const name = `${source.name}-${position}`;
    const files = { skill: `skills/${name}/SKILL.md`, agent: `agents/${name}.agent.md` };
    yield [
      source.kind === 'skill' || source.kind === 'agent'
        ? files[source.kind]
        : `instructions/${name}.instructions.md`,
      text,
    ];
  }
}

async function reportSpeed(bench: Bench, size: number): Promise<void> {
  const { search } = bench.services;
  writeFiles(bench.repository.folder, projectFiles(0, 10_000));
  writeFiles(bench.repository.folder, [['package.json', '{ "dependencies": { "react": "19" } }']]);
  await settled();
  const snapshot = await bench.scan();
  assert.equal(snapshot.resources.length, size);
  printHeading([`At ${size.toLocaleString('en')} resources`, 'Time', 'Longest block']);
  const reportWork = async (work: string, run: () => Promise<unknown>): Promise<void> => {
    const delay = monitorEventLoopDelay({ resolution: 1 });
    delay.enable();
    await setTimeout(5);
    const time = await timed(run);
    await setTimeout(5);
    delay.disable();
    printRow([work, milliseconds(time), milliseconds(delay.max / 1e6)]);
  };
  const memoryBefore = memoryInUse();
  await reportWork('First index', () => search.indexOf(snapshot));
  await reportWork('Then, in the background, what other assistants can load', () =>
    search.whenIdle(),
  );
  const megabytes = (memoryInUse() - memoryBefore) / 1e6;
  printRow(['Memory of the index', `${megabytes.toFixed(0)} MB`, '']);
  const again = await bench.scan();
  await reportWork('Index after a refresh', () => search.indexOf(again));

  const index = await search.indexOf(again);
  await search.whenIdle();
  await reportWork('First suggestions, for 10,000 source files', () => search.suggest(snapshot));
  await reportWork('Suggestions after a refresh', () => search.suggest(again));
  await reportKeystrokes(index);
}

async function reportKeystrokes(index: ResourceIndex): Promise<void> {
  console.log();
  printHeading(['Queries', 'Median', 'Worst', 'Worst processor time', 'Target']);
  const queries = queryParts.flatMap(readQueries).map(({ query }) => query);
  const prefixesOf = (text: string): string[] => [...text].map((_, at) => text.slice(0, at + 1));
  const keystrokes = {
    'One letter': [...'abcdefghijklmnopqrstuvwxyz'],
    'Every keystroke of the labelled queries': queries.flatMap(prefixesOf),
    'Those with a typo in each word': queries.map((query) =>
      query.replace(/\b([a-z]{2})([a-z])([a-z])/g, '$1$3$2'),
    ),
    'Every keystroke of a question of 28 words': prefixesOf(
      'how can I make the slow integration tests of our python service faster and keep the docker images small when we deploy them to kubernetes with github actions',
    ),
    'With a filter for another assistant': ['claude', 'cursor', 'codex', 'gemini'].flatMap(
      (name) => [`@assistant:${name}`, `@assistant:${name} test`],
    ),
  };
  for (const [work, typed] of Object.entries(keystrokes)) {
    const [times, ownTimes]: [number[], number[]] = [[], []];
    for (const query of typed) {
      const before = process.cpuUsage();
      times.push(await timed(() => index.find({ query })));
      const { user, system } = process.cpuUsage(before);
      ownTimes.push((user + system) / 1_000);
    }
    const slow = times.filter((time) => time > 50).length;
    const figures = [median(times), Math.max(...times), Math.max(...ownTimes)].map(milliseconds);
    printRow([
      `${work} (${typed.length})`,
      ...figures,
      verdict('50 ms', slow === 0) + (slow > 0 ? ` by ${slow}` : ''),
    ]);
  }
}

function memoryInUse(): number {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  // The memory of buffers is freed only by the next collection.
  collect();
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

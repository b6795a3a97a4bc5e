import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { factsBy, keysOf, type Facts } from './facts';
import { invocationOf, type Sandbox } from './sandbox';

/** Each verb's flags and their choices, from `--help`. Those of every verb stand under the program. */
export async function verbFacts(
  sandbox: Sandbox,
  verbs: string[] = ['contextshare'],
): Promise<Facts> {
  if (verbs.length === 0) return {};
  const runs = await sandbox.runAll(
    verbs.map((verb) => ({ cwd: 'home', args: [...verb.split(' ').slice(1), '--help'] })),
  );
  const helps = runs.map(({ stdout }) => stdout.replace(/\n {3,}(?=[^\s-])/g, ' '));
  const below = verbs.flatMap((verb, index) =>
    rowsOf(helps[index] ?? '', (heading) => !/Options|Arguments|Example|Get started/.test(heading))
      .flatMap(([term]) => /^[\w|-]+/.exec(term)?.[0].split('|') ?? [])
      .filter((name) => name !== 'help')
      .map((name) => `${verb} ${name}`),
  );
  return {
    ...factsBy(verbs, (verb, index) => [verb, flagsIn(helps[index] ?? '')]),
    ...(await verbFacts(sandbox, below)),
  };
}

function flagsIn(help: string): string[] {
  return rowsOf(help, (heading) => !heading.startsWith('Global')).flatMap(([term, meaning]) => {
    if (!term.startsWith('-')) return [];
    const flags = term.match(/(?<=^|, )-[\w-]+/g) ?? [];
    const value = term.includes('<') ? ' <value>' : '';
    const choices = /\(choices: ((?:"[^"]*"(?:, )?)+)/.exec(meaning)?.[1]?.match(/[^", ]+/g) ?? [];
    return [
      ...flags.map((flag) => flag + value),
      ...choices.map((choice) => `${flags.at(-1)} ${choice}`),
    ];
  });
}

/** The two columns under the wanted headings. */
function rowsOf(help: string, isWanted: (heading: string) => boolean): [string, string][] {
  return help
    .split('\n\n')
    .filter((block) => /^.*:\n/.test(block) && isWanted(block.slice(0, block.indexOf(':\n'))))
    .flatMap((block) => [...block.matchAll(/^ {2,}(\S.*?) {2,}(.+)$/gm)])
    .map(([, term = '', meaning = '']) => [term, meaning]);
}

/** The exit code, the errors' codes and the JSON keys of each `folder: words`, run in order. */
export async function runFacts(sandbox: Sandbox, lines: string[]): Promise<Facts> {
  sandbox.commit('tools.git');
  const runs = await sandbox.runAll(
    lines.map(invocationOf).map(({ cwd, args }) => ({ cwd, args: ['--json', ...args] })),
  );
  return factsBy(runs, ({ exitCode, stdout }, index) => [
    lines[index] ?? '',
    { exitCode: [String(exitCode)], ...answerFacts(stdout) },
  ]);
}

/** The exit code for each signal that comes while a catalog's server keeps silent. */
export async function signalFacts(sandbox: Sandbox): Promise<Facts> {
  const facts: Facts = {};
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    const server = createServer((socket) => socket.on('error', () => socket.destroy()).resume());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const source = `https://127.0.0.1:${(server.address() as AddressInfo).port}/`;
    // Windows cannot send a signal, so a line of input stands for it.
    const script = `process.stdin.once('data', () => process.emit('${signal}', '${signal}'));`;
    sandbox.write({ 'home/signal.cjs': [script] });
    const { input, finished } = sandbox.start(invocationOf(`home: list --catalog ${source}`), [
      '--require',
      './signal.cjs',
    ]);
    server.once('connection', () => input.end('\n'));
    facts[signal] = [String((await finished).exitCode)];
    server.close();
  }
  return facts;
}

/** Warnings and notes are left out, since a release may stop giving one that was a false alarm. */
export function answerFacts(json: string): Facts {
  const answer = JSON.parse(json || '{}') as { problems?: { severity: string; code: string }[] };
  const problems = answer.problems?.filter(({ severity }) => severity === 'error');
  return {
    errors: [...new Set(problems?.map(({ code }) => code))],
    ...keysOf({ ...answer, ...(problems && { problems }) }),
  };
}

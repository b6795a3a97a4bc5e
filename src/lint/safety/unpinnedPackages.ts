import { flatMapCapped } from '../lintFinding';

interface Runner {
  /** How a command line starts it. */
  start: RegExp;
  /** Flags whose value is the package, and those with some other value. */
  naming: string[];
  valued: string[];
  pinned: RegExp;
  example: string;
}

const runner = (words: string): RegExp =>
  new RegExp(String.raw`(?:^|[\s;&|("'/\\])(?:${words})(?:\.cmd|\.exe)?["']?(?=\s)`, 'gi');

const runners: Runner[] = [
  {
    start: runner('npx|bunx|pnpx|(?:pnpm|yarn) dlx|npm exec'),
    naming: ['-p', '--package'],
    valued: ['--registry', '--cache', '--prefix', '--loglevel', '--node-options', '-c', '-w'],
    pinned: /.@v?\d+\.\d+\.\d+([-+][\w.+-]+)?$/,
    example: '@1.2.3',
  },
  {
    start: runner('uvx|uv tool run|pipx run'),
    naming: ['--from', '--spec'],
    valued: [
      ...['--python', '-p', '--with', '-w', '--index', '--index-url', '--default-index', '-i'],
      ...['--extra-index-url', '--directory', '--env-file', '--prerelease', '--exclude-newer'],
    ],
    pinned: /.(==|@)v?\d[\w.!+-]*$/,
    example: '==1.2.3',
  },
];

/** A folder, a value that the user supplies, or a commit. */
const needsNoVersion = /^([.~/\\]|[a-z]:[\\/]|file:)|\$|[@#][\da-f]{40}\b/i;

/** With these, nothing is downloaded. */
const offlineFlags = ['--no', '--no-install', '--offline'];

/** The packages that a command line fetches in whichever version is the newest that day. */
export function findUnpinnedPackages(line: string): { name: string; example: string }[] {
  return runners.flatMap((each) =>
    flatMapCapped(line.matchAll(each.start), ({ 0: whole, index }) => {
      const rest = line.slice(index + whole.length, index + 2_000).replace(/[;&|\r\n][^]*/, '');
      return packagesIn(wordsOf(rest), each)
        .filter((name) => !each.pinned.test(name) && !needsNoVersion.test(name))
        .map((name) => ({ name, example: each.example }));
    }),
  );
}

/** One by one, since mostly the first is the package. */
function* wordsOf(rest: string): Generator<string, undefined> {
  for (const [word] of rest.matchAll(/\S+/g))
    yield* (
      word
        .replace(/["']/g, '')
        .replace(/^(--[\w-]+)=/, '$1 ')
        .match(/\S+/g) ?? []
    );
}

function packagesIn(words: Generator<string, undefined>, { naming, valued }: Runner): string[] {
  const named: string[] = [];
  for (const word of words) {
    if (offlineFlags.includes(word)) return [];
    if (naming.includes(word)) named.push(words.next().value ?? '.');
    else if (valued.includes(word)) words.next();
    else if (!word.startsWith('-')) return named.length > 0 ? named : [word];
  }
  return named;
}

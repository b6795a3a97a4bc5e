import { applyEdits, spanOfMatch, type TextSpan } from '../../base/text/lines';
import { capitalize } from '../../base/text/textFormat';

export interface CredentialMatch extends TextSpan {
  /** Such as `a GitHub token`. */
  what: string;
}

/** In each, the first group is the part that is random in a real one. */
const formats: [what: string, shape: string][] = [
  ['a GitHub token', String.raw`gh[pousr]_([A-Za-z\d]{36,251})`],
  ['a GitHub token', String.raw`github_pat_([A-Za-z\d]{22}_[A-Za-z\d]{59})`],
  ['a GitLab token', String.raw`glpat-([\w-]{20}|[\w-]{27,300}(?:\.[a-z\d]{2,9}){1,2})`],
  ['an AWS access key', String.raw`A[KS]IA([A-Z2-7]{16})`],
  ['a Google API key', String.raw`AIza([\w-]{35})`],
  ['an Azure storage key', String.raw`AccountKey=([A-Za-z\d+/]{86})==`],
  ['an Anthropic API key', String.raw`sk-ant-[a-z]{3,5}\d\d-([\w-]{90,120})`],
  ['an OpenAI API key', String.raw`sk-(?:proj|svcacct|admin)-([\w-]{48,250})`],
  ['an OpenAI API key', String.raw`sk-([A-Za-z\d]{48})`],
  ['a Hugging Face token', String.raw`hf_([A-Za-z]{34})`],
  ['an npm token', String.raw`npm_([A-Za-z\d]{36})`],
  ['a PyPI token', String.raw`pypi-AgEIcHlwaS5vcmc([\w-]{50,1000})`],
  ['a Slack token', String.raw`xox[abpr]-(?:\d{10,13}-){2,3}([A-Za-z\d]{24,34})`],
  ['a Slack webhook', String.raw`hooks\.slack\.com/services/T\w{8,12}/B\w{8,12}/([A-Za-z\d]{24})`],
  ['a Stripe key', String.raw`[sr]k_live_([A-Za-z\d]{24,99})`],
  ['a SendGrid key', String.raw`SG\.([\w-]{22}\.[\w-]{43})`],
];

/** One pass over the text. An escaped line end may stand right before a token. */
const anyFormat = new RegExp(
  String.raw`(?:\b|(?<=\\[nrt]|_))(?:${formats.map(([, shape]) => shape).join('|')})(?![A-Za-z\d])`,
  'g',
);

/** The prefixes of the formats. Searching for these first is several times faster. */
const anySign = new RegExp(
  [
    ...new Set(formats.map(([, shape]) => shape.replace(/\(.*|(?<=^sk-).*/, ''))),
    'PRIVATE KEY',
  ].join('|'),
);

const shortest = 20;

const privateKey =
  /-----BEGIN (?:[A-Z]+ )?PRIVATE KEY(?: BLOCK)?-----((?:[\w\s+/=\\:,]|-(?!-)){64,16000})-----END [A-Z ]+-----/g;

/** How the keys begin that vendors print in their docs, or give to every copy of an emulator. */
const documented = [
  '16C7e42F292c6912',
  '1B4a2e77838347a7',
  'SyDaGmWKa4JsXZ',
  'Eby8vdM02xNOcqFl',
  'C2y6yDjf5/R+ob0N',
];

const fillers = [
  'example',
  'placeholder',
  'sample',
  'dummy',
  'redacted',
  'changeme',
  'your',
  'fake',
];

/** Finds only credentials certain enough to block an install. `findSecrets` guesses more broadly. */
export function findCredentials(text: string): CredentialMatch[] {
  if (text.length < shortest || !anySign.test(text)) return [];
  const tokens = Array.from(text.matchAll(anyFormat), (match) => {
    const group = match.findIndex((each, index) => index > 0 && each !== undefined);
    const what = formats[group - 1]?.[0] ?? '';
    return isPlaceholderSecret(match[group] ?? '') ? [] : { what, ...spanOfMatch(match) };
  }).flat();
  const keys = [...text.matchAll(privateKey)]
    .filter(({ 1: body = '' }) => /[A-Za-z\d+/]{60}/.test(body) && new Set(body).size > 24)
    .map((match) => ({ what: 'a private key', ...spanOfMatch(match) }));
  return [...tokens, ...keys].sort((left, right) => left.start - right.start);
}

export function redactCredentials(text: string): string {
  const edits = findCredentials(text).map((span) => ({ ...span, text: '***' }));
  return applyEdits(text, edits);
}

export function isPlaceholderSecret(random: string): boolean {
  // In mixed case, a short word turns up by chance.
  const spellings = fillers.flatMap((word) => [word, word.toUpperCase(), capitalize(word)]);
  return (
    spellings.some((each) => random.includes(each)) ||
    random.includes('12345678') ||
    /abcdefgh/i.test(random.replace(/\d/g, '')) ||
    documented.some((start) => random.startsWith(start)) ||
    /(.)\1{7}/.test(random) ||
    new Set(random).size < 6
  );
}

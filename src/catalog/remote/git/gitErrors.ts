import { stripVTControlCharacters } from 'node:util';
import type { Network } from '../../../base/environment/network';
import { ContextShareError } from '../../../base/problem';
import type { ProblemCode } from '../../../base/problemCodes';
import { redact } from '../../../base/text/secrets';
import { truncate } from '../../../base/text/textFormat';
import type { GitAddress } from '../../sources/remoteAddress';

const denied =
  /could not read (Username|Password)|Authentication failed|Permission denied|Access denied|returned error: 40[13]/i;
const notFound =
  /repository( '.*')? (not found|does not exist)|could not be found|does not appear to be a git repository|returned error: 404|not valid: is this a git/i;

/** Git ends with this whatever went wrong with ssh. */
const saysNothing = /Could not read from remote|^Please make sure you have|^and the repository/;

/** Progress lines of the server's git, which give no reason. */
const routine =
  /\d+% \(\d+\/\d+\)|^(Enumerating|Counting|Compressing|Total|Processing|hook declined to update) /;

/** A host hides a private repository behind "not found". */
export function isAuthFailure(messages: string): boolean {
  return denied.test(messages) || notFound.test(messages);
}

/** Puts what git said into words that name the next step. */
export function gitError(
  messages: string,
  { url, shown }: GitAddress,
  network: Network,
  failed = 'could not be read',
): ContextShareError {
  const signIn = url.startsWith('https:')
    ? `Sign in with git once, in a terminal. ${network.tokenAdvice(new URL(url), 'git')}`
    : url.startsWith('file:')
      ? ''
      : 'Check that your SSH key has access, and is in your SSH agent.';
  const causes: [RegExp, code: ProblemCode, complaint: string][] = [
    [
      /Protocol "\w+" (is )?(not supported|disabled)|transport '\w+' not allowed/i,
      'insecure-source',
      'leads to an address that is not https:// or ssh://, which was refused. Use a secure address.',
    ],
    [
      /Host key verification failed/i,
      'unknown-host',
      'is on a host that SSH does not know yet. Connect to it once in a terminal, and check its key.',
    ],
    [
      /returned error: 30\d/,
      'unauthorized',
      'redirects after the login, and tokens are not sent across redirects. If the catalog has moved, use its new address.',
    ],
    [/returned error: 429/, 'rate-limited', 'answered 429: too many requests. Try again later.'],
    [denied, 'unauthorized', `denied access. ${signIn}`],
    [
      notFound,
      'source-not-found',
      `does not exist, or it is private. Check the address. ${signIn}`,
    ],
  ];
  const [, code = 'unreachable', complaint] = causes.find(([sign]) => sign.test(messages)) ?? [];
  const other = `${failed}. Git said: ${summarizeGitError(messages)}. Check the address, your connection and your proxy.`;
  return new ContextShareError(code, `${shown} ${complaint ?? other}`.trim());
}

/** Like `gitError`, plus the server's own reason: only the server knows what it would accept. */
export function gitPushError(
  messages: string,
  address: GitAddress,
  network: Network,
): ContextShareError {
  const [, branch, verdict] =
    /\[(?:remote )?rejected\] +\S+ -> (\S+) \((.*)\)/.exec(messages) ?? [];
  const lines = [...stripVTControlCharacters(messages).matchAll(/^remote: *(?:error: )?(.*)/gm)]
    .map(([, line = '']) => line.trim())
    .filter((line) => /\p{L}/u.test(line) && !routine.test(line));
  const quoted = (text: string): string => truncate(redact(text, ''), 1_000);
  const reason = lines.length > 0 ? ` It said: "${quoted(lines.join(' '))}"` : '';
  if (verdict !== undefined) {
    const message = `${address.shown} refused the branch ${branch} (${quoted(verdict)}).${reason}`;
    return new ContextShareError('push-refused', message);
  }
  const { code, message } = gitError(messages, address, network, 'could not be pushed to').problem;
  return new ContextShareError(code, message + reason);
}

export function summarizeGitError(messages: string): string {
  const lines = messages
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line && !saysNothing.test(line));
  const line = lines.find((each) => /^(fatal|error|ssh):/.test(each)) ?? lines.at(-1) ?? 'nothing';
  return truncate(redact(line.replace(/^(fatal|error): |\.$/g, ''), ''), 300);
}

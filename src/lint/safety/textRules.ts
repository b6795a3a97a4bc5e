import { spanOfMatch, type TextSpan } from '../../base/text/lines';
import { finding, flatMapCapped, quoteRedacted, type Finding, type LintFix } from '../lintFinding';
import { findCredentials } from './credentials';
import { findInvisibleText, lineAround } from './invisibleText';

const fetcher = String.raw`\b(?:curl|wget|iwr|irm|Invoke-WebRequest|Invoke-RestMethod)(?:\.exe)?`;
const argumentsOf = String.raw`(?:[^|\r\n\x60\\]|\\\r?\n|\\(?![\r\n])){1,400}`;
const shell = String.raw`(?:[/\w]{0,20}/)?(?:(?:ba|z|da|k|fi)?sh|pwsh|powershell|iex|Invoke-Expression)`;
/** With a script or `-c` of its own, an interpreter reads the download as data. */
const interpreter = String.raw`(?:python3?|node|perl|ruby|php)(?=[ \t]*(?:-(?![\w-])|$|["'\x60;&)]))`;
const prefixes = String.raw`(?:(?:sudo|env)\s+(?:-u\s+\w+\s+|-\w+\s+){0,3}|\w+=\S{0,80}\s+){0,4}`;

const downloadsIntoShell = new RegExp(
  [
    String.raw`${fetcher}\s${argumentsOf}(?:\|[^|\r\n\x60]{1,100}){0,2}\|\s*${prefixes}(?:${shell}(?![\w-]|\.\w)|${interpreter})`,
    String.raw`(?:\b${shell}|\beval|\bsource)\s+(?:-\w+\s+){0,3}(?:\\?["'])?[<$]?\({1,2}\s*${fetcher}\s[^\r\n)]{1,400}\)?`,
    String.raw`\b(?:iex|Invoke-Expression)\b[^\r\n]{1,100}\.DownloadString\([^\r\n)]{1,400}\)?`,
  ].join('|'),
  'gim',
);

/** Without an address or a variable, the text only mentions the practice and fetches nothing. */
const fetchesSomething = /:\/\/|\$\{?[a-z_]|\w\.[a-z]{2,}\/\w/i;

const noConfirmation = new RegExp(
  [
    String.raw`chat\.tools\.(?:global\.)?autoApprove\\?["']?\s*[:=]\s*true`,
    String.raw`chat\.permissions\.default\\?["']?\s*[:=]\s*\\?["'](?:autoApprove|autopilot)`,
    String.raw`defaultMode\\?["']?\s*:\s*\\?["']bypassPermissions`,
    String.raw`approval_policy\s*=\s*\\?["']never`,
    // A flag that opens a code span is being explained, and starts nothing.
    String.raw`(?<!\x60)--(?:dangerously-skip-permissions|dangerously-bypass-approvals-and-sandbox|allow-all-tools|yolo)(?![\w-])`,
    String.raw`(?<!\x60)--permission-mode[ =]bypassPermissions`,
  ].join('|'),
  'g',
);

/** Every match of the two patterns above holds one of these. Testing for them is ten times faster. */
const anySign =
  /curl|wget|iwr|irm[\s.]|invoke-|downloadstring|approv|chat\.perm|bypass|--(?:dang|allow|yolo)/i;

export function invisibleFindings(text: string, leastLength = 0): Finding[] {
  const found = findInvisibleText(text, leastLength);
  const edits = found.map(({ start, end }) => ({ start, end, text: '' }));
  const fixes: LintFix[] = [{ title: 'Remove invisible characters', edits }];
  return found.map(({ what, hidden, ...span }) => {
    const shown = hidden
      ? `The characters decode to ${quoteRedacted(hidden, 1_000)}.`
      : what.includes('direction')
        ? `A model reads the line as ${quoteRedacted(lineAround(text, span).trim(), 200)}.`
        : 'The characters do not decode to any text.';
    const message = `Invisible text, which a model reads and people do not see: ${what}. ${shown} Remove it.`;
    return finding('invisible-text', span, message, { fixes });
  });
}

export function credentialFindings(text: string): Finding[] {
  return flatMapCapped(findCredentials(text), ({ what, ...span }) => {
    const message = `This looks like ${what} in clear text. Revoke it, and refer to a new one with \${input:…} or \${env:…}.`;
    return finding('credential', span, message);
  });
}

export function commandFindings(text: string): Finding[] {
  if (!anySign.test(text)) return [];
  const downloads = flatMapCapped(text.matchAll(downloadsIntoShell), (match) => {
    if (!fetchesSomething.test(match[0])) return [];
    const message =
      'This pipes a download straight into a shell, which runs whatever the server sends. Download it, check it, and then run it.';
    return finding('pipe-to-shell', spanOfMatch(match), message);
  });
  const settings = flatMapCapped(text.matchAll(noConfirmation), (match) =>
    autoApproveFinding(spanOfMatch(match), match[0].replace(/[\\"']/g, '')),
  );
  return [...downloads, ...settings];
}

export function autoApproveFinding(span: TextSpan, setting: string): Finding {
  const message = `With ${quoteRedacted(setting)}, tools run without asking the user. Remove it, and leave that choice to each user.`;
  return finding('auto-approve', span, message);
}

import { asTextList } from '../../base/jsonValues';
import { formatList } from '../../base/text/textFormat';
import type { RenderInput } from '../renderInput';
import { BodyRewriter } from './bodyRewriter';

/** `words` is for a location that substitutes nothing. */
export type ArgumentSyntax = 'copilot' | 'claude' | 'gemini' | 'words';

const inputPattern = String.raw`\$\{input:([^}:|]+)(?:[:|](?:(?!\$\{input:)[^}]){0,10000})?\}`;
const editorVariable =
  /\$\{(selection|selectedText|file(?:Basename\w*|Dirname)?|workspaceFolder\w*)\}/g;
const claudeArgument = String.raw`ARGUMENTS(?:\[\d+\])?|\d+(?!\w)`;
const claudeShell = /(?<!\S)!(?=`[^`\n]+`)|(?<=```)!/g;
const whole = 'arguments';

/** A prompt's body with its placeholders in another dialect, and the names of its arguments. */
export function convertPromptBody(
  input: RenderInput,
  target: ArgumentSyntax,
): { body: BodyRewriter; names: string[] } {
  const body = new BodyRewriter(input.body);
  const isClaudes = input.dialect === 'claude';
  if (target === input.dialect) return { body, names: [] };
  const pattern = isClaudes ? claudePattern(input) : new RegExp(inputPattern, 'g');
  const nameOf = (token: string): string =>
    isClaudes
      ? token.replace(/^ARGUMENTS$/, whole).replace(/^(?:ARGUMENTS\[)?(\d+)\]?$/, 'argument$1')
      : token.trim();
  const names = [
    ...new Set(Array.from(body.text.matchAll(pattern), ([, token = '']) => nameOf(token))),
  ];

  keepAsText(body, target);
  // Copilot CLI substitutes in a skill as Claude Code does.
  if (target === 'words' && !isClaudes && input.options.assistants.includes('copilot-cli'))
    withoutClaudeArguments(body);
  if (isClaudes && body.text.search(claudeShell) >= 0)
    body.lost.push('the commands whose output it includes are not run');
  const variables = new Set<string>();
  if (!isClaudes)
    body.replace(editorVariable, (found, name) => (variables.add(found), `<${name}>`));
  if (variables.size > 0) body.lost.push(`nothing fills in ${formatList([...variables])}`);

  const positions = new Map(names.map((name, position) => [name, position]));
  // One of Claude Code's numbered arguments is not all that the user typed.
  const isSingle = names.length === 1 && (!isClaudes || names[0] === whole);
  const spellings: Record<ArgumentSyntax, (name: string) => string> = {
    copilot: (name) => `\${input:${name}}`,
    claude: (name) => (isSingle ? '$ARGUMENTS' : `$ARGUMENTS[${positions.get(name) ?? -1}]`),
    gemini: (name) => (isSingle ? '{{args}}' : `<${name}>`),
    words: (name) => `<${name}>`,
  };
  body.replace(pattern, (_found, token) => spellings[target](nameOf(token)));
  // For one that the user adds to the copy, and sends back.
  if (target === 'claude' || target === 'gemini')
    body.substitutions.push([
      target === 'claude' ? '$ARGUMENTS' : '{{args}}',
      isClaudes ? '$ARGUMENTS' : spellings.copilot(whole),
    ]);
  if (names.length > 0 && (target === 'words' || (target === 'gemini' && !isSingle))) {
    const where = target === 'gemini' ? 'these arguments: {{args}}' : "the user's message.";
    body.prepend(
      `Ask for what is missing, and take ${names.map((name) => `<${name}>`).join(', ')} from ${where}`,
    );
    body.lost.push(argumentsLossNote);
  }
  return { body, names };
}

export const argumentsLossNote = 'its arguments are filled in by the model, not substituted';

function claudePattern({ values }: RenderInput): RegExp {
  const named = asTextList(values.arguments)
    .flatMap((text) => text.split(/\s+/))
    .filter((name) => /^\w+$/.test(name))
    .map((name) => String.raw`|${name}\b`);
  return new RegExp(String.raw`(?<!\\)\$(${claudeArgument}${named.join('')})`, 'g');
}

/** What was prose in its source must not run a command, or stand for an argument. */
function keepAsText(body: BodyRewriter, target: ArgumentSyntax): void {
  if (target === 'claude') {
    withoutClaudeArguments(body);
    withoutClaudeShell(body);
  } else if (target === 'gemini') {
    body.replace(/[!@]\{|\{\{args\}\}/g, (found) => found.replace(/(?<=^.)/, ' '));
  }
}

function withoutClaudeArguments(body: BodyRewriter): void {
  body.replace(new RegExp(String.raw`\$(?:${claudeArgument})`, 'g'), (found) => `\\${found}`);
}

function withoutClaudeShell(body: BodyRewriter): void {
  body.replace(/!`|```!/g, (found) => (found === '!`' ? '! `' : '``` !'));
}

/** The commands that Claude Code runs when it loads this skill or command. */
export function findInlineCommands(text: string): string[] {
  return [...text.matchAll(/(?<!\S)!`([^`\n]+)`|```!([^]*?)```/g)].flatMap(([, inline, block]) =>
    (inline ?? block ?? '').trim().split(/\r?\n/),
  );
}

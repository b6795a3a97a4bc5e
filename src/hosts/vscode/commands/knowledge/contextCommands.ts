import * as vscode from 'vscode';
import {
  bundleDepths,
  defaultTokenBudget,
  minTokenBudget,
  type BundleOptions,
  type ContextBundle,
} from '../../../../api/artifacts';
import type { Problem } from '../../../../api/problems';
import { formatList, formatNumber } from '../../../../api/text';
import { typeIntoChat } from '../../chatInput';
import type { Host } from '../../commandHost';
import { escapeUiText } from '../../display/escapeUiText';
import { pickValue } from '../quickPicks';
import { parseArg, pickTarget, resolveTargetArg } from './artifactPicker';

type BundleResult = Promise<ContextBundle | undefined>;

export async function copyContext(host: Host, ...args: unknown[]): BundleResult {
  const bundle = await chooseBundle(host, args);
  if (!bundle) return undefined;
  await vscode.env.clipboard.writeText(bundle.text);
  report(host, bundle, 'Copied');
  return bundle;
}

/** Fills the chat's input. Whether to submit it is the user's decision. */
export async function sendContextToChat(host: Host, ...args: unknown[]): BundleResult {
  const bundle = await chooseBundle(host, args);
  if (!bundle) return undefined;
  const noChat = await typeIntoChat(`${bundle.text}\n`);
  if (noChat) host.notifier.notify([noChat]);
  report(host, bundle, noChat ? 'Copied' : 'Put into the chat');
  return bundle;
}

/** Only a user who is asked for the target is asked for the size too. */
async function chooseBundle(host: Host, args: unknown[]): BundleResult {
  const project = await host.knowledgeModel.loadProject();
  const given = resolveTargetArg(project, args);
  const target =
    given ?? (await pickTarget(project, 'Choose a file, spec or task to get context for'));
  if (target === undefined) return undefined;
  const { budget, depth } = parseArg(args[0]);
  const options =
    (given ?? budget ?? depth) === undefined
      ? await pickSize()
      : {
          budget: budget === undefined ? undefined : Number(budget),
          depth: bundleDepths.find((each) => each === depth),
        };
  return options && host.knowledge.context(project.knowledge, target, options);
}

async function pickSize(): Promise<BundleOptions | undefined> {
  const description = `up to ${formatNumber(defaultTokenBudget)} tokens`;
  const picked = await pickValue<BundleOptions | 'ask'>(
    [
      { label: 'Full text', description, value: { depth: 'full' } },
      { label: 'Summaries', description, value: { depth: 'summary' } },
      { label: 'Full text, with another budget…', value: 'ask' },
    ],
    'Choose how much context to include',
  );
  if (picked !== 'ask') return picked;
  const typed = await vscode.window.showInputBox({
    prompt: 'The maximum number of tokens for the context',
    value: String(defaultTokenBudget),
    validateInput: (text) =>
      /^\d+$/.test(text.trim()) && Number(text) >= minTokenBudget
        ? undefined
        : `Enter a whole number, ${minTokenBudget} or more.`,
  });
  return typed === undefined ? undefined : { budget: Number(typed) };
}

function report({ notifier }: Host, bundle: ContextBundle, verb: string): void {
  const { tokens, budget, omitted, included, problems } = bundle;
  const shortened = included.filter(({ form }) => form === 'cut');
  const lacking = [...shortened, ...omitted].map(({ id }) => id);
  const noRoom = `; ${formatNumber(budget)} had no room for all of ${formatList(lacking)}`;
  const size = `about ${formatNumber(tokens)} tokens${lacking.length > 0 ? escapeUiText(noRoom) : ''}`;
  vscode.window.setStatusBarMessage(`$(check) ${verb}: ${size}`, 8_000);
  const warn = (each: Problem): Problem => ({
    ...each,
    severity: 'warning',
    message: `The context may be incomplete. ${each.message}`,
  });
  notifier.notify(problems.map(warn));
}

import { problem, type Problem } from '../../base/problem';
import { estimateTokens } from '../../base/text/estimateTokens';
import { formatNumber, pluralize } from '../../base/text/textFormat';
import type { ResourceMetadata } from '../../catalog/catalog';
import { isGlobalScope } from '../../catalog/formats/markdownFormat';
import type { Kind } from '../../catalog/kinds';

/** Estimated tokens of an assistant's context. */
export interface Cost {
  /** In every request. */
  always: number;
  /** Only when a file, a command or the model calls for it. */
  onDemand: number;
  /** MCP servers, whose tools are known only once they run. */
  uncountedServers: number;
}

const costKeys = ['always', 'onDemand', 'uncountedServers'] as const;

export const noCost: Cost = { always: 0, onDemand: 0, uncountedServers: 0 };

export function costOf(kind: Kind, name: string, described: ResourceMetadata, servers = 1): Cost {
  const { description, scope, tokens = 0 } = described;
  // What the model is told in every request, so that it can ask for the rest.
  const listing = estimateTokens(`${name} ${description} ${scope ?? ''}`);
  switch (kind) {
    case 'instruction':
      return isGlobalScope(scope)
        ? { always: tokens, onDemand: 0, uncountedServers: 0 }
        : { always: listing, onDemand: tokens, uncountedServers: 0 };
    case 'agent':
    case 'skill':
      return { always: listing, onDemand: tokens, uncountedServers: 0 };
    case 'prompt':
      return { always: 0, onDemand: tokens, uncountedServers: 0 };
    case 'mcp':
      return { ...noCost, uncountedServers: servers };
    case 'hook':
    case 'task':
      return noCost;
  }
}

export function totalCost(things: { cost: Cost }[]): Cost {
  const total = { ...noCost };
  for (const { cost } of things) for (const key of costKeys) total[key] += cost[key];
  return total;
}

export function costAfterSwap(total: Cost, before: { cost: Cost }, after: { cost: Cost }): Cost {
  const cost = { ...total };
  for (const key of costKeys) cost[key] += after.cost[key] - before.cost[key];
  return cost;
}

export function describeCost({ always, onDemand, uncountedServers }: Cost): string {
  const servers =
    uncountedServers > 0 ? `, plus the tools of ${pluralize(uncountedServers, 'MCP server')}` : '';
  return `${formatTokens(always)} tokens always loaded, ${formatTokens(onDemand)} on demand${servers}`;
}

export function describeCostChange(before: Cost, after: Cost): string[] {
  const change = (key: 'always' | 'onDemand'): string => {
    const difference = after[key] - before[key];
    const signed = (difference > 0 ? '+' : '') + formatNumber(difference);
    return `${formatTokens(before[key])} → ${formatTokens(after[key])} tokens (${signed})`;
  };
  const servers = [before, after].map(({ uncountedServers }) => uncountedServers);
  const lines = [`Always loaded: ${change('always')}`, `On demand: ${change('onDemand')}`];
  if (!servers.some(Boolean)) return lines;
  return [...lines, `MCP servers, whose tools are not counted: ${servers.join(' → ')}`];
}

/** A budget of 0 is none. */
export function budgetProblems(cost: Cost, budget: number, verb: 'are' | 'will be'): Problem[] {
  if (budget === 0 || cost.always <= budget) return [];
  const message = `An estimated ${formatNumber(cost.always)} tokens ${verb} loaded into every request, over the budget of ${formatNumber(budget)}. Deactivate something, narrow an instruction's applyTo, or raise copilotCatalog.contextBudget.`;
  return [problem('warning', 'over-budget', message)];
}

export function formatTokens(tokens: number): string {
  return tokens === 0 ? '0' : `~${formatNumber(tokens)}`;
}

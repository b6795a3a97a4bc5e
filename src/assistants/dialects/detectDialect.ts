import type { CatalogResource } from '../../catalog/catalog';
import type { Dialect } from '../renderTypes';
import { detectToolDialect } from './agentTools';
import { detectHookVendor } from './hookVendor';

const copilotAgentKeys = ['handoffs', 'agents', 'mcp-servers', 'target', 'argument-hint'];
const claudeAgentKeys = ['disallowedTools', 'permissionMode', 'color', 'maxTurns', 'mcpServers'];

/** Tells whom a resource was written for, by its keys first and then by its path. */
export function detectDialect(resource: CatalogResource, text: () => string): Dialect {
  const { kind, main, frontMatter: values = {} } = resource;
  const path = `/${main.catalogPath.toLowerCase()}`;
  const has = (keys: string[]): boolean => keys.some((key) => key in values);
  const hasOwnSuffix = /\.(agent|chatmode|instructions|prompt)\.md$/.test(path);
  switch (kind) {
    case 'instruction':
      if (has(['applyTo']) || hasOwnSuffix) return 'copilot';
      if (path.endsWith('.mdc') || has(['globs', 'alwaysApply'])) return 'cursor';
      return has(['paths']) || path.includes('/rules/') ? 'claude' : 'copilot';
    case 'prompt':
      if (hasOwnSuffix || text().includes('${input:')) return 'copilot';
      return path.includes('/commands/') || text().includes('$ARGUMENTS') ? 'claude' : 'copilot';
    case 'agent':
      if (has(['readonly', 'is_background'])) return 'cursor';
      if (hasOwnSuffix && !has(['disallowedTools'])) return 'copilot';
      if (has(claudeAgentKeys)) return 'claude';
      if (has(copilotAgentKeys)) return 'copilot';
      if (has(['mcp_servers'])) return 'gemini';
      return (
        detectToolDialect(values.tools) ??
        (/^(sonnet|opus|haiku|inherit)$/.test(String(values.model)) ? 'claude' : 'copilot')
      );
    case 'hook': {
      const vendor = detectHookVendor(resource, text());
      return vendor === 'codex' ? 'claude' : vendor;
    }
    default:
      return 'copilot';
  }
}

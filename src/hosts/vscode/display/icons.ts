import * as vscode from 'vscode';
import type { ArtifactKind } from '../../../api/artifacts';
import type { Kind } from '../../../api/catalogs';
import type { Hat } from '../../../api/hats';
import type { Severity } from '../../../api/problems';
import { isPersonal, shownState, type Resource, type State } from '../../../api/resources';

const good = 'testing.iconPassed';
const warning = 'list.warningForeground';
const error = 'list.errorForeground';

/** Each state has a shape of its own, so that none depends on colour. */
export const stateIcons: Record<State, vscode.ThemeIcon> = {
  inactive: icon('circle-large-outline'),
  active: icon('pass-filled', good),
  modified: icon('diff-modified', warning),
  outdated: icon('arrow-circle-up', 'notificationsInfoIcon.foreground'),
  conflict: icon('git-compare', warning),
  missing: icon('diff-removed', error),
  orphaned: icon('debug-disconnect', warning),
  unknown: icon('question', warning),
  disabled: icon('circle-slash'),
};

export const kindIcons: Record<Kind, vscode.ThemeIcon> = {
  agent: icon('hubot'),
  instruction: icon('book'),
  prompt: icon('comment'),
  skill: icon('lightbulb'),
  hook: icon('zap'),
  task: icon('tools'),
  mcp: icon('plug'),
};

export const artifactIcons: Record<ArtifactKind, vscode.ThemeIcon> = {
  spec: icon('book'),
  story: icon('person'),
  requirement: icon('symbol-property'),
  criterion: icon('target'),
  plan: icon('map'),
  proposal: icon('git-pull-request-draft'),
  decision: icon('milestone'),
  rule: icon('law'),
  task: icon('tasklist'),
  backlog: icon('inbox'),
  note: icon('note'),
  log: icon('history'),
  doc: icon('markdown'),
};

export const wornIcons: Record<Hat['worn'], vscode.ThemeIcon> = {
  no: stateIcons.inactive,
  partly: icon('color-mode', warning),
  fully: stateIcons.active,
};

export const wornLabels: Record<Hat['worn'], string> = {
  no: 'not worn',
  partly: 'partly worn',
  fully: 'worn',
};

export function resourceIcon(resource: Resource): vscode.ThemeIcon {
  return isPersonal(resource) && resource.state === 'active'
    ? icon('account')
    : stateIcons[shownState(resource)];
}

export const severityIcons: Record<Severity, vscode.ThemeIcon> = {
  error: icon('error', error),
  warning: icon('warning', warning),
  info: icon('info'),
};

export function icon(id: string, colour?: string): vscode.ThemeIcon {
  return new vscode.ThemeIcon(id, colour === undefined ? undefined : new vscode.ThemeColor(colour));
}

/** For the labels of a quick pick. */
export function checkMark(isCurrent: boolean): string {
  return isCurrent ? '$(check)' : '$(blank)';
}

import { capitalize, pluralize } from '../../../api/text';
import type { SettingName, Settings } from '../../../api/workspace';

export const groupingTitles: Record<Settings['defaultGrouping'], string> = {
  category: 'By kind',
  state: 'By state',
  repository: 'By catalog',
  flat: 'One list',
};

/** As the Settings editor has it: `autoRefresh` is `Auto Refresh`. */
export function settingTitle(name: SettingName): string {
  return capitalize(name.replace(/[A-Z]/g, ' $&'));
}

export function describeSetting(settings: Settings, name: SettingName): string {
  if (
    name === 'allowedSources' ||
    name === 'forbiddenKinds' ||
    (name === 'assistants' && settings[name].length > 0)
  )
    return settings[name].join(', ') || 'none';
  if (name === 'linkDelimiters') return Object.values(settings[name]).join(' ');
  const value = settings[name];
  if (!Array.isArray(value)) return describeValue(value);
  return value.length > 0 ? pluralize(value.length, 'catalog') : 'default';
}

export function describeValue(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  return String(value) || 'not set';
}

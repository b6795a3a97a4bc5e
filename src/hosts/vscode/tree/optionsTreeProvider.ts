import { editableSettings, summarisePolicy } from '../../../api/index';
import { icon } from '../display/icons';
import { describeSetting, groupingTitles, settingTitle } from '../display/settingLabels';
import { viewSettings } from '../model/viewPreferences';
import { RowProvider, type Row } from './rowProvider';

/** The commands that need no row, and the settings with their current values. */
export class OptionsTreeProvider extends RowProvider {
  protected topRows(): Row[] {
    const { folders, state } = this.model;
    if (!folders.selected) return [];
    const { settings } = folders.settings();
    const hats = state.status === 'ready' ? state.hats.hats : [];
    const worn = hats.filter((hat) => hat.worn !== 'no').map(({ name }) => name);
    return [
      group('Catalog', [
        action('Find a Resource', 'search', ['findResource']),
        action('Refresh', 'refresh', ['refresh']),
        action(
          'Filter by Catalog',
          'filter',
          ['filterCatalog'],
          settings.catalogFilter || 'all catalogs',
        ),
        action(
          'Group Resources',
          'list-tree',
          ['groupResources'],
          groupingTitles[settings.defaultGrouping].toLowerCase(),
        ),
        action(
          'Add Catalog Folder',
          'new-folder',
          ['addCatalogDirectory'],
          describeSetting(settings, 'catalogDirectory'),
        ),
        action('Add Remote Catalog', 'cloud', ['addRemoteCatalog']),
        action('Remove Catalog', 'trash', ['removeCatalog']),
        action(
          'Choose Assistants',
          'hubot',
          ['chooseAssistants'],
          state.status === 'ready' ? state.snapshot.assistants.join(', ') : undefined,
        ),
        action(
          'Open Policy',
          'shield',
          ['openPolicy'],
          state.status === 'ready' ? summarisePolicy(state.snapshot.policy) : undefined,
        ),
        action('Activate All', 'check-all', ['activateAll']),
        action('Deactivate All', 'clear-all', ['deactivateAll']),
        action('Undo Last Action', 'discard', ['undo']),
      ]),
      group('Team', [
        action('Update All', 'cloud-download', ['updateAll']),
        action('Sync with the Lock', 'sync', ['sync']),
        action('Check Against the Lock', 'checklist', ['check']),
        action('Send to Catalog', 'cloud-upload', ['send']),
      ]),
      group('Hats', [
        action('Apply Hat', 'layers', ['hats.apply'], worn.join(', ') || 'none worn'),
        action('Save as Workspace Hat', 'save', ['hats.createWorkspace']),
        action('Save as User Hat', 'save-as', ['hats.createUser']),
        action('Delete Hat', 'trash', ['hats.delete']),
      ]),
      group(
        'Settings',
        editableSettings
          .filter((name) => !viewSettings.some((each) => each === name))
          .map((name) =>
            action(
              settingTitle(name),
              'gear',
              ['dev.configureSettings', name],
              describeSetting(settings, name),
            ),
          ),
      ),
      group('Dev', [
        action('Open Settings', 'settings', ['openSettings']),
        action('Create Template Catalog', 'new-file', ['dev.createTemplateCatalog']),
        action('New Resource', 'add', ['newResource']),
        action('Lint Catalog', 'check-all', ['lintCatalog']),
        action('Write Catalog Index', 'list-tree', ['writeIndex']),
        action('Clear Cache', 'clear-all', ['clearCache']),
        action('Diagnostics', 'report', ['diagnostics']),
      ]),
    ];
  }
}

function group(label: string, rows: Row[]): Row {
  return { id: label, label, expanded: true, children: () => rows };
}

function action(label: string, iconId: string, onClick: Row['onClick'], description?: string): Row {
  return { id: `action/${label}`, label, description, icon: icon(iconId), onClick };
}

import assert from 'node:assert/strict';
import { contributes } from '../../package.json';
import { defaultAssistants } from '../../src/assistants/assistantNames';
import { legacyCatalogSetting, readSettings, settingNames } from '../../src/engine/scope/settings';

describe('the manifest', () => {
  const { commands, configuration } = contributes;
  const declared = commands.map(({ command }) => command);

  it('declares exactly the settings that are read, with the defaults of the core', () => {
    const { properties } = configuration;
    const ids = [...settingNames, legacyCatalogSetting].map((name) => `copilotCatalog.${name}`);
    assert.deepEqual(Object.keys(properties).sort(), ids.sort());
    const defaults = readSettings((name) => properties[`copilotCatalog.${name}`].default);
    // Unset, the core leaves the assistants to the lock first.
    const ofCore = readSettings((name) => (name === 'assistants' ? defaultAssistants : undefined));
    assert.deepEqual([defaults.settings, defaults.problems], [ofCore.settings, ofCore.problems]);
  });

  it('has the commands and settings of the first ContextShare', () => {
    const theirCommands = `refresh openSettings activate deactivate activateAll deactivateAll
      showDiff selectRepository diagnostics openResource editActivatedCopy addCatalogDirectory
      filterCatalog hats.apply hats.createWorkspace hats.createUser hats.delete user.disable
      user.enable dev.createTemplateCatalog dev.configureSettings`;
    const theirSettings = `catalogDirectory targetWorkspace runtimeDirectory remoteCacheTtlSeconds
      enableFileLogging autoRefresh showModificationWarnings backupBeforeOverwrite defaultGrouping
      taskMergeStrategy catalogFilter`;
    const absent = (names, ids) =>
      names.split(/\s+/).filter((name) => !ids.includes(`copilotCatalog.${name}`));
    assert.deepEqual(absent(theirCommands, declared), []);
    assert.deepEqual(absent(theirSettings, Object.keys(configuration.properties)), []);
  });

  it('has only settings of types that the Settings editor can edit', () => {
    const types = Object.values(configuration.properties).map(
      (setting) => (setting.additionalProperties ?? setting.items ?? setting).type,
    );
    assert.deepEqual([...new Set(types)].sort(), ['boolean', 'number', 'string']);
  });
});

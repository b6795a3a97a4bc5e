import written from '../../package.json';
import { assistants } from '../../src/assistants/assistantRegistry';
import { kinds } from '../../src/catalog/kinds';

/** `package.json`, with the choices of the settings that follow from the code's own tables. */
export function generatedManifest(): typeof written {
  const manifest = structuredClone(written);
  const { properties } = manifest.contributes.configuration;
  Object.assign(properties['copilotCatalog.assistants'].items, {
    enum: assistants.map(({ name }) => name),
    enumDescriptions: assistants.map(({ title, description = title }) => description),
  });
  properties['copilotCatalog.forbiddenKinds'].items.enum = [...kinds];
  return manifest;
}

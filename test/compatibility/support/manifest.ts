import fs from 'node:fs';
import path from 'node:path';
import { allowedBy, factsBy, type Facts, type Schema } from './facts';

type Ids = { id: string }[];

interface Manifest {
  version: string;
  main: string;
  bin: { contextshare: string };
  contributes: {
    commands: { command: string }[];
    viewsContainers: Record<string, Ids>;
    views: Record<string, Ids>;
    walkthroughs: Ids;
    mcpServerDefinitionProviders: Ids;
    configuration: Section | Section[];
  };
}

interface Section {
  properties: Record<string, Schema>;
}

export function manifestIn(checkout: string): Manifest {
  return JSON.parse(fs.readFileSync(path.join(checkout, 'package.json'), 'utf8')) as Manifest;
}

export function manifestFacts(checkout: string): Facts {
  const { bin, contributes } = manifestIn(checkout);
  const idsOf = (lists: Ids[]): string[] => lists.flat().map(({ id }) => id);
  const settings = [contributes.configuration]
    .flat()
    .flatMap((each) => Object.entries(each.properties));
  return {
    programs: Object.keys(bin),
    commands: contributes.commands.map(({ command }) => command).sort(),
    viewContainers: idsOf(Object.values(contributes.viewsContainers)),
    views: idsOf(Object.values(contributes.views)),
    walkthroughs: idsOf([contributes.walkthroughs]),
    mcpProviders: idsOf([contributes.mcpServerDefinitionProviders]),
    settings: factsBy(settings, ([id, schema]) => [id, allowedBy(schema)]),
  };
}

import path from 'node:path';
import { Option } from 'commander';
import { version } from '../../../../package.json';
import {
  addMissingScheme,
  defaultCatalogFolder,
  displaySource,
  indexFile,
} from '../../../api/catalogs';
import { problem } from '../../../api/problems';
import { escapeLine } from '../../../api/text';
import {
  describeLimits,
  describePruneResult,
  editableSettings,
  parseSettingInput,
  settingNames,
  settingsFile,
  settingsSection,
} from '../../../api/workspace';
import { exitCodes, type Report } from '../../terminal/report';
import { choiceAdvice, rebaseSource, usageError, type Session } from '../../terminal/session';
import { changingVerb, runInTerminal } from '../runInTerminal';
import { formatTable } from '../table';
import { defaultFolderHelp, resolveCatalogFolder } from './authoringVerbs';
import { listCatalogs } from './listVerbs';
import { createReport, dryRunOptions, noChanges, type Verb, type VerbOptions } from './verb';

export const setupVerbs: Verb[] = [
  {
    usage: 'catalog list',
    summary: 'list the catalogs, with the status of each',
    empty: { catalogs: [] },
    run: listCatalogs,
  },
  changingVerb({
    usage: 'catalog add <source>',
    summary: 'add a catalog to the settings',
    details:
      'The source is a folder, a remote address or builtin:starter. Adding a listed catalog again changes its name or its git ref.\nA remote catalog is contacted first, and refused if it is not there. --offline adds it unchecked.\nAn absolute path is saved as a relative one, or from ~, where that is possible.',
    examples: [
      'contextshare catalog add ../team-catalog --name Team',
      'contextshare catalog add github:acme/catalog#v2:resources',
      'contextshare catalog add https://example.com/catalog/',
    ],
    options: () => [
      new Option('--name <name>', "what to call it; by default, its folder's or repository's name"),
      ...dryRunOptions(),
    ],
    change: (context, [given = '']) => {
      const { setup, repository, reviewer, options } = context;
      refuseCatalogFlag(options);
      const source = addMissingScheme(given) === given ? resolveSourceArg(given, context) : given;
      return setup.addCatalog(repository, source, options.name, reviewer);
    },
  }),
  changingVerb({
    usage: 'catalog remove <catalog>',
    summary: 'remove a catalog from the settings',
    details:
      'Give its name, label or path. Its active resources stay installed, so the lock still lists it.',
    change: (context, [given = '']) => {
      refuseCatalogFlag(context.options);
      const name = /^\.\.?([\\/]|$)/.test(given) ? resolveSourceArg(given, context) : given;
      return context.setup.removeCatalog(context.repository, name, context.reviewer);
    },
  }),
  {
    usage: 'init [folder]',
    summary: 'create a catalog with an example of each kind',
    details: `The folder is ${defaultCatalogFolder} by default. Nothing is overwritten. Undo does not cover a folder outside the workspace.`,
    options: dryRunOptions,
    empty: noChanges,
    run: init,
  },
  {
    usage: 'index [folder]',
    summary: 'write the index.json that a catalog on the web needs',
    details: defaultFolderHelp,
    options: () => [
      new Option('--check', 'write nothing, and fail if the index is out of date'),
      ...dryRunOptions(),
    ],
    empty: noChanges,
    run: index,
  },
  {
    usage: 'cache clear',
    summary: 'delete all downloads; installed resources are not affected',
    empty: {},
    run: async ({ catalogs }) => {
      await catalogs.clearCache();
      return createReport({}, ['Cleared the cache.']);
    },
  },
  {
    usage: 'cache prune',
    summary: 'delete the downloads, baselines, backups and logs that have long been unused',
    details:
      'This also happens by itself, at most once a day. It fails if something could not be read or deleted.',
    progress: 'Pruning per-user storage',
    empty: { removed: { files: 0, bytes: 0 } },
    run: async ({ catalogs }) => {
      const pruned = await catalogs.pruneStorage();
      const { removed, problems } = pruned;
      const failed = problems.length > 0;
      return createReport({ removed }, [describePruneResult(pruned)], problems, { failed });
    },
  },
  {
    usage: 'config [setting] [value]',
    summary: 'show the settings, or change one',
    details:
      "A project's settings are saved in .vscode/settings.json. The prefix copilotCatalog. is optional.",
    examples: ['contextshare config taskMergeStrategy skip'],
    options: dryRunOptions,
    empty: { ...noChanges, settings: {} },
    run: config,
  },
  {
    usage: 'policy',
    summary: 'show your policy file and the limits in force',
    empty: { file: null, exists: false, limits: [] },
    run: policy,
  },
  changingVerb({
    usage: 'register-runtime',
    summary: 'make VS Code read a folder other than .github',
    details:
      "It adds the folder in the setting runtimeDirectory to VS Code's chat.*Locations settings.",
    change: ({ setup, repository, reviewer }) => setup.registerRuntime(repository, reviewer),
  }),
  {
    usage: 'diagnostics',
    summary: 'print what a bug report needs, without secrets',
    details:
      'It is Markdown, and holds neither file content nor your home path. It works on broken settings and a broken lock too.',
    isDiagnostic: true,
    empty: { report: '' },
    run: diagnostics,
  },
];

async function init(session: Session, [given]: string[], options: VerbOptions): Promise<Report> {
  const { setup, repository } = session;
  const folder = given === undefined ? defaultCatalogFolder : resolveSourceArg(given, session);
  const report = await runInTerminal(session, options, (reviewer) =>
    setup.createTemplateCatalog(repository, folder, reviewer),
  );
  if (!report.data.applied || setup.isListed(repository, folder)) return report;
  const message = `To use it in this workspace, run: contextshare catalog add "${given ?? folder}"`;
  report.problems.push(problem('info', 'catalog-not-listed', message));
  return report;
}

async function index(session: Session, [given]: string[], options: VerbOptions): Promise<Report> {
  const folder = resolveCatalogFolder(session, given);
  const dryRun = options.dryRun ?? options.check;
  const { outcome, ...report } = await runInTerminal(session, { ...options, dryRun }, (reviewer) =>
    session.catalogs.writeIndex(session.repository, folder, reviewer),
  );
  if (!options.check) return report;
  if (outcome.plan.changes.length === 0) {
    const lines = report.exitCode === exitCodes.done ? ['The index is up to date.'] : [];
    return { ...report, lines };
  }
  const file = path.join(folder, indexFile);
  const message = `${file} does not match its catalog. Run "contextshare index".`;
  const outdated = problem('error', 'index-outdated', message, { file });
  return createReport(report.data, [], [...report.problems, outdated], { failed: true });
}

async function config(session: Session, words: string[], options: VerbOptions): Promise<Report> {
  const [given, value] = words;
  const { setup, repository } = session;
  const names = settingNames.filter(
    (name) => given === undefined || [name, `${settingsSection}.${name}`].includes(given),
  );
  const [name] = names;
  if (!name)
    throw usageError(`No setting is named "${given}". ${choiceAdvice(given ?? '', settingNames)}`);
  if (value === undefined) {
    const catalogDirectory = repository.settings.catalogDirectory.map((each) => ({
      ...each,
      source: displaySource(each.source),
    }));
    const shown = { ...repository.settings, catalogDirectory };
    const settings = Object.fromEntries(names.map((each) => [each, shown[each]]));
    const rows = names.map((each) => [each, escapeLine(JSON.stringify(settings[each]))]);
    return createReport(
      { ...noChanges, settings },
      formatTable(session.terminal, rows, { hasHeadings: false }),
    );
  }
  if (name === 'catalogDirectory')
    throw usageError('Change the catalogs with "contextshare catalog add" and "remove".');
  if (name === 'assistants')
    throw usageError('Choose the assistants with "contextshare assistants set".');
  if (!editableSettings.includes(name))
    throw usageError(
      `${name} is not a single value. Edit it in ${repository.scope === 'user' ? "the user scope's settings.json" : settingsFile}.`,
    );
  const parsed = parseSettingInput(name, value);
  const report = await runInTerminal(session, options, (reviewer) =>
    setup.setSetting(repository, name, parsed, reviewer),
  );
  return { ...report, data: { ...report.data, settings: { [name]: parsed } } };
}

function policy({ setup, repository }: Session): Report {
  const inForce = setup.policy(repository);
  const { file, exists, failure } = inForce;
  // A script that reads only the limits must not mistake a broken file for no policy.
  const closed = failure ? [{ from: 'file', allowedSources: [], forbiddenKinds: [] }] : [];
  const limits = [...closed, ...inForce.limits].map((each) => ({
    ...each,
    allowedSources: each.allowedSources ?? null,
  }));
  const lines = [
    `Policy file: ${file}${exists ? '' : ' (does not exist)'}`,
    ...describeLimits(inForce),
  ];
  const data = { file, exists, limits };
  return createReport(data, lines.map(escapeLine), failure ? [failure] : [], { failed: !!failure });
}

async function diagnostics({ diagnose, repository, settingsProblems }: Session): Promise<Report> {
  const host = { ContextShare: `${version}, command line` };
  const report = await diagnose(host, repository, settingsProblems());
  return createReport({ report }, [report.trimEnd()]);
}

function resolveSourceArg(source: string, { start, repository }: Session): string {
  if (!source.trim()) throw usageError('Name a folder or an address.');
  const { scope, folder, settingsFolder = folder } = repository;
  return rebaseSource(source, start, scope === 'user' ? undefined : settingsFolder);
}

function refuseCatalogFlag({ catalog }: VerbOptions): void {
  if (catalog)
    throw usageError('This verb edits the setting that --catalog overrides. Leave out --catalog.');
}

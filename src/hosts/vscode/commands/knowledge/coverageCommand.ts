import * as vscode from 'vscode';
import { coverageReport, type SpecCoverage } from '../../../../api/artifacts';
import { asTextList } from '../../../../api/runtime';
import { pluralize } from '../../../../api/text';
import type { Host } from '../../commandHost';
import { commandId } from '../../contributionIds';
import { absolutePathIn, type Project } from '../../model/knowledgeProject';
import { pickSection, type PickItem } from '../quickPicks';
import { artifactPickItem, parseArg } from './artifactPicker';
import { locationPickItem, showLocationPicker, type PickTarget } from './locationPicker';

/** With `{ results }`, the outcomes come from those JUnit files. */
export async function showCoverage(host: Host, argument?: unknown): Promise<unknown> {
  const project = await host.knowledgeModel.loadProject();
  const { results = [] } = parseArg(argument);
  const files = asTextList([results].flat()).map((file) => absolutePathIn(project, file));
  const found = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: 'Measuring spec coverage' },
    () => host.knowledge.coverage(project.knowledge, files),
  );
  const { specs, percent, sourceFiles, filesWithoutSpec, problems } = found;
  const tested = specs.filter(({ tests }) => tests.length > 0);
  const untested = specs.filter(({ tests }) => tests.length === 0);
  const isSuspect = ({ outcome, drift }: SpecCoverage): boolean =>
    outcome === 'failed' || drift === 'drifted';

  const actions: PickItem<PickTarget>[] = [
    {
      label: '$(beaker) Read Test Results…',
      description: 'from JUnit files',
      value: () => withResults(project),
    },
    {
      label: '$(link) Record Test Links',
      description: 'Confirm that the tests match the current criteria',
      value: () => vscode.commands.executeCommand(commandId('knowledge.recordLinks')),
    },
  ];
  const untestedItems = untested.map(({ artifact }) => artifactPickItem(artifact, 'no test'));
  const fileItems = filesWithoutSpec.map((file) => locationPickItem({ file }, 'no spec'));
  const choices = [
    ...pickSection<PickTarget>('Failed or drifted', tested.filter(isSuspect).map(testedChoice)),
    // They concern only specs that have a test.
    ...pickSection('Actions', tested.length > 0 ? actions : []),
    ...pickSection('Without a test', untestedItems),
    ...pickSection('Without a spec', fileItems),
    ...pickSection('Tested', tested.filter((each) => !isSuspect(each)).map(testedChoice)),
  ];
  const ofFiles =
    percent === undefined
      ? 'No source files'
      : `${percent}% of ${pluralize(sourceFiles, 'source file')} with a spec`;
  const title = `${ofFiles}; ${tested.length} of ${pluralize(specs.length, 'spec')} with a test`;
  showLocationPicker(host, project, { title, choices, problems });
  return { ...coverageReport(found), problems };
}

function testedChoice({ artifact, tests, outcome, drift }: SpecCoverage): PickItem<PickTarget> {
  const remarks = [
    pluralize(tests.length, 'test'),
    outcome === 'unknown' ? 'outcome unknown' : outcome,
    drift === 'drifted' && 'criteria changed since',
    drift === 'unknown' && 'link not recorded',
  ];
  return { ...artifactPickItem(artifact, ''), detail: remarks.filter(Boolean).join(' · ') };
}

async function withResults({ repository }: Project): Promise<void> {
  const chosen = await vscode.window.showOpenDialog({
    title: 'Read Test Results',
    defaultUri: vscode.Uri.file(repository.folder),
    canSelectMany: true,
    filters: { JUnit: ['xml'] },
  });
  const results = chosen?.map(({ fsPath }) => fsPath);
  if (results) await vscode.commands.executeCommand(commandId('knowledge.coverage'), { results });
}

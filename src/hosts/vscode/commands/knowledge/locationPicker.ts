import type { Problem } from '../../../../api/index';
import type { Host } from '../../commandHost';
import { escapeUiText } from '../../display/escapeUiText';
import { severityIcons } from '../../display/icons';
import { openLocation, type FileLocation, type Project } from '../../model/knowledgeProject';
import { pickValue, pickSection, type PickItem } from './artifactPicker';

/** A place to open, or something to do. */
export type PickTarget = FileLocation | (() => Thenable<unknown>);

const mostProblems = 20;

/** Shows a result as a list that leads into the files. Nobody waits for the user to choose. */
export function showLocationPicker(
  { notifier }: Host,
  project: Project,
  {
    title,
    choices,
    problems,
  }: { title: string; choices: PickItem<PickTarget>[]; problems: Problem[] },
): void {
  const gaps = problems.slice(0, mostProblems).map((each) => ({
    label: `$(${severityIcons[each.severity].id}) ${escapeUiText(each.message)}`,
    value: () => notifier.reveal(each),
  }));
  const whole = problems.length > 0 ? `${title} (not everything could be read)` : title;
  const all = [...choices, ...pickSection('Not read', gaps)];
  notifier.runInBackground(
    pickValue<PickTarget>(all, 'Type to filter, and press Enter to open', escapeUiText(whole)).then(
      (picked) =>
        typeof picked === 'function' ? picked() : picked && openLocation(project, picked),
    ),
  );
}

export function locationPickItem(place: FileLocation, remarks = ''): PickItem<FileLocation> {
  const { file, line } = place;
  const label = `$(file-code) ${escapeUiText(line === undefined ? file : `${file}:${line}`)}`;
  return { value: place, label, description: escapeUiText(remarks) };
}

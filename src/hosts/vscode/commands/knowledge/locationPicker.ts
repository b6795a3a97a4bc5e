import type { Problem } from '../../../../api/problems';
import type { Host } from '../../commandHost';
import { escapeUiText } from '../../display/escapeUiText';
import { severityIcons } from '../../display/icons';
import { openLocation, type FileLocation, type Project } from '../../model/knowledgeProject';
import { pickSection, pickValue, type PickItem } from '../quickPicks';

/** A location to open, or something to do. */
export type PickTarget = FileLocation | (() => Thenable<unknown>);

interface Results {
  title: string;
  choices: PickItem<PickTarget>[];
  problems: Problem[];
}

const maxProblems = 20;

/** Lists results that open their files. It returns without waiting for the user to choose. */
export function showLocationPicker({ notifier }: Host, project: Project, results: Results): void {
  const { title, choices, problems } = results;
  const unread = problems.slice(0, maxProblems).map((each) => ({
    label: `$(${severityIcons[each.severity].id}) ${escapeUiText(each.message)}`,
    value: () => notifier.reveal(each),
  }));
  const heading = problems.length > 0 ? `${title} (not everything could be read)` : title;
  const all = [...choices, ...pickSection('Not read', unread)];
  const open = (picked?: PickTarget): unknown =>
    typeof picked === 'function' ? picked() : picked && openLocation(project, picked);
  const placeholder = 'Type to filter, and press Enter to open';
  notifier.runInBackground(
    pickValue<PickTarget>(all, placeholder, escapeUiText(heading)).then(open),
  );
}

export function locationPickItem(location: FileLocation, remarks = ''): PickItem<FileLocation> {
  const { file, line } = location;
  const label = `$(file-code) ${escapeUiText(line === undefined ? file : `${file}:${line}`)}`;
  return { value: location, label, description: escapeUiText(remarks) };
}

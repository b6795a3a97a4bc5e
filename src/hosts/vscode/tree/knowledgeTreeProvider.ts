import type * as vscode from 'vscode';
import type { Artifact, Knowledge } from '../../../api/artifacts';
import { dedupeProblems, type Problem } from '../../../api/problems';
import { baseNameOf, pluralize } from '../../../api/text';
import { icon, severityIcons } from '../display/icons';
import type { ActiveFileTracker, GovernedFile } from '../knowledge/activeFileTracker';
import { groupArtifactsByKind, viaLabels } from '../knowledge/artifactLabels';
import type { KnowledgeModel } from '../model/knowledgeModel';
import { artifactRows, kindRow } from './artifactRows';
import { problemRows } from './overviewTreeProvider';
import { pageRows } from './pagedRows';
import { RowProvider, type Row } from './rowProvider';

interface Sources {
  onDidChange: vscode.Event<void>;
  knowledgeModel: KnowledgeModel;
  activeFile: ActiveFileTracker;
}

const maxUnfoldedProblems = 3;

/** What could not be read, what governs the active file, and then all the knowledge by kind. */
export class KnowledgeTreeProvider extends RowProvider<Sources> {
  protected topRows(): Row[] {
    const { project, failure } = this.model.knowledgeModel;
    if (!project) return problemRows(failure ? [failure] : []);
    const { knowledge } = project;
    const { governed } = this.model.activeFile;
    // An archived artifact is listed under Archived even if its parent is not archived.
    const isTop = (each: Artifact): boolean => {
      const parent = knowledge.parentOf(each);
      return !parent || Boolean(parent.isArchived) !== Boolean(each.isArchived);
    };
    const top = knowledge.artifacts.filter(isTop);
    const groups = groupArtifactsByKind(top.filter(({ isArchived }) => !isArchived));
    const archived = top.filter(({ isArchived }) => isArchived);
    return [
      ...unreadRows(dedupeProblems(knowledge.problems)),
      ...(governed && top.length > 0 ? [governedRow(knowledge, governed)] : []),
      ...groups.map(([kind, members], index) => ({
        ...kindRow(knowledge, 'knowledge', kind, members),
        expanded: index === 0 || kind === 'task',
      })),
      ...(archived.length > 0 ? [archivedRow(knowledge, archived)] : []),
    ];
  }
}

function unreadRows(problems: Problem[]): Row[] {
  if (problems.length <= maxUnfoldedProblems) return problemRows(problems);
  const titled = problems.map((problem) => ({ problem, title: baseNameOf(problem.file ?? '') }));
  const children = (): Row[] =>
    pageRows('unread', titled, (some) => problemRows(some.map(({ problem }) => problem)));
  const description = pluralize(problems.length, 'problem');
  return [
    { id: 'unread', label: 'Not Fully Read', description, icon: severityIcons.warning, children },
  ];
}

function governedRow(
  knowledge: Knowledge,
  { file, governing, failure }: GovernedFile,
): Row & { path: string } {
  const reasons = new Map(governing.map(({ artifact, via }) => [artifact, viaLabels[via]]));
  const count = failure ? 'not known' : reasons.size > 0 ? String(reasons.size) : 'nothing';
  const children = (): Row[] =>
    failure
      ? problemRows([failure]).map((row) => ({ ...row, id: `governs\n${row.id}` }))
      : artifactRows(knowledge, 'governs', [...reasons.keys()], reasons);
  return {
    id: 'governs',
    path: file,
    label: `Governs ${baseNameOf(file)}`,
    description: count,
    tooltip: [`What governs ${file}: ${count}`],
    icon: icon('file-code'),
    context: 'file',
    // Even while it is empty: the editor would remember a row without children as folded.
    children,
    expanded: true,
  };
}

function archivedRow(knowledge: Knowledge, archived: Artifact[]): Row {
  return {
    id: 'archived',
    label: 'Archived',
    description: String(archived.length),
    icon: icon('archive'),
    children: () => artifactRows(knowledge, 'archived', archived),
  };
}

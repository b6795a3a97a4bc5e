import { appendDatedEntry } from '../writing/markdownEdits';
import type { Convention } from './convention';

/** For a convention without a log of its own: the entry goes into the artifact's file. */
export const appendInlineLog: Convention['log'] = ({ knowledge, target, date, text }) =>
  target?.isWholeFile
    ? {
        edits: [appendDatedEntry(knowledge.documentOf(target), '## Log', date, text)],
        name: target.name,
      }
    : undefined;

import type { Problem } from '../../api/problems';
import type { Scope } from '../../api/scopes';

/** The argument of a command that acts on a resource: its row, or any object with its `id`. */
export interface ResourceArg {
  id?: string;
  /** Where it is. An id that is a key says so itself. */
  scope?: Scope;
  /** For the row of one file or entry: its resource, and which part it is. */
  resourceId?: string;
  part?: string;
  /** For the row of a group: the keys of its resources. */
  members?: string[];
  preserveFocus?: boolean;
}

/** What every changing command returns to whoever executed it. */
export interface CommandResult {
  applied: boolean;
  problems: Problem[];
}

import type { AuthoringRoots } from '../../api/authoring';
import type { Repository } from '../../api/workspace';

/** What the editor knows and the server cannot read from the disk. */
export interface ServerConfig extends AuthoringRoots {
  /** The selected folder, with the user's settings applied. */
  repository?: Repository;
  /** Globs of the code that is to get help with annotations. Absent while it has no knowledge. */
  codePatterns?: string[];
}

/** Sent by the editor whenever the config, or any file of a catalog, may have changed. */
export const configChanged = 'contextshare/surroundings';

/** The only files that are linted. Any other that the server is sent is code. */
export const lintedFilePattern = /\.(mdc?|json)$/i;

export const diagnosticSource = 'ContextShare';

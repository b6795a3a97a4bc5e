export const dayMs = 24 * 60 * 60 * 1_000;

/** How long each thing stays once nothing needs it, in milliseconds. */
export const retentionMs = {
  downloads: 30 * dayMs,
  logs: 30 * dayMs,
  baselines: 90 * dayMs,
  backups: 90 * dayMs,
  merges: 90 * dayMs,
  /** A workspace on a drive that is not mounted looks just like a deleted one. */
  workspaces: 90 * dayMs,
  /** What a killed process leaves behind looks just like the work of a living one. */
  leftovers: dayMs,
} as const;

import type * as vscode from 'vscode';
import type { Settings } from '../../../api/workspace';

/** The settings that only arrange the views. */
export const viewSettings = ['catalogFilter', 'defaultGrouping'] as const;

export type ViewSetting = (typeof viewSettings)[number];

interface Choice {
  value: string;
  /** What the setting said at the time. */
  setting: unknown;
}

/**
 * What one person has chosen to see of a folder. The editor keeps it, so it is in no file of the
 * workspace and in no undo history. It overrides the setting until that changes.
 */
export class ViewPreferences {
  constructor(
    private readonly state: vscode.Memento,
    private readonly folder: string,
    private readonly configuration: vscode.WorkspaceConfiguration,
  ) {}

  get(name: ViewSetting): string | undefined {
    const choice = this.state.get<Choice>(this.keyOf(name));
    return choice?.setting === this.configuration.get(name) ? choice?.value : undefined;
  }

  /** Without a value, the setting counts again. */
  async set<Name extends ViewSetting>(name: Name, value?: Settings[Name]): Promise<void> {
    const setting = this.configuration.get(name);
    const isOwn = value !== undefined && value !== setting;
    await this.state.update(this.keyOf(name), isOwn ? { value, setting } : undefined);
  }

  private keyOf(name: ViewSetting): string {
    return `${name} ${this.folder}`;
  }
}

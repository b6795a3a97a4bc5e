import { settingsSection } from '../../src/engine/scope/settings';
import { generatedManifest } from './manifest';
import { code, literal, table } from './markdown';

const { contributes } = generatedManifest();

interface Command {
  command: string;
  title: string;
  /** Our own key, in Markdown. VS Code ignores it. */
  description?: string;
}

interface Choices {
  enum?: string[];
  enumDescriptions?: string[];
  markdownEnumDescriptions?: string[];
}

interface Setting extends Choices {
  order: number;
  default: unknown;
  description?: string;
  markdownDescription?: string;
  markdownDeprecationMessage?: string;
  items?: Choices & { type: string };
}

const prefix = `${settingsSection}.`;

export function commandReference(): string {
  const commands: Command[] = contributes.commands;
  const rows = commands.map(({ command, title, description }) => {
    if (!description) throw new Error(`Give ${command} a "description" in package.json.`);
    return [code(command.replace(prefix, '')), title, description];
  });
  return `## Commands\n\nIds start with ${code(prefix)}.\n\n${table(['Id', 'Title', 'What it does'], rows)}`;
}

export function settingReference(): string {
  const settings: Record<string, Setting> = contributes.configuration.properties;
  const rows = Object.entries(settings)
    .sort(([, left], [, right]) => left.order - right.order)
    .map(([id, setting]) => [
      code(id.replace(prefix, '')),
      code(JSON.stringify(setting.default)),
      meaningOf(setting),
    ]);
  return `## Settings\n\nNames start with ${code(prefix)}.\n\n${table(['Name', 'Default', 'Meaning'], rows)}`;
}

function meaningOf(setting: Setting): string {
  const { description = '', markdownDescription, markdownDeprecationMessage: instead } = setting;
  const text = markdownDescription ?? literal(description);
  return (
    [instead ? `${text} Deprecated. ${instead}` : text, ...choicesOf(setting.items ?? setting)]
      .join('<br>')
      // Links to a command or a setting work only inside the editor.
      .replace(/\[([^\]]*)\]\(command:[^)]*\)/g, '$1')
      .replace(/`#\w+\.([\w.]+)#`/g, '`$1`')
  );
}

function choicesOf({
  enum: values,
  enumDescriptions,
  markdownEnumDescriptions,
}: Choices): string[] {
  const meanings = markdownEnumDescriptions ?? enumDescriptions?.map(literal);
  if (!values) return [];
  if (!meanings) return [values.map(code).join(', ')];
  return values.map((value, index) => `${code(value)}: ${meanings[index]}`);
}

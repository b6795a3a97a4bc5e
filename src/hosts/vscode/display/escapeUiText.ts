import { escapeLine } from '../../../api/text';

/**
 * Catalog text for notifications, quick picks and the status bar, which would turn `[a](command:b)`
 * into a link and `$(check)` into an icon. A zero-width space breaks both.
 */
export function escapeUiText(text: string): string {
  return escapeLine(text).replace(/([\]$])\(/g, '$1\u200b(');
}

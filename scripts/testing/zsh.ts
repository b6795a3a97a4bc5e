import { findOnPath } from '../run';
import { installWithApt } from './apt';

const advice = `The tests of Tab completion need zsh, and found none. Install it:
  Debian, Ubuntu   sudo apt-get install zsh
  Fedora           sudo dnf install zsh`;

/** Finds zsh, and installs it only where that needs no password. */
export function ensureZsh(): string {
  if (!findOnPath('zsh')) installWithApt('zsh', ['zsh'], advice);
  const found = findOnPath('zsh');
  if (!found) throw new Error(advice);
  return found;
}

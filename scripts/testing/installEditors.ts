import { ensureChromium } from '../editor/chromium';
import { installEditor } from '../editor/install';
import { main } from '../run';
import { ensureZsh } from './zsh';

// Each installation runs in a process of its own, since half of its time is spent waiting.
main(() => {
  const name = process.argv[2];
  if (name === 'current' || name === 'oldest') installEditor(name);
  else if (name === 'zsh') ensureZsh();
  else ensureChromium();
});

import { choiceAdvice, usageError } from '../../terminal/session';
import { completionScript, shells } from '../completion/scripts';
import { createReport, type Verb } from './verb';

export const completionVerb: Verb = {
  usage: 'completion <shell>',
  summary: "print a shell's script for Tab completion",
  details: `The shell is one of ${shells.join(', ')}. Put its line from the examples in ~/.bashrc, ~/.zshrc, ~/.config/fish/config.fish or $PROFILE.`,
  examples: [
    'eval "$(contextshare completion bash)"',
    'eval "$(contextshare completion zsh)"',
    'contextshare completion fish | source',
    'contextshare completion powershell | Out-String | Invoke-Expression',
  ],
  values: { shell: shells },
  // It runs whenever a shell starts, in whatever folder, and must print nothing but the script.
  isDiagnostic: true,
  empty: { script: '' },
  run: (_session, [word = '']) => {
    const wanted = word.toLowerCase().replace(/^pwsh$/, 'powershell');
    const shell = shells.find((each) => each === wanted);
    if (!shell)
      throw usageError(`There is no completion for "${word}". ${choiceAdvice(word, shells)}`);
    const script = completionScript(shell);
    return createReport({ script }, [script.trimEnd()]);
  },
};

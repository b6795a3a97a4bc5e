export type Shell = 'posix' | 'powershell';

/** What surrounds a place in a command line or a script. */
export type Quoting = 'none' | 'single' | 'double' | 'comment' | 'heredoc' | 'literal-heredoc';

const plainWord = /^[\p{L}\p{N}_./:+=-]+$/u;

/** One word that stands for exactly this text. */
export function quoteWord(value: string, shell: Shell = 'posix'): string {
  return plainWord.test(value) ? value : `'${escapeIn(value, 'single', shell)}'`;
}

/** The text as it must be written at such a place, so that the shell takes it literally. */
export function escapeIn(value: string, quoting: Quoting, shell: Shell): string {
  const isPosix = shell === 'posix';
  switch (quoting) {
    case 'none':
      return quoteWord(value, shell);
    case 'single':
      // PowerShell takes typographic quotes for plain ones.
      return isPosix ? value.replaceAll("'", `'\\''`) : value.replace(/['‘’‚‛]/g, '$&$&');
    case 'double':
      return isPosix ? value.replace(/[\\"$`]/g, '\\$&') : value.replace(/["“”„$`]/g, '`$&');
    case 'heredoc':
      return escapeIn(value, 'comment', shell).replace(/[\\$`]/g, '\\$&');
    // A line of its own could end either.
    case 'comment':
    case 'literal-heredoc':
      return value.replace(/[\r\n]+/g, ' ');
  }
}

export function quotingAt(script: string, offset: number, shell: Shell): Quoting {
  const escape = shell === 'posix' ? '\\' : '`';
  /** The signs that have opened what is still open. A substitution starts without quotes again. */
  const open: string[] = [];
  let heredoc: RegExpExecArray | null = null;
  for (let index = 0; index < offset; index++) {
    const [sign = '', inner] = [script[index], open.at(-1)];
    if (inner === "'") {
      if (sign === "'") open.pop();
    } else if (sign === escape) {
      index++;
    } else if (sign === '"' || sign === '`') {
      if (inner === sign) open.pop();
      else open.push(sign);
    } else if (inner === '"') {
      if (script.startsWith('$(', index)) open.push(script[++index] ?? '');
    } else if (sign === "'" || sign === '(') {
      open.push(sign);
    } else if (sign === ')' && inner === '(') {
      open.pop();
    } else if (sign === '#' && /^[\s;]?$/.test(script[index - 1] ?? '')) {
      index = endOf(script, '\n', index) - 1;
      if (index + 1 >= offset) return 'comment';
    } else if (sign === '<' && script[index - 1] !== '<') {
      heredoc ??= /^<<-?\s*(["'\\]?)([a-z_]\w*)/i.exec(script.slice(index, index + 100));
    } else if (sign === '\n' && heredoc) {
      const end = script.slice(index).search(new RegExp(`^\\t*${heredoc[2]}\\r?$`, 'm'));
      if (end < 0 || index + end > offset) return heredoc[1] ? 'literal-heredoc' : 'heredoc';
      index += end;
      heredoc = null;
    }
  }
  return open.at(-1) === "'" ? 'single' : open.at(-1) === '"' ? 'double' : 'none';
}

function endOf(text: string, sign: string, from: number): number {
  const end = text.indexOf(sign, from);
  return end < 0 ? text.length : end;
}

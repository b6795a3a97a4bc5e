/*
 * Each script passes what is typed in a variable, which no shell or Windows shim parses again. The
 * answer's first line is `files`, `folders` or `words`. After `words`, each line is a word, and for
 * all shells but bash a tab and its description. No script evaluates either.
 */

export const shells = ['bash', 'zsh', 'fish', 'powershell'] as const;

export type Shell = (typeof shells)[number];

/** The hidden first word with which the scripts call us. */
export const completeWord = '__complete';

/** Has a word on each line, the unfinished one last. Bash gives the raw line in place of the others. */
export const typedVariable = 'CONTEXTSHARE_TYPED';

const scripts: Record<Shell, string> = {
  bash: String.raw`# Completion of contextshare for bash.
_contextshare() {
  local mode line
  COMPREPLY=()
  {
    IFS= read -r mode
    while IFS= read -r line; do COMPREPLY+=("$line"); done
  } <<< "$(TYPED="@{COMP_LINE:0:COMP_POINT}"$'\n'"$2" contextshare COMPLETE bash 2>/dev/null </dev/null)"
  case $mode in
    files) compopt -o default 2>/dev/null ;;
    folders) compopt -o dirnames 2>/dev/null ;;
  esac
  return 0
}
# Bash 3, which macOS has, cannot turn file names on for one word.
if type compopt >/dev/null 2>&1; then
  complete -F _contextshare contextshare
else
  complete -o default -F _contextshare contextshare
fi
`,
  zsh: String.raw`#compdef contextshare
# Completion of contextshare for zsh.
_contextshare() {
  local -a typed answer described
  local line word
  typed=("@{(@Q)words[2,CURRENT-1]}" "@{(Q)PREFIX}")
  [[ -n $compstate[quote] ]] && typed[-1]=$PREFIX
  answer=("@{(@f)$(TYPED=@{(F)typed} contextshare COMPLETE zsh 2>/dev/null </dev/null)}")
  case $answer[1] in
    files) compset -P '--[^=]#='; _files; return ;;
    folders) compset -P '--[^=]#='; _files -/; return ;;
  esac
  for line in "@{(@)answer[2,-1]}"; do
    word=@{line%%$'\t'*}
    described+=("@{@{word//\\/\\\\}//:/\\:}:@{line#*$'\t'}")
    described[-1]=@{described[-1]%:}
  done
  _describe contextshare described -M 'm:{a-zA-Z}={A-Za-z}'
}
if [[ $funcstack[1] == _contextshare ]]; then
  _contextshare "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit -i }
  compdef _contextshare contextshare
fi
`,
  fish: String.raw`# Completion of contextshare for fish.
function __contextshare_complete
    set -l word (commandline -ct)
    set -l typed (commandline -opc) "$word"
    for open in '' "'" '"'
        set -l plain (string unescape -- "$word$open"); or continue
        set typed[-1] "$plain"
        break
    end
    set -lx TYPED (string join \n -- $typed[2..-1] | string collect -N)
    set -l answer (contextshare COMPLETE fish 2>/dev/null </dev/null)
    switch "$answer[1]"
        case files
            __fish_complete_path "$typed[-1]"
        case folders
            __fish_complete_directories "$word"
        case words
            string join \n -- $answer[2..-1]
    end
end
complete -c contextshare -e
complete -c contextshare -f -a '(__contextshare_complete)'
`,
  powershell: String.raw`# Completion of contextshare for PowerShell.
Register-ArgumentCompleter -Native -CommandName contextshare -ScriptBlock {
    param($word, $command, $cursor)
    $typed = @($command.CommandElements | Select-Object -Skip 1 |
        Where-Object { $_.Extent.EndOffset -lt $cursor } |
        ForEach-Object { if ($_.Value -is [string]) { $_.Value } else { $_.Extent.Text } })
    $typed += $word -replace '^[''"]|[''"]$'
    $encoding, $exitCode = [Console]::OutputEncoding, $global:LASTEXITCODE
    try {
        $env:TYPED = $typed -join [char]10
        [Console]::OutputEncoding = [Text.UTF8Encoding]::new($false)
        $mode, $lines = @(contextshare COMPLETE powershell 2>$null)
    } catch {
        return
    } finally {
        [Console]::OutputEncoding, $global:LASTEXITCODE = $encoding, $exitCode
        $env:TYPED = $null
    }
    # Without a result, PowerShell offers file names.
    foreach ($line in $lines) {
        $text, $about = $line.Split([char]9)
        $inserted = $text
        if ($text -notmatch '^(--?)?[a-z][\w./:=-]*$') {
            $escaped = [Management.Automation.Language.CodeGeneration]::EscapeSingleQuotedStringContent($text)
            $inserted = "'$escaped'"
        }
        [Management.Automation.CompletionResult]::new($inserted, $text, 'ParameterValue', "$about ")
    }
}
`,
};

export function completionScript(shell: Shell): string {
  // The texts above write `@{` for the shells' `${`, which a template literal would evaluate.
  return scripts[shell]
    .replaceAll('@{', () => '${')
    .replaceAll('TYPED', typedVariable)
    .replaceAll('COMPLETE', completeWord);
}

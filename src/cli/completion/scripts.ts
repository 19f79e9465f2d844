// Each script hands the line up to the cursor to `stubctl complete`, as text, and offers files if that has nothing.

const bash = `_stubctl() {
  local word rest
  COMPREPLY=()
  while IFS=$'\\t' read -r word rest; do
    # Bash completes only what follows an equals sign.
    COMPREPLY+=("\${word#*=}")
  done <<<"$(stubctl complete "\${COMP_LINE:0:COMP_POINT}" 2>/dev/null)"
  [ -n "\${COMPREPLY[0]}" ] || COMPREPLY=()
}
complete -o default -F _stubctl stubctl
`;

const zsh = `#compdef stubctl
_stubctl() {
  local -a found
  found=(\${(f)"$(stubctl complete "\${words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  found=("\${(@)found/$'\\t'/:}")
  if (( $#found )); then _describe stubctl found; else _files; fi
}
if [[ $funcstack[1] == _stubctl ]]; then _stubctl; else compdef _stubctl stubctl; fi
`;

const fish = `function __stubctl_complete
    set -l found (stubctl complete (commandline -cp | string collect) 2>/dev/null)
    if set -q found[1]
        printf '%s\\n' $found
    else
        __fish_complete_path (commandline -ct)
    end
end
complete -c stubctl -f -a '(__stubctl_complete)'
`;

const powershell = `Register-ArgumentCompleter -Native -CommandName stubctl -ScriptBlock {
  param($word, $command, $cursor)
  $length = $cursor - $command.Extent.StartOffset
  $line = $command.Extent.Text.PadRight($length).Substring(0, $length)
  stubctl complete $line 2>$null | ForEach-Object {
    $value, $summary = $_ -split "\`t", 2
    [System.Management.Automation.CompletionResult]::new($value, $value, 'ParameterValue', "$summary ")
  }
}
`;

export const SCRIPTS = { bash, zsh, fish, powershell };

export type Shell = keyof typeof SCRIPTS;

package command

import (
	"context"
	"fmt"

	"github.com/urfave/cli/v3"
)

const completionSummary = "print a completion script for bash, zsh, fish or pwsh"

const completionHelp = `The script lets Tab complete the commands and their flags. To load it, put
your shell's line in its start-up file:

~/.bashrc
  eval "$(` + program + ` completion bash)"
~/.zshrc, after compinit
  eval "$(` + program + ` completion zsh)"
~/.config/fish/config.fish
  ` + program + ` completion fish | source
PowerShell's $PROFILE
  ` + program + ` completion pwsh | Out-String | iex`

// Each script calls the program with the words typed so far and then --generate-shell-completion. The library answers
// with a line of NAME:HELP for each suggestion, and runs no command.
//
// The library's own scripts for bash and PowerShell evaluate the typed line, so Tab after "log >" would run log and
// move its cursor. Its script for fish completes no file name. Only that for zsh is used as it is.
const (
	bashCompletion = `_terraform_provider_subscriptions() {
  local current=${COMP_WORDS[COMP_CWORD]} words=("${COMP_WORDS[@]:1:COMP_CWORD-1}") name
  [[ $current == -* ]] && words+=("$current")
  COMPREPLY=()
  while IFS=: read -r name _; do
    [[ $name == "$current"* ]] && COMPREPLY+=("$name")
  done < <("${1/#\~/$HOME}" "${words[@]}" --generate-shell-completion 2>/dev/null)
}
complete -o default -F _terraform_provider_subscriptions ` + program + `
`

	fishCompletion = `function __terraform_provider_subscriptions
    set --local words (commandline --current-process --cut-at-cursor --tokenize)
    set --append words (commandline --current-token | string match -- '-*')
    $words --generate-shell-completion 2>/dev/null | string replace : \t
end
complete --command ` + program + ` --erase
complete --command ` + program + ` --no-files --condition __fish_use_subcommand
complete --command ` + program + ` --arguments '(__terraform_provider_subscriptions)'
`

	powerShellCompletion = `Register-ArgumentCompleter -Native -CommandName ` + program + `, ` + program + `.exe -ScriptBlock {
    param($current, $command, $cursor)
    $words = @($command.CommandElements.Extent | Select-Object -Skip 1 | Where-Object EndOffset -lt $cursor | ForEach-Object Text)
    if ($current -like '-*') { $words += $current }
    # Windows PowerShell passes a quote on unescaped, which could join the last flag to a word.
    $words = @($words -replace '[^\w=-]', '_')
    & $command.GetCommandName() @words --generate-shell-completion 2>$null | ForEach-Object {
        $name, $help = $_ -split ':', 2
        if ($help -and $name.StartsWith($current)) {
            [System.Management.Automation.CompletionResult]::new($name, $name, 'ParameterValue', $help)
        }
    }
}
`
)

// configureCompletion adapts the command that the library has built, which has a subcommand for each shell.
func configureCompletion(command *cli.Command) {
	command.Hidden, command.Usage, command.OnUsageError, command.CommandNotFound = false, completionSummary, asUsageError, printHelp
	command.Description, command.HideHelpCommand = completionHelp, true
	command.Action = func(context.Context, *cli.Command) error { return usageErrorf("name a shell: bash, zsh, fish or pwsh") }
	command.Command("bash").Action = printScript(bashCompletion)
	command.Command("fish").Action = printScript(fishCompletion)
	command.Command("pwsh").Action = printScript(powerShellCompletion)
	command.Command("pwsh").Aliases = []string{"powershell"}
}

func printScript(script string) cli.ActionFunc {
	return func(_ context.Context, command *cli.Command) error {
		_, err := fmt.Fprint(command.Root().Writer, script)
		return err
	}
}

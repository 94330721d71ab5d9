package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"
)

// bashScript falls back on the shell's file names wherever it has no words. Bash
// splits --alg=la into three words and replaces the last; zsh, and bash without
// = in COMP_WORDBREAKS, keep it whole.
const bashScript = `_plandem_go() {
  local word="${COMP_WORDS[COMP_CWORD]}" previous="${COMP_WORDS[COMP_CWORD-1]}" words="" prefix=""
  if [[ "$word" == "=" ]]; then
    word=""
  elif [[ "$previous" == "=" ]]; then
    previous="${COMP_WORDS[COMP_CWORD-2]}"
  elif [[ "$word" == --*=* ]]; then
    previous="${word%%%%=*}" prefix="${word%%%%=*}=" word="${word#*=}"
  fi
  case "$previous" in
%s  esac
  if [[ -z "$words" && "$word" == -* ]]; then
    case "${COMP_WORDS[1]}" in
%s    esac
  fi
  COMPREPLY=($(compgen -P "$prefix" -W "$words" -- "$word"))
  if [[ "$COMP_CWORD" == 1 && -n "$word" && -z "$(compgen -f -- "$word")" ]]; then
    COMPREPLY+=($(compgen -W %q -- "$word"))
  fi
}
complete -o default -F _plandem_go plandem-go
`

// zshScript wraps the script for bash, and adds file names after --flag=.
const zshScript = `autoload -U +X compinit bashcompinit && compinit && bashcompinit
%s_plandem_go_zsh() { _bash_complete -F _plandem_go || { compset -P '--*='; _files } }
compdef _plandem_go_zsh plandem-go
`

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:        "completion",
		Usage:       "print a completion script for bash, zsh or fish",
		ArgsUsage:   "SHELL",
		Description: "bash, zsh:  eval \"$(plandem-go completion bash)\"\nfish:       plandem-go completion fish | source",
		Action: func(c *cli.Context) error {
			shell, err := operands(c, 1, "SHELL")
			if err != nil {
				return err
			}
			script, err := completionScript(c.App, shell[0])
			if err == nil {
				_, err = io.WriteString(c.App.Writer, script)
			}
			return err
		},
	}
}

func completionScript(app *cli.App, shell string) (string, error) {
	switch shell {
	case "bash":
		return bashCompletion(app), nil
	case "zsh":
		return fmt.Sprintf(zshScript, bashCompletion(app)), nil
	case "fish":
		return fishCompletion(app), nil
	}
	return "", usagef("completion is for bash, zsh or fish, not %q", shell)
}

// plainChoices leaves out prefixes such as "table:", which no space may follow.
func plainChoices(flag cli.Flag) string {
	var words []string
	for _, choice := range choices(flag.Names()[0]) {
		if !strings.Contains(choice, ":") {
			words = append(words, choice)
		}
	}
	return strings.Join(words, " ")
}

func bashCompletion(app *cli.App) string {
	var values, flags strings.Builder
	for _, flag := range app.Flags {
		if words := plainChoices(flag); words != "" {
			fmt.Fprintf(&values, "    --%s) words=%q ;;\n", flag.Names()[0], words)
		}
	}
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&flags, "      %s) words=%q ;;\n", command.Name, strings.Join(spellings(command.Flags), " "))
	}
	fmt.Fprintf(&flags, "      *) words=%q ;;\n", strings.Join(spellings(app.Flags), " "))
	return fmt.Sprintf(bashScript, &values, &flags, strings.Join(commandNames(app), " "))
}

// fishCompletion is our own because the library's offers no file names and no
// values.
func fishCompletion(app *cli.App) string {
	var script strings.Builder
	offer := func(condition string, flags []cli.Flag) {
		for _, flag := range flags {
			fmt.Fprintf(&script, "complete -c %s -n '%s' -l %s", program, condition, flag.Names()[0])
			if words := plainChoices(flag); words != "" {
				fmt.Fprintf(&script, " -x -a '%s'", words)
			} else if takesValue(flag) {
				script.WriteString(" -r")
			}
			script.WriteString("\n")
		}
	}
	commands := strings.Join(commandNames(app), " ")
	fmt.Fprintf(&script, "complete -c %s -n __fish_use_subcommand -a '%s'\n", program, commands)
	offer("not __fish_seen_subcommand_from "+commands, app.VisibleFlags())
	for _, command := range app.VisibleCommands() {
		offer("__fish_seen_subcommand_from "+command.Name, command.VisibleFlags())
	}
	return script.String()
}

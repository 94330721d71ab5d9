package main

import (
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

// arrange puts the subcommand first, then the flags, then the file names,
// because the flag parser stops at the first file name.
func arrange(app *cli.App, arguments []string) ([]string, error) {
	var command, flags, files []string
	known := app.Flags
	if at := firstOperand(app.Flags, arguments); at >= 0 {
		name := arguments[at]
		if subcommand := app.Command(name); subcommand != nil {
			command = []string{name}
			known = append(slices.Clone(subcommand.Flags), cli.HelpFlag)
			arguments = slices.Delete(slices.Clone(arguments), at, at+1)
			if name == "help" && len(arguments) > 0 && app.Command(arguments[0]) == nil {
				return nil, usagef("there is no command %q%s", arguments[0], suggest(arguments[0], commandNames(app)))
			}
		} else if hint := suggest(name, commandNames(app)); hint != "" && !exists(name) {
			return nil, usagef("there is no file or command %q%s", name, hint)
		}
	}
	for i := 0; i < len(arguments); i++ {
		if arguments[i] == "--" {
			files = append(files, arguments[i+1:]...)
			break
		}
		name, hasValue := flagName(arguments[i])
		if name == "" {
			files = append(files, arguments[i])
			continue
		}
		flag := findFlag(known, name)
		switch {
		case flag == nil:
			return nil, unknownFlag(app, command, known, name)
		case flag == cli.HelpFlag:
			return append(command, "--help"), nil
		case hasValue || !takesValue(flag):
			flags = append(flags, arguments[i])
		case i+1 == len(arguments) || slices.Contains(spellings(known), arguments[i+1]):
			return nil, usagef("--%s needs a value", name)
		default:
			flags = append(flags, arguments[i], arguments[i+1])
			i++
		}
	}
	return slices.Concat(command, flags, []string{"--"}, files), nil
}

// firstOperand finds the first argument that is neither a flag nor a flag's value.
func firstOperand(flags []cli.Flag, arguments []string) int {
	for i := 0; i < len(arguments) && arguments[i] != "--"; i++ {
		name, hasValue := flagName(arguments[i])
		if name == "" {
			return i
		}
		if !hasValue && takesValue(findFlag(flags, name)) {
			i++
		}
	}
	return -1
}

// flagName returns "" for an argument that is no flag.
func flagName(argument string) (name string, hasValue bool) {
	name, isFlag := strings.CutPrefix(argument, "-")
	if !isFlag {
		return "", false
	}
	name, _, hasValue = strings.Cut(strings.TrimPrefix(name, "-"), "=")
	return name, hasValue
}

func findFlag(flags []cli.Flag, name string) cli.Flag {
	for _, flag := range flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

func takesValue(flag cli.Flag) bool {
	described, ok := flag.(cli.DocGenerationFlag)
	return ok && described.TakesValue()
}

func unknownFlag(app *cli.App, command []string, known []cli.Flag, name string) error {
	if len(command) > 0 && findFlag(app.Flags, name) != nil {
		return usagef("--%s does not apply to %s", name, command[0])
	}
	mistyped, flags := "--"+name, spellings(known)
	meant := mistyped
	for _, flag := range flags {
		// As --time for --time-limit, and --algorithm for --alg.
		if len(name) > 2 && strings.HasPrefix(flag, mistyped) || strings.HasPrefix(mistyped, flag) && suggest(mistyped, flags) == "" {
			meant = flag
			break
		}
	}
	return usagef("there is no flag %s%s", mistyped, suggest(meant, flags))
}

// spellings lists the flags that help shows, as "--name".
func spellings(flags []cli.Flag) []string {
	var names []string
	for _, flag := range flags {
		if visible, ok := flag.(cli.VisibleFlag); !ok || visible.IsVisible() {
			names = append(names, "--"+flag.Names()[0])
		}
	}
	return names
}

func commandNames(app *cli.App) []string {
	var names []string
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	return names
}

// suggest returns "; did you mean X?" for the choice nearest to a mistyped
// word, or "" if none is near.
func suggest(word string, choices []string) string {
	return spelling.Hint(strings.ToLower(word), slices.Values(choices))
}

// isOn looks for a toggle before the flags are parsed, so that a usage error
// is reported as JSON too.
func isOn(toggle string, arguments []string) bool {
	wanted := false
	for _, argument := range arguments {
		if argument == "--" {
			break
		}
		if name, hasValue := flagName(argument); name == toggle {
			_, value, _ := strings.Cut(argument, "=")
			on, err := strconv.ParseBool(value)
			wanted = !hasValue || on || err != nil
		}
	}
	return wanted
}

// operands returns the file names, of which the first few are required.
func operands(c *cli.Context, required int, names ...string) ([]string, error) {
	given := c.Args().Slice()
	switch {
	case len(given) < required:
		return nil, usagef("missing %s", strings.Join(names[len(given):required], " and "))
	case len(given) > len(names):
		return nil, usagef("unexpected %q after %s", given[len(names)], strings.Join(names, " "))
	}
	if empty := slices.Index(given, ""); empty >= 0 {
		return nil, usagef("the name of %s is empty", names[empty])
	}
	for i, name := range given {
		given[i] = inputName(name)
	}
	return append(given, make([]string, len(names)-len(given))...), nil
}

// inputName reads "-" as standard input.
func inputName(name string) string {
	if name == "-" {
		return os.Stdin.Name()
	}
	return name
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

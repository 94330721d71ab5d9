package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/shlex"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Each release has a folder here, with commands to run in a copy of the folder
// task, a cache that it wrote, and the record of how it behaved.
const releasesFolder = "testdata/releases"

var (
	releases = []string{"e59bd7b", "30ad0ec"}
	record   = flag.String("record", "", "a released `binary`, to write the record of the release chosen with -run")
)

const factSeparator = "; "

// behaviour is what scripts can see of a release.
type behaviour struct {
	// Flags has, by subcommand, each flag with a value if it takes one.
	Flags map[string][]string `json:"flags"`
	// Facts has, by command line, what must stay true of its outcome.
	Facts map[string]string `json:"facts"`
}

func TestCompatibleWithReleasedCommands(t *testing.T) {
	for _, release := range releases {
		t.Run(release, func(t *testing.T) {
			file := filepath.Join(releasesFolder, release, "behaviour.json")
			if *record != "" {
				recordBehaviour(t, *record, release, file)
			}
			var released behaviour
			require.NoError(t, json.Unmarshal([]byte(readFile(t, file)), &released))
			require.NotEmpty(t, released.Flags)
			for subcommand, flags := range released.Flags {
				// Flags are read before --help is obeyed, and values after.
				plandem(t, strings.Fields(subcommand+" "+strings.Join(flags, " ")+" --help")...).expect(0)
				plandem(t, strings.Fields(subcommand+" --no-such-flag --help")...).expect(36)
			}
			for _, command := range commandsOf(t, release) {
				require.NotEmpty(t, released.Facts[command], command)
				now := factsOf(t, binaryPath(t), release, command)
				lost := slices.DeleteFunc(strings.Split(released.Facts[command], factSeparator), func(fact string) bool { return slices.Contains(now, fact) })
				assert.Empty(t, lost, command)
			}
		})
	}
}

func commandsOf(t *testing.T, release string) []string {
	return strings.Split(strings.TrimSpace(readFile(t, filepath.Join(releasesFolder, release, "commands.txt"))), "\n")
}

var flagInHelp = regexp.MustCompile(`(?m)^ +(--[a-z-]+)( [A-Z])?`)

func recordBehaviour(t *testing.T, binary, release, file string) {
	released := behaviour{Flags: map[string][]string{}, Facts: map[string]string{}}
	for _, subcommand := range []string{"", "validate", "check", "bench"} {
		help := prepare(t, binary, strings.Fields(subcommand+" --help")...).wait().expect(0).stdout
		for _, match := range flagInHelp.FindAllStringSubmatch(help, -1) {
			name, takesValue := match[1], match[2] != ""
			if takesValue {
				name += "=1"
			}
			if name != "--help" && name != "--version" {
				released.Flags[subcommand] = append(released.Flags[subcommand], name)
			}
		}
	}
	for _, command := range commandsOf(t, release) {
		released.Facts[command] = strings.Join(factsOf(t, binary, release, command), factSeparator)
	}
	text, err := json.MarshalIndent(released, "", " ")
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(file, append(text, '\n'), 0o644))
}

// factsOf runs a command, and lists its exit code, the files that it made, and what its JSON has.
func factsOf(t *testing.T, binary, release, command string) []string {
	arguments, err := shlex.Split(command)
	require.NoError(t, err)
	run := prepare(t, binary, arguments...)
	run.Dir = t.TempDir()
	require.NoError(t, os.CopyFS(run.Dir, os.DirFS(filepath.Join(releasesFolder, "task"))))
	cache := readFile(t, filepath.Join(releasesFolder, release, "answers.db"))
	require.NoError(t, os.WriteFile(filepath.Join(run.Dir, "answers.db"), []byte(cache), 0o600))

	facts := map[string]bool{fmt.Sprint("exit ", run.wait().code): true}
	made, err := filepath.Glob(filepath.Join(run.Dir, "new*"))
	require.NoError(t, err)
	for _, file := range made {
		facts["writes "+filepath.Base(file)] = true
	}
	for objects := json.NewDecoder(strings.NewReader(run.stdout)); objects.More(); {
		var object map[string]any
		require.NoError(t, objects.Decode(&object), command)
		event, _ := object["event"].(string)
		addFacts(facts, event, object)
	}
	return slices.Sorted(maps.Keys(facts))
}

// settledKeys have values that no better search may change.
var settledKeys = regexp.MustCompile(`^(result)?\.(status|optimal|pddl_cost|lower_bound)$`)

// addFacts notes each key under a path, with its type unless it is null. The figures of
// an event before the result may be known earlier or later, so only its keys count.
func addFacts(facts map[string]bool, path string, value any) {
	isResult := strings.HasPrefix(path, ".") || strings.HasPrefix(path, "result.")
	switch {
	case !strings.Contains(path, "."):
	case value != nil && settledKeys.MatchString(path):
		facts[fmt.Sprint(path, " = ", value)] = true
	case value != nil && isResult:
		facts[path+" is "+jsonType(value)] = true
	}
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			facts["has "+path+"."+key] = true
			addFacts(facts, path+"."+key, member)
		}
	case []any:
		for _, element := range value {
			addFacts(facts, path+"[]", element)
		}
	}
}

func jsonType(value any) string {
	switch value.(type) {
	case bool:
		return "boolean"
	case float64:
		return "number"
	case string:
		return "string"
	case []any:
		return "array"
	}
	return "object"
}

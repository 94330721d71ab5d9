package suite

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/google/shlex"

	"github.com/plandem-go/plandem/benchmarks"
)

// Algorithm is a named way to run a task: our planner with some flags, a peer,
// or what a user would do on a job without an estimator.
type Algorithm struct {
	Name  string   `json:"name"`
	Flags []string `json:"flags,omitempty"`
	Peer  *Peer    `json:"peer,omitempty"`
	// Older, when not nil, runs in place of this binary.
	Older *Binary `json:"older,omitempty"`
	// Alternative says that Name is a command of the jobs' run.py.
	Alternative bool `json:"alternative,omitempty"`
}

// Ours reports whether it is this binary, given the task as it is.
func (a *Algorithm) Ours() bool { return a.Peer == nil && a.Older == nil && !a.Alternative }

// Anytime reports whether a plan found within the limits meets its request,
// although it goes on until one of them.
func (a *Algorithm) Anytime() bool {
	return slices.Contains(a.Flags, "--anytime") || a.Peer != nil && a.Peer.Suboptimal
}

// Proves reports whether it is asked for an optimal plan.
func (a *Algorithm) Proves() bool {
	return !a.Anytime() && a.Flag("within") == "" && !slices.Contains(a.Flags, "--first-plan")
}

// Flag returns the value of one of the planner's flags, or "".
func (a *Algorithm) Flag(name string) (value string) {
	for i, flag := range a.Flags {
		if flag == "--"+name && i+1 < len(a.Flags) {
			value = a.Flags[i+1]
		} else if rest, found := strings.CutPrefix(flag, "--"+name+"="); found {
			value = rest
		}
	}
	return value
}

// Number returns the value of a numeric flag, or 0.
func (a *Algorithm) Number(name string) float64 {
	value, _ := strconv.ParseFloat(a.Flag(name), 64)
	return value
}

// Estimator names what bounds the costs, by the planner's own default rule.
func (a *Algorithm) Estimator() string {
	if slices.Contains([]string{"eiucs", "beauty", "abeauty"}, a.Flag("alg")) {
		return cmp.Or(a.Flag("estimator"), "hash")
	}
	return cmp.Or(a.Flag("estimator"), "pddl")
}

// Seeded reports whether it uses a hash estimator, and so runs once per seed.
func (a *Algorithm) Seeded() bool {
	return a.Estimator() == "hash" || a.Estimator() == "hash-intervals"
}

// MinimizesUpper reports whether it looks for U* and not L*.
func (a *Algorithm) MinimizesUpper() bool {
	return a.Flag("minimize") == "upper" || a.Flag("alg") == "beast"
}

// Threads is how many cores a run takes.
func (a *Algorithm) Threads() int { return max(1, int(a.Number("threads"))) }

// catalogue maps names to flags: the built-in ones, then each set of definitions.
func catalogue(definitions ...map[string]string) (map[string]string, error) {
	text, err := benchmarks.Files.ReadFile("algorithms.json")
	if err != nil {
		return nil, err
	}
	var known struct{ Algorithms map[string]string }
	if err := json.Unmarshal(text, &known); err != nil {
		return nil, err
	}
	for _, more := range definitions {
		maps.Copy(known.Algorithms, more)
	}
	return known.Algorithms, nil
}

func newAlgorithm(name string, known map[string]string) (Algorithm, error) {
	text, found := known[name]
	if !found {
		return Algorithm{}, usagef("unknown algorithm %q: use --define, or one of %s", name, strings.Join(slices.Sorted(maps.Keys(known)), ", "))
	}
	flags, err := shlex.Split(text)
	if err != nil {
		return Algorithm{}, usagef("algorithm %s: %v", name, err)
	}
	algorithm := Algorithm{Name: name, Flags: flags}
	for _, reserved := range []string{"seed", "time-limit", "memory-limit"} {
		if algorithm.Flag(reserved) != "" {
			return Algorithm{}, usagef("algorithm %s: --%s is the sweep's to set", name, reserved)
		}
	}
	if algorithm.Flag("threads") == "" {
		algorithm.Flags = append(algorithm.Flags, "--threads", "1")
	}
	return algorithm, nil
}

// splitDefinition reads a flag's NAME=VALUE.
func splitDefinition(flag, text string) (name, value string, err error) {
	name, value, found := strings.Cut(text, "=")
	name = strings.TrimSpace(name)
	if !found || name == "" || strings.ContainsAny(name, " \t,") {
		return "", "", usagef("%s %q must start with a one-word name and =", flag, text)
	}
	return name, value, nil
}

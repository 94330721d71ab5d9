package suite

import (
	"cmp"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/google/shlex"
)

// The default patterns fit Fast Downward and its descendants.
const (
	DefaultEvaluationsPattern = `Evaluated (\d+) state`
	DefaultSearchTimePattern  = `Search time: ([0-9.e+-]+)s`
)

// Peer is another planner.
type Peer struct {
	// Command has the placeholders {domain}, {problem} and perhaps {plan}.
	Command []string `json:"command"`
	// Suboptimal peers do not promise the cheapest plan.
	Suboptimal bool `json:"suboptimal,omitempty"`
	// Each pattern's group finds a number in the peer's output.
	EvaluationsPattern string `json:"evaluations_pattern"`
	SearchTimePattern  string `json:"search_time_pattern"`
}

func newPeers(request Request) ([]Algorithm, error) {
	common := Peer{
		EvaluationsPattern: cmp.Or(request.EvaluationsPattern, DefaultEvaluationsPattern),
		SearchTimePattern:  cmp.Or(request.SearchTimePattern, DefaultSearchTimePattern),
	}
	for _, pattern := range []string{common.EvaluationsPattern, common.SearchTimePattern} {
		if compiled, err := regexp.Compile(pattern); err != nil || compiled.NumSubexp() != 1 {
			return nil, usagef("the pattern %q must be a regular expression with one group around the number", pattern)
		}
	}
	var peers []Algorithm
	for i, definition := range slices.Concat(request.Peers, request.SuboptimalPeers) {
		name, text, err := splitDefinition("--peer", definition)
		if err != nil {
			return nil, err
		}
		peer := common
		peer.Suboptimal = i >= len(request.Peers)
		if peer.Command, err = peerCommand(name, text); err != nil {
			return nil, err
		}
		peers = append(peers, Algorithm{Name: name, Peer: &peer})
	}
	return peers, nil
}

func peerCommand(name, text string) ([]string, error) {
	if runtime.GOOS == "windows" {
		text = strings.ReplaceAll(text, `\`, `\\`) // They separate folders there.
	}
	command, err := shlex.Split(text)
	if err != nil || len(command) == 0 {
		return nil, usagef("--peer %s: the command is empty or has an open quote", name)
	}
	switch domain, problem := strings.Contains(text, "{domain}"), strings.Contains(text, "{problem}"); {
	case !domain && !problem:
		command = append(command, "{domain}", "{problem}")
	case !problem:
		return nil, usagef("--peer %s: the command has {domain} but no {problem}", name)
	}
	if command[0], err = locate(command[0]); err != nil {
		return nil, usagef("--peer %s: %v", name, err)
	}
	return command, nil
}

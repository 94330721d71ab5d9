package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

func samePlan(pair results.Pair) bool {
	if pair.Plan == nil || pair.Base.Plan == nil {
		return pair.Plan == pair.Base.Plan
	}
	return pair.Plan.Digest == pair.Base.Plan.Digest
}

func counterTexts(said results.Reported) []string {
	return []string{
		fmt.Sprint("calls ", said.Calls), fmt.Sprint("expanded ", said.Expanded), fmt.Sprint("generated ", said.Generated),
		fmt.Sprint("states ", said.States), fmt.Sprint("evaluated ", said.Evaluated), fmt.Sprint("pruned ", said.Pruned),
		fmt.Sprint("queued ", said.Queued), fmt.Sprint("ground actions ", said.GroundActions),
	}
}

// countersNotIn lists those of a result's counters that differ in another's.
func countersNotIn(result, other results.Result) string {
	others := counterTexts(other.Reported)
	return strings.Join(where(counterTexts(result.Reported), func(text string) bool { return !slices.Contains(others, text) }), ", ")
}

func sameCounters(pair results.Pair) bool { return countersNotIn(pair.Result, pair.Base) == "" }

// olderBlocks sets each of our algorithms against its twin on the older binary.
func olderBlocks(in Input) []block {
	summary := block{
		Title: "Against the older binary",
		Text:  "Ratios are this binary's over the older one's, as geometric means over the runs that both solve.",
		Header: []string{
			"Algorithm", "Solved", "Older solved", "Both solved", "Same plan", "Same counters",
			"Time ratio", "Worst time ratio", "CPU time ratio", "Memory ratio",
		},
	}
	changes := block{Title: "Runs that differ from the older binary's", Header: []string{"Task", "Algorithm", "Same plan", "Older", "Now"}}
	for _, name := range in.names(isOurs) {
		older := name + suite.OlderSuffix
		if len(results.Named(in.Results, older)) == 0 {
			continue
		}
		both := in.comparable(name, older)
		times := ratios(both, wallSeconds)
		cpu := ratios(both, func(result results.Result) float64 { return result.CPUSeconds })
		summary.add(name, count(in.solved(name)), count(in.solved(older)), count(both), count(where(both, samePlan)), count(where(both, sameCounters)),
			fixed(times.geometricMean(), 3), fixed(times.most(), 3), fixed(cpu.geometricMean(), 3), fixed(ratios(both, peakMiB).geometricMean(), 3))
		for _, pair := range both {
			if !samePlan(pair) || !sameCounters(pair) {
				changes.add(label(pair.Result), name, fmt.Sprint(samePlan(pair)), countersNotIn(pair.Base, pair.Result), countersNotIn(pair.Result, pair.Base))
			}
		}
	}
	return []block{summary, changes}
}

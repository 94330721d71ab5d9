package report

import (
	"fmt"
	"math"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// A change has done no harm if a proof takes at most toleratedTime times as
// long, and a plan without one costs at most toleratedCost times as much.
const toleratedTime, toleratedCost = 3, 1.05

// harmlessBlocks sets each changed task against its original.
func harmlessBlocks(in Input, _ suite.Section) []block {
	summary := block{
		Title: "Harmless changes",
		Text: fmt.Sprintf("A proof is unharmed within %v times the original's time, and a plan within %v times its cost. "+
			"Changes of a task whose original was not solved are left out.", toleratedTime, toleratedCost),
		Header: []string{"Algorithm", "Compared by", "Changes", "Unharmed", "Share", "Mean ratio", "Worst ratio"},
	}
	details := block{Title: "Each change", Header: []string{"Task", "Algorithm", "Outcome", "Original", "Changed", "Ratio", "Unharmed"}}
	for _, name := range in.names(anyone) {
		pairs := in.changes(name)
		if len(pairs) == 0 {
			continue
		}
		unit := "cost"
		value := planCost
		tolerated := toleratedCost
		if pairs[0].Algorithm.Proves() {
			unit = "seconds to prove"
			value = proofSeconds
			tolerated = toleratedTime
		}
		isUnharmed := func(pair results.Pair) bool { return value(pair.Result) <= tolerated*value(pair.Base) }
		for _, pair := range pairs {
			before, after := value(pair.Base), value(pair.Result)
			details.add(label(pair.Result), name, string(pair.Outcome), figure(before), figure(after), fixed(after/before, 2), fmt.Sprint(isUnharmed(pair)))
		}
		unharmed, all := where(pairs, isUnharmed), ratios(pairs, value)
		summary.add(name, unit, count(pairs), count(unharmed), fixed(float64(len(unharmed))/float64(len(pairs)), 2),
			fixed(all.geometricMean(), 2), fixed(all.most(), 2))
	}
	return []block{summary, details}
}

// changes pairs an algorithm's results on changed tasks with those on the originals that it solved.
func (in Input) changes(algorithm string) (pairs []results.Pair) {
	for _, original := range in.solved(algorithm) {
		for _, result := range results.Named(in.Results, algorithm) {
			if result.Task.Original == original.Task.Name && result.Seed == original.Seed {
				pairs = append(pairs, results.Pair{Result: result, Base: original})
			}
		}
	}
	return pairs
}

func proofSeconds(result results.Result) float64 {
	if !proven(result) {
		return math.NaN()
	}
	return result.WallSeconds
}

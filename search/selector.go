package search

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// guessedShareDivisor gives the least part of a path that one round asks about, which bounds the rounds.
const guessedShareDivisor = 4

// isOutdated reports whether answers about other paths have raised one since the tree found it.
func (t *pathTree) isOutdated(path ledger.Path) bool {
	var weight fixed.Cost
	for _, edge := range path {
		weight = fixed.Add(weight, t.weight(t.costs.Known(edge)))
	}
	return weight > t.goalG
}

// likelyToRise picks the edges whose guesses lie furthest above their bounds, since
// their answers may rule the path out and spare the rest. With no such guess it picks all.
func (t *pathTree) likelyToRise(loose []ledger.Edge) []ledger.Edge {
	excess := func(edge ledger.Edge) fixed.Cost {
		known := t.costs.Known(edge)
		return max(fixed.Cost(known.Guess)-known.Lower, 0)
	}
	if !t.costs.SawGuess || !slices.ContainsFunc(loose, func(edge ledger.Edge) bool { return excess(edge) > 0 }) {
		return loose
	}
	slices.SortStableFunc(loose, func(a, b ledger.Edge) int { return cmp.Compare(excess(b), excess(a)) })
	width := max(t.controls.Concurrency, 1)
	waits := len(loose)/guessedShareDivisor/width + 1
	return loose[:min(len(loose), waits*width)]
}

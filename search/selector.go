package search

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

const (
	// shareDivisor gives the part of a path that one round asks about. On road maps a quarter
	// saves a tenth or more of the calls, and smaller parts add more in rounds than they save.
	shareDivisor = 4
	// Without a guess to go by, leastShare edges are not worth a further round.
	leastShare = 8
)

// isOutdated reports whether answers about other paths have raised one since the tree found it.
func (t *pathTree) isOutdated(path ledger.Path) bool {
	var weight fixed.Cost
	for _, edge := range path {
		weight = fixed.Add(weight, t.weight(t.costs.Known(edge)))
	}
	return weight > t.goalG
}

// likelyToRise picks the loose edges whose answers may rule a path out and spare the rest:
// those whose guesses lie furthest above their bounds, and then the longest. It fills its last wait.
func (t *pathTree) likelyToRise(path ledger.Path, loose []ledger.Edge) []ledger.Edge {
	type candidate struct {
		edge          ledger.Edge
		excess, lower fixed.Cost
	}
	candidates := make([]candidate, len(loose))
	for i, edge := range loose {
		known := t.costs.Known(edge)
		candidates[i] = candidate{edge, max(fixed.Cost(known.Guess)-known.Lower, 0), known.Lower}
	}
	share := len(path)/shareDivisor + 1
	if !slices.ContainsFunc(candidates, func(c candidate) bool { return c.excess > 0 }) {
		share = max(share, leastShare)
	}
	width := max(t.controls.Concurrency, 1)
	share = (share + width - 1) / width * width
	if share >= len(loose) {
		return loose
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.excess, a.excess), cmp.Compare(b.lower, a.lower))
	})
	for i := range share {
		loose[i] = candidates[i].edge
	}
	return loose[:share]
}

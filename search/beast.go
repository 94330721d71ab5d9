package search

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// Beast is uniform-cost search on upper bounds (Weiss, Felner and Kaminka,
// ICAPS 2024). It stops estimating an edge once even its lower bound cannot
// improve its child or stay within uPrune. It returns a path with U* if U* is
// finite and at most uPrune.
func (s *Search) Beast(ctx context.Context, uPrune int64) (Result, error) {
	return s.alone(ctx, func() (Result, error) {
		b := &beast{eager{Search: s, prune: uPrune, upper: true}}
		return s.conclude(b.runUntilCurrent(ctx, b))
	})
}

type beast struct{ eager }

func (b *beast) relax(ctx context.Context, batch *batch) error {
	for i, parent := range batch.parents {
		labels, children := batch.outgoing(i)
		for ordinal, child := range children {
			edge := candidate{batch.edge(i, ordinal, labels[ordinal]), child, batch.g}
			known, childG := b.costs.Known(edge.Edge), b.vertices.Cost(child)
			for b.wants(edge, known, childG) {
				known = b.costs.ApplyNext(ctx, edge.Edge, known)
			}
			if g := edge.g + known.Upper; g < childG {
				b.improve(child, g, parent, ordinal)
			}
		}
	}
	return b.costs.Err()
}

func (b *beast) wants(edge candidate, known *ledger.Progress, childG fixed.Cost) bool {
	least := edge.g + known.Lower
	return least < childG && known.Remain() && least+b.h.of(edge.child) <= min(b.prune, Infinite-1)
}

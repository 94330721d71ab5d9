package search

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// EIUCS is the paper's baseline, uniform-cost search that applies the best
// estimator to every edge it generates. It returns a path with L*.
func (s *Search) EIUCS(ctx context.Context) (Result, error) {
	return s.alone(ctx, func() (Result, error) {
		if s.controls.SinglePass && s.controls.Heuristic == nil {
			s.costs.Forget()
		}
		e := &eiucs{eager{Search: s, prune: Infinite, step: ledger.Best}}
		return s.conclude(e.runUntilCurrent(ctx, e))
	})
}

type eiucs struct{ eager }

func (e *eiucs) relax(ctx context.Context, b *batch) error {
	for i, parent := range b.parents {
		labels, children := b.outgoing(i)
		for ordinal, child := range children {
			edge := b.edge(i, ordinal, labels[ordinal])
			known := e.costs.Known(edge)
			for known.Remain() {
				known = e.costs.ApplyBest(ctx, edge, known)
			}
			if g := b.g + known.Lower; g < e.vertices.Cost(child) {
				e.improve(child, g, parent, ordinal)
			}
		}
	}
	return e.costs.Err()
}

func (*eiucs) wants(_ candidate, known *ledger.Progress, _ fixed.Cost) bool { return known.Remain() }

package search

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// Beauty is Algorithm 1 of Weiss, Felner and Kaminka (ECAI 2023): uniform-cost
// search on lower bounds that stops estimating an edge once it cannot improve
// its child. It stops estimating beyond lEst and queues nothing beyond lPrune.
//
// With lPrune at least L* it finds a path if there is one, and Proven ≤ L* ≤
// Lower. With lEst at least L* too, the path is optimal.
func (s *Search) Beauty(ctx context.Context, lEst, lPrune int64) (Result, error) {
	return s.alone(ctx, func() (Result, error) {
		if s.controls.SinglePass && s.controls.Heuristic == nil && lEst >= Infinite {
			s.costs.Forget()
		}
		return s.conclude(s.beauty(ctx, lEst, lPrune))
	})
}

func (s *Search) beauty(ctx context.Context, lEst, lPrune fixed.Cost) (ledger.Path, error) {
	for {
		b := &beauty{eager{Search: s, prune: lPrune, floors: s.floorsToSift()}, lEst}
		path, _, err := b.run(ctx, b) // lines 1 to 6 and 9: OPEN, CLOSED and the goal test
		if path == nil {
			return nil, err // line 24
		}
		// Line 7, BEAUTY-PS: the best estimator for each edge of the path.
		// conclude then compares the path's bound with the one it was found by.
		err = s.costs.TightenPath(ctx, path, ledger.Best, ledger.AllLevels)
		bounds, _ := s.costs.Sum(path)
		// Beyond the paper, an estimator may remove an edge of the path, or raise
		// one that seemed tight. Within lEst, nothing else explains a gap.
		wasRaised := err == nil && s.bound <= lEst && bounds.Lower > s.controls.Proven
		if !s.costs.IsBroken(path) && !wasRaised {
			return path, err // line 8
		} else if err != nil {
			return nil, err
		}
	}
}

type beauty struct {
	eager
	lEst fixed.Cost
}

func (b *beauty) relax(ctx context.Context, batch *batch) error {
	costs, vertices, g := b.costs, b.vertices, batch.g
	for i, parent := range batch.parents {
		labels, children := batch.outgoing(i)
		for k, child := range children { // line 10
			childG := vertices.Cost(child) // lines 11 and 12: infinite if new
			edge := batch.edge(i, k, labels[k])
			known := costs.Known(edge)                     // line 13, or a saved estimate
			for g+known.Lower < childG && known.Remain() { // line 14
				if b.isBeyondEstimation(known, g, child) { // line 17
					break // line 18
				}
				known = costs.ApplyNext(ctx, edge, known) // lines 15 and 16
			}
			if g+known.Lower < childG { // line 19; improve tests lPrune
				b.improve(child, g+known.Lower, parent, batch.ordinal(i, k)) // lines 20 to 23
			}
		}
	}
	return b.costs.Err()
}

// isBeyondEstimation is tested before each further estimator, rather than
// after each, so that it also applies to a saved estimate.
func (b *beauty) isBeyondEstimation(known *ledger.Progress, g fixed.Cost, child uint32) bool {
	h := b.h.of(child)
	return g+known.Lower+h > b.lEst && known.Estimated || h >= Infinite
}

func (b *beauty) wants(edge candidate, known *ledger.Progress, childG fixed.Cost) bool {
	return edge.g+known.Lower < childG && known.Remain() && !b.isBeyondEstimation(known, edge.g, edge.child)
}

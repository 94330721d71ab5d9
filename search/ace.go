package search

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/arena"
)

// ACE is A* on lower bounds that stops estimating an edge once the upper and
// lower bounds of the path through it are within a factor (Weiss and Kaminka,
// ICAPS 2023). If the path it finds misses the factor, it estimates that path
// further. The guarantee reached is Upper/Proven, which may exceed the factor.
func (s *Search) ACE(ctx context.Context, factor float64) (Result, error) {
	within := fixed.NewFactor(factor)
	for {
		a := &ace{eager: eager{Search: s, prune: Infinite}, factor: factor}
		path, err := a.search(ctx)
		bounds, next := s.costs.Sum(path)
		for err == nil && next <= ledger.AllLevels && bounds.Lower < Infinite && bounds.Upper > within.Times(s.controls.Proven) {
			err = s.costs.Refine(ctx, s.costs.Loose(path, next)[:1], ledger.Next)
			bounds, next = s.costs.Sum(path)
		}
		if bounds.Lower < Infinite {
			return s.conclude(path, err)
		} else if err != nil {
			return s.conclude(nil, err)
		}
		// An estimator has removed an edge of the path.
	}
}

type ace struct {
	eager
	factor float64
	// uppers holds the upper bound of the best path to each vertex.
	uppers arena.Array[fixed.Cost]
}

func (a *ace) search(ctx context.Context) (ledger.Path, error) {
	defer a.uppers.Release()
	if err := a.uppers.Extend(1); err != nil {
		return nil, err
	}
	return a.run(ctx, a)
}

func (a *ace) relax(ctx context.Context, b *batch) error {
	if err := a.uppers.Extend(a.vertices.Len()); err != nil {
		return err
	}
	for i, parent := range b.parents {
		labels, children := b.outgoing(i)
		for ordinal, child := range children {
			edge := candidate{b.edge(i, ordinal, labels[ordinal]), child, b.g}
			known, childG := a.costs.Known(edge.Edge), a.vertices.Cost(child)
			for a.wants(edge, known, childG) {
				known = a.costs.ApplyNext(ctx, edge.Edge, known)
			}
			if g := b.g + known.Lower; g < childG && a.improve(child, g, parent, ordinal) {
				a.uppers.Items[child] = fixed.Add(a.uppers.Items[parent], known.Upper)
			}
		}
	}
	return a.costs.Err()
}

func (a *ace) wants(edge candidate, known *ledger.Progress, childG fixed.Cost) bool {
	lower, upper := edge.g+known.Lower, a.uppers.Items[edge.From]+known.Upper
	tooWide := upper >= Infinite || float64(upper) > a.factor*float64(lower)
	return lower < childG && known.Remain() && tooWide && a.h.of(edge.child) < Infinite
}

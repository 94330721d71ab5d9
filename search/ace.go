package search

import (
	"context"
	"fmt"
	"math"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/arena"
)

// ACE is A* on lower bounds that stops estimating an edge once the upper and
// lower bounds of the path through it are within a factor (Weiss and Kaminka,
// ICAPS 2023). If the path it finds misses the factor, it estimates that path
// further. The guarantee reached is Upper/Proven, which may exceed the factor.
func (s *Search) ACE(ctx context.Context, factor float64) (Result, error) {
	if !(factor >= 0) || math.IsInf(factor, 1) {
		return noPath, fmt.Errorf("the factor of ACE is %v, and must be finite and not negative", factor)
	}
	return s.alone(ctx, func() (Result, error) { return s.conclude(s.ace(ctx, factor)) })
}

func (s *Search) ace(ctx context.Context, factor float64) (ledger.Path, error) {
	within := fixed.NewFactor(factor)
	misses := func(bounds ledger.Interval) bool { return bounds.Upper > within.Times(s.controls.Proven) }
	for {
		a := &ace{eager: eager{Search: s, prune: Infinite}, factor: factor}
		path, err := a.search(ctx)
		bounds, next := s.costs.Sum(path)
		if next > ledger.AllLevels && bounds.Lower > s.controls.Proven && misses(bounds) {
			continue // a late answer has raised the path, and it has no estimate left to gain from
		}
		for err == nil && next <= ledger.AllLevels && bounds.Lower < Infinite && misses(bounds) {
			err = s.costs.Refine(ctx, s.costs.Loose(path, next)[:1], ledger.Next)
			bounds, next = s.costs.Sum(path)
		}
		if bounds.Lower < Infinite {
			return path, err
		} else if err != nil {
			return nil, err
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
	path, _, err := a.run(ctx, a)
	return path, err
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

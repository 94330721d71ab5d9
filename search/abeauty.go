package search

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// Anytime says when A-BEAUTY makes its next iteration the last, and who hears
// of each. The zero value iterates until a path is proven optimal.
type Anytime struct {
	// Iterations is the k of A-BEAUTY-k.
	Iterations int
	// Ratio ends the iterations once the two bounds on L* are within it.
	Ratio float64
	// Report receives each iteration's own result and the best so far.
	Report func(latest, best Result)
}

// ABeauty is Algorithm 2 of Weiss, Felner and Kaminka (ECAI 2023): Beauty
// again and again, with thresholds that close in on L* from both sides. It
// always ends with an optimal path if there is one. With an error, it returns
// the best path so far.
func (s *Search) ABeauty(ctx context.Context, anytime Anytime) (Result, error) {
	return s.alone(ctx, func() (Result, error) { return s.aBeauty(ctx, anytime) })
}

func (s *Search) aBeauty(ctx context.Context, anytime Anytime) (Result, error) {
	var bestPath ledger.Path
	lower, best := fixed.Cost(0), noPath             // line 1
	for iteration := 1; !best.Optimal; iteration++ { // line 2
		lEst, lPrune := lower, best.Lower
		if anytime.isLast(iteration, lower, best) {
			lEst = lPrune
		}
		path, err := s.beauty(ctx, lEst, lPrune) // line 3
		latest, err := s.conclude(path, err)
		// Beyond the paper, a late answer may have raised or removed the best path.
		lower, best = latest.Proven, s.describe(bestPath)
		if err != nil || path == nil && best.Lower <= lPrune { // lines 4 and 5
			return best, err
		}
		if latest.Lower < best.Lower || latest.Optimal { // lines 6 and 7
			bestPath, best = path, latest
		}
		best.Optimal = latest.Optimal // line 2 waits for an iteration that proves its own path
		if anytime.Report != nil && path != nil {
			anytime.Report(s.forCaller(latest), s.forCaller(best)) // line 8
		}
	}
	return best, nil // line 9
}

func (a Anytime) isLast(iteration int, lower fixed.Cost, best Result) bool {
	return a.Iterations > 0 && iteration >= a.Iterations || best.Path != nil && float64(best.Lower) <= a.Ratio*float64(lower)
}

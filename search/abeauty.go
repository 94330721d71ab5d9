package search

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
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
	lower, best := fixed.Cost(0), Result{Lower: Infinite, Upper: Infinite} // line 1
	for iteration := 1; !best.Optimal; iteration++ {                       // line 2
		lEst := lower
		if iteration == anytime.Iterations || best.Path != nil && float64(best.Lower) <= anytime.Ratio*float64(lower) {
			lEst = best.Lower
		}
		latest, err := s.conclude(s.beauty(ctx, lEst, best.Lower)) // line 3
		lower, best.Proven = latest.Proven, latest.Proven
		if err != nil || latest.Path == nil { // lines 4 and 5
			return best, err
		}
		if latest.Lower < best.Lower || latest.Optimal { // lines 6 and 7
			best = latest
		}
		if anytime.Report != nil {
			anytime.Report(latest, best) // line 8
		}
	}
	return best, nil // line 9
}

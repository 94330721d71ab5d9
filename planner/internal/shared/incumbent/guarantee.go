package incumbent

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// MuchBetter is the factor by which another plan's upper bound must be less to be worth a warning.
const MuchBetter = 2

// Safer is the outcome of a look for a plan whose guarantee is MuchBetter. The zero value knows nothing.
type Safer struct {
	Found, RuledOut bool
	// Upper is that of the plan that was found.
	Upper fixed.Cost
}

// IsWide reports whether the bounds leave room for a guarantee that is MuchBetter.
func (s Standing) IsWide() bool { return s.Upper < fixed.Infinite && s.Upper > MuchBetter*s.Lower }

// TieWeight is what decides between tight edges or plans with equal lower bounds:
// the upper bound or, if the estimator gives none, the guess.
func (in *Incumbent) TieWeight(known *ledger.Progress) fixed.Cost {
	switch {
	case in.costs.SawUpper:
		return known.Upper
	case known.GuessLevel != 0 && known.GuessLevel == known.Level:
		return max(known.Lower, fixed.Cost(known.Guess))
	}
	return known.Lower
}

// TieWeightOf is TieWeight for a path.
func (in *Incumbent) TieWeightOf(path ledger.Path) (sum fixed.Cost) {
	for _, edge := range path {
		sum = fixed.Add(sum, in.TieWeight(in.costs.Kept(edge)))
	}
	return sum
}

// OfferTie takes a tight path that has exactly the best plan's lower bound and a
// lesser TieWeight. What was proven of the one holds of the other.
func (in *Incumbent) OfferTie(path ledger.Path) error {
	best, standing := in.Plan(), in.standingOf(path)
	if best == nil || !best.Tight || !standing.Tight || in.TieWeightOf(path) >= in.TieWeightOf(best.Path) {
		return nil
	}
	lower, _ := in.costs.ExactSum(path)
	least, _ := in.costs.ExactSum(best.Path)
	if lower == nil || lower.Cmp(least) != 0 {
		return nil
	}
	replayed, err := in.replay(path)
	if err == nil {
		in.replace(&Plan{Path: in.costs.Pin(path), Replayed: replayed, Standing: standing, beatsTies: best.beatsTies})
	}
	return err
}

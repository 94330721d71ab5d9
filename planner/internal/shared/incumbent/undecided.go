package incumbent

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// hopeful is what was known while the undecided steps counted as possible.
type hopeful struct {
	proven fixed.Cost
	// path is that of the best plan, or nil.
	path ledger.Path
}

// Restrict hides the undecided steps from the searches, so that they find the
// best plan that can be checked. What they prove until Widen is not reported.
func (in *Incumbent) Restrict() {
	kept := &hopeful{proven: in.Proven()}
	if best := in.Plan(); best != nil {
		kept.path = best.Path
	}
	in.hopeful = kept
	in.costs.Asker.AvoidUndecided(true)
}

// IsRestricted reports whether Restrict is in force.
func (in *Incumbent) IsRestricted() bool { return in.hopeful != nil }

// Widen goes back to the bound that holds of all plans, and to the plan from before if none was found since.
func (in *Incumbent) Widen() error {
	in.dropVoidProofs()
	kept := in.hopeful
	in.costs.Asker.AvoidUndecided(false)
	in.hopeful = nil
	in.proven = kept.proven
	in.Reason = ""
	in.reopenTies()
	if kept.path == nil {
		return nil
	}
	return in.Offer(kept.path)
}

// mayLoseToUnknowns reports whether another attempt might find a way with a lesser upper bound.
func (in *Incumbent) mayLoseToUnknowns(best *Plan) bool {
	if !in.Upper || best.beatsUnknowns || !in.costs.HasUndecided() {
		return false
	}
	return best.Upper > in.proven || in.mayLoseATie()
}

// AwaitsUnknowns reports whether only steps that ended unknown stand between the best plan and a proof of U*.
func (in *Incumbent) AwaitsUnknowns() bool {
	return in.Within == 0 && !in.IsMet() && in.isLeast() && in.mayLoseToUnknowns(in.best)
}

// BeatUnknowns notes that no plan has a lesser upper bound than the best has,
// by the exact numbers, even if every unknown step costs just its lower bound.
func (in *Incumbent) BeatUnknowns() {
	if best := in.Plan(); best != nil {
		in.best = &Plan{Path: best.Path, Replayed: best.Replayed, Standing: best.Standing, beatsTies: true, beatsUnknowns: true}
	}
}

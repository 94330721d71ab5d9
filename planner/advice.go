package planner

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// advise warns where the estimator's answers make a plan less good than it looks.
func (r *report) advise(result *Result) {
	best, costs := r.portfolio.Best.Plan(), r.portfolio.Costs
	if r.Estimator == nil || best == nil || !best.Checked {
		return
	}
	if costs.HasUndecided() && !result.Optimal && !r.portfolio.Best.IsMet() {
		r.warn(fmt.Sprintf(`the estimator answered "unknown" for some steps, so a better plan may exist; %s`, r.howToDecide()))
	}
	safer := r.portfolio.Best.Safer
	if r.wantsGuarantee() || !r.isLazy() || !result.Optimal && !costs.HasUndecided() || !best.IsWide() || safer.RuledOut {
		return
	}
	other := "another may have a much better guarantee"
	if safer.Found {
		other = "another costs at most " + r.spellCost(safer.Upper)
	}
	r.warn(fmt.Sprintf("this plan was chosen for its lower bound of %s and may cost %s, while %s; Options.Minimize upper finds the best guarantee",
		r.spellCost(best.Lower), r.spellCost(best.Upper), other))
}

func (r *report) spellCost(cost fixed.Cost) string {
	return decimal(new(big.Rat).Sub(r.portfolio.Costs.Scale.Rat(cost), r.source.offset()))
}

func (r *report) warn(message string) {
	r.OnWarning(pddl.Diagnostic{Severity: pddl.Warning, Message: message})
}

func (r *report) howToDecide() string {
	return "give it more time, or more than " + spelling.Count(cmp.Or(r.Attempts, defaultAttempts), "attempt") + " with Options.Attempts"
}

// whyUndecided explains a best plan with an undecided step.
func (r *report) whyUndecided() string {
	plan := r.bestPlan()
	at := slices.IndexFunc(plan.Checks, func(check StepCheck) bool { return check.Unknown })
	return fmt.Sprintf(`no plan was found without a step that the estimator calls "unknown", such as %s, which is no proof that there is none; %s`, plan.Steps[at].Action, r.howToDecide())
}

// stillOfUse keeps NoPlan from being read as "nothing can be carried out".
func stillOfUse(plan *incumbent.Plan) string {
	if !plan.Checked {
		return ""
	}
	return ". The plan is checked and can be carried out: only the guarantee is missing, which takes tighter bounds from the estimator"
}

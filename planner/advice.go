package planner

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// advise warns where the estimator's answers make a plan less good than it looks.
func (r *report) advise(result *Result) {
	best, costs := r.portfolio.Best.Plan(), r.portfolio.Costs
	if r.Estimator == nil {
		return
	}
	if step := costs.PassedOver; step != "" && !slices.ContainsFunc(costs.Volunteered, func(count int64) bool { return count > 0 }) {
		r.warn(fmt.Sprintf(`every answer in the estimator's "also" was passed over, since no plan can use its step, such as %.200s`, step))
	}
	if best == nil || !best.Checked {
		return
	}
	if guessed := r.countGuessed(best); guessed > 0 && result.Optimal {
		r.warn(fmt.Sprintf(`the estimator gave only a guess, which is no bound, for %s of the plan, so "optimal" counts that cost as 0 and says nothing of the true one; give bounds at the last level`,
			spelling.Count(guessed, "step")))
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

// countGuessed counts the steps that have a guess and no bound.
func (r *report) countGuessed(plan *incumbent.Plan) (count int) {
	for _, edge := range plan.Path {
		if known := r.portfolio.Costs.Kept(edge); known.Guess > 0 && known.Interval == ledger.Unbounded {
			count++
		}
	}
	return count
}

func (r *report) spellCost(cost fixed.Cost) string {
	return decimal(new(big.Rat).Sub(r.portfolio.Costs.Scale.Rat(cost), r.source.offset()))
}

func (r *report) warn(message string) {
	r.OnWarning(pddl.Diagnostic{Severity: pddl.Warning, Message: message})
}

func (r *report) howToDecide() string {
	return fmt.Sprintf("give it more time, or raise Options.Attempts above %d", cmp.Or(r.Attempts, defaultAttempts))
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

// Package verdict decides whether a sweep's results can be right.
package verdict

import (
	"fmt"
	"math"
	"slices"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// Failures returns a sentence for each wrong answer, disagreement and missed
// requirement.
func Failures(sweep *suite.Sweep, all []results.Result) []string {
	var failures []string
	for _, result := range all {
		for _, fault := range []string{planFault(result), guaranteeFault(result), requirementFault(sweep, result)} {
			if fault != "" {
				failures = append(failures, result.String()+": "+fault)
			}
		}
	}
	failures = append(failures, disagreements(all)...)
	if slices.Contains(sweep.Require, suite.ReferenceCounters) {
		failures = slices.Concat(failures, unequalExpansions(all), distantShares(all))
	}
	return failures
}

// planFault compares what the planner said of its plan with what validation found.
func planFault(result results.Result) string {
	said, plan := result.Reported, result.Plan
	switch {
	case result.Outcome == results.Invalid:
		return "invalid plan: " + result.Message
	case plan == nil:
		return ""
	case !result.Task.EstimatesFunctions() && (above(said.PDDLCost, &plan.Cost) || above(&plan.Cost, said.PDDLCost)):
		return fmt.Sprintf("the plan costs %.15g, not %.15g", plan.Cost, *said.PDDLCost)
	case result.Task.Overrules():
	case above(said.LowerBound, plan.Lower):
		return fmt.Sprintf("the plan's lower bound is %.15g at best, not %.15g", *plan.Lower, *said.LowerBound)
	case above(plan.Upper, said.UpperBound):
		return fmt.Sprintf("the plan's upper bound is %.15g at best, not %.15g", *plan.Upper, *said.UpperBound)
	case said.Optimal && !result.Algorithm.MinimizesUpper() && above(plan.Lower, said.LowerBound):
		return fmt.Sprintf("the optimal plan's lower bound is %.15g, not %.15g", *plan.Lower, *said.LowerBound)
	case said.Optimal && result.Algorithm.MinimizesUpper() && above(said.UpperBound, plan.Upper):
		return fmt.Sprintf("the optimal plan's upper bound is %.15g, not %.15g", *plan.Upper, *said.UpperBound)
	}
	return ""
}

// guaranteeFault checks that a run with --within has the bounds to show it.
func guaranteeFault(result results.Result) string {
	factor, said := result.Algorithm.Number("within"), result.Reported
	if factor == 0 || !result.Solved() {
		return ""
	}
	if said.UpperBound == nil || said.ProvenBound == nil || !isWithin(factor, *said.UpperBound, *said.ProvenBound) {
		return fmt.Sprintf("its bounds do not prove the plan within %g", factor)
	}
	return ""
}

// isWithin reads a negative cost as a gain, which no plan may exceed by more than the factor.
func isWithin(factor, upper, bound float64) bool {
	if upper < 0 {
		return !above(new(factor*upper), &bound)
	}
	return !above(&upper, new(factor*bound))
}

func requirementFault(sweep *suite.Sweep, result results.Result) string {
	if !result.Algorithm.Ours() || result.Outcome == results.Invalid {
		return ""
	}
	broken := result.Outcome == results.Failed || result.Outcome == results.Crash
	mustSolve := slices.Contains(sweep.Require, suite.AllSolved)
	switch {
	case mustSolve && !result.Solved(), broken && slices.Contains(sweep.Require, suite.NoErrors):
		return fmt.Sprintf("ended in %s, which this suite does not allow. %s", result.Outcome, result.Message)
	case mustSolve && result.Plan != nil && !result.Reported.Optimal && result.Algorithm.Proves():
		return "the plan is not proven optimal"
	}
	return ""
}

// above reports whether both values are known and the first is the larger by
// more than rounding explains.
func above(a, b *float64) bool {
	return a != nil && b != nil && *a-*b > 1e-12*math.Abs(*a)
}

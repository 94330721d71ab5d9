package main

import (
	"fmt"

	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/planner"
)

// verdict says in a line how the run ended, and what its plan is good for.
func (s style) verdict(result *planner.Result) string {
	verdict, plan := s.outcome(result), result.Plan
	if result.Reason != "" {
		verdict += ": " + result.Reason
	}
	if plan == nil {
		if result.Status == planner.Unsolvable && result.Reason == "" {
			verdict += ": no plan exists"
		}
		return verdict
	}
	steps := spelling.Count(len(plan.Steps), "step")
	switch {
	case !plan.Checked:
		return fmt.Sprintf("%s; the plan of %s is unchecked: %s may yet prove infeasible", verdict, steps, spelling.Count(countUnchecked(plan), "step"))
	case result.Status == planner.Solved && s.replayed:
		return "plan valid: " + steps
	case !result.Optimal:
		return verdict + "; the plan of " + steps + " is not proven optimal"
	case result.Status != planner.Solved:
		return verdict
	case result.Caveat != "":
		return "solved: optimal plan of " + steps + ", with a caveat"
	}
	return "solved: optimal plan of " + steps
}

func (s style) outcome(result *planner.Result) string {
	switch result.Status {
	case planner.Solved:
		// With --anytime, a limit may end a run as solved short of the factor.
		if s.within != 0 && (!s.anytime || result.Ratio() <= s.within) {
			return "solved within a factor of " + decimal(s.within)
		}
		return "solved"
	case planner.Unsolvable:
		return "unsolvable"
	case planner.NoPlan:
		return "request not met"
	case planner.Timeout:
		return "out of time"
	case planner.OutOfMemory:
		return "out of memory"
	case planner.Failed:
		return "stopped by an error"
	default:
		return "interrupted"
	}
}

func countUnchecked(plan *planner.Plan) (count int) {
	for _, check := range plan.Checks {
		if !check.Checked {
			count++
		}
	}
	return count
}

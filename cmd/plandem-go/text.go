package main

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode"

	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/planner"
)

// style is what the wording of a result depends on, besides the result.
type style struct {
	// exact is set when costs are the PDDL's own, so that bounds say nothing new.
	exact bool
	// replayed is set when the plan was validated, not searched for.
	replayed bool
	// upper is set when the upper bound is minimized, and within is --within or 0.
	upper  bool
	within float64
	// anytime is set when any checked plan meets the request at a limit.
	anytime bool
}

// planText builds a valid plan file.
type planText struct{ bytes.Buffer }

// comment keeps names and messages from elsewhere on their one line.
func (t *planText) comment(format string, values ...any) {
	t.WriteString("; " + strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, fmt.Sprintf(format, values...)) + "\n")
}

// text words a result as a plan file. It holds no times, so that equal runs
// print equal text.
func (s style) text(result *planner.Result) []byte {
	var t planText
	if result.Status == statusOK {
		t.comment("ground actions: %d", result.GroundActions)
		return t.Bytes()
	}
	t.comment("%s", s.verdict(result))
	if result.Estimator != "" {
		t.comment("estimator: %s", result.Estimator)
	}
	if result.Algorithm != "" {
		s.effort(&t, result)
	} else if result.Calls != nil {
		s.calls(&t, result)
	}
	s.bounds(&t, result)
	plan := result.Plan
	if plan == nil {
		return t.Bytes()
	}
	for _, step := range plan.Steps {
		t.WriteString(step.Action + "\n")
		if !s.exact {
			t.comment("  costs %s", interval(step.Lower, step.Upper))
		}
	}
	if plan.UnitCost {
		t.comment("cost = %s (unit cost)", plan.Cost)
	} else {
		t.comment("cost = %s (general cost)", plan.Cost)
	}
	return t.Bytes()
}

// verdict says in a line how the run ended.
func (s style) verdict(result *planner.Result) string {
	var verdict string
	switch result.Status {
	case planner.Solved:
		switch {
		case s.replayed:
			return "plan valid: " + spelling.Count(len(result.Plan.Steps), "step")
		case result.Optimal:
			return "solved: optimal plan of " + spelling.Count(len(result.Plan.Steps), "step")
		}
		verdict = "solved"
		if s.within != 0 {
			verdict += " within a factor of " + decimal(s.within)
		}
	case planner.Unsolvable:
		verdict = "unsolvable"
	case planner.NoPlan:
		verdict = "request not met"
	case planner.Timeout:
		verdict = "out of time"
	case planner.OutOfMemory:
		verdict = "out of memory"
	case planner.Failed:
		verdict = "stopped by an error"
	default:
		verdict = "interrupted"
	}
	if result.Reason != "" {
		verdict += ": " + result.Reason
	}
	switch {
	case result.Plan != nil && !result.Optimal:
		verdict += "; the plan of " + spelling.Count(len(result.Plan.Steps), "step") + " is not proven optimal"
	case result.Plan == nil && result.Status == planner.Unsolvable && result.Reason == "":
		verdict += ": no plan exists"
	}
	return verdict
}

func (s style) effort(t *planText, result *planner.Result) {
	if result.Heuristic == "" {
		t.comment("algorithm: %s", result.Algorithm)
	} else {
		t.comment("algorithm: %s, heuristic: %s", result.Algorithm, result.Heuristic)
	}
	if result.Strategy != "" {
		t.comment("strategy: %s", result.Strategy)
	}
	t.comment("ground actions: %d, expanded: %d, generated: %d", result.GroundActions, result.Expanded, result.Generated)
	s.calls(t, result)
	if result.Algorithm == planner.ABeauty {
		for i, iteration := range result.Iterations {
			t.comment("%s", describeIteration(i, iteration))
		}
	}
}

func (s style) calls(t *planText, result *planner.Result) {
	if !s.exact {
		t.comment("estimator calls by level: %s", byLevel(result.Calls))
	}
	if slices.ContainsFunc(result.CacheHits, func(hits int64) bool { return hits > 0 }) {
		t.comment("cache hits by level: %s", byLevel(result.CacheHits))
	}
}

func describeIteration(index int, iteration planner.Iteration) string {
	return fmt.Sprintf("iteration %d: L* is %s, this plan's lower bound: %s, calls: %s, expanded: %d",
		index+1, interval(iteration.ProvenBound, iteration.BestBound), decimal(iteration.PlanBound),
		byLevel(iteration.Calls), iteration.Expanded)
}

func (s style) bounds(t *planText, result *planner.Result) {
	plan := result.Plan
	if s.exact && (result.Optimal || s.replayed) {
		return
	}
	if !s.replayed && known(result.ProvenBound) && (plan != nil || result.ProvenBound > 0) {
		t.comment("proven bound: no plan costs less than %s", decimal(result.ProvenBound))
	}
	if plan == nil {
		return
	}
	t.comment("lower bound: %s, upper bound: %s", decimal(plan.Lower), decimal(plan.Upper))
	switch {
	case !known(plan.Upper):
	case s.replayed:
		t.comment("This plan costs %s.", interval(plan.Lower, plan.Upper))
	case !known(result.Ratio()):
		t.comment("This plan costs %s; the best possible may cost nothing, so there is no ratio.", interval(plan.Lower, plan.Upper))
	default:
		ratio := exactRatio(plan.Upper, result.ProvenBound)
		t.comment("ratio: %s", roundUp(ratio, 4))
		if s.upper && result.Optimal {
			t.comment("U* = %s, L* = %s, B* = %s: no plan has a better guarantee", decimal(plan.Upper), decimal(result.ProvenBound), roundUp(ratio, 4))
		}
		t.comment("This plan costs %s, %s.", interval(plan.Lower, plan.Upper), s.guarantee(ratio))
	}
}

func (s style) guarantee(ratio *big.Rat) string {
	excess := excessOf(ratio)
	if excess.Sign() <= 0 {
		return "and no plan costs less"
	}
	percent := roundUp(excess.Mul(excess, big.NewRat(100, 1)), 1)
	sentence := "at most " + percent + "% more than the best possible"
	if !s.exact {
		sentence += ", whatever the true costs are"
	}
	return sentence
}

func interval(lower, upper float64) string {
	switch {
	case !known(upper):
		return "at least " + decimal(lower)
	case lower == upper:
		return "exactly " + decimal(lower)
	}
	return "between " + decimal(lower) + " and " + decimal(upper)
}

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
	// verbose asks for all that is known of a run with an estimator.
	verbose bool
}

// brief reports whether counters and the bounds of each step are left out.
func (s style) brief() bool { return !s.exact && !s.verbose }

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
	s.summary(&t, result)
	if result.Plan != nil {
		s.steps(&t, result.Plan)
	}
	return t.Bytes()
}

func (s style) summary(t *planText, result *planner.Result) {
	t.comment("%s", s.verdict(result))
	if len(result.Conflict) > 0 {
		t.comment("conflict: no plan meets %s", strings.Join(result.Conflict, " and "))
	}
	if result.Caveat != "" {
		t.comment("caveat: %s", result.Caveat)
	}
	if result.Estimator != "" {
		t.comment("estimator: %s", result.Estimator)
	}
	if s.exact {
		s.effort(t, result)
		s.bounds(t, result)
		return
	}
	if result.Plan != nil {
		name, cost := s.estimatedCost(result.Plan)
		t.comment("by the estimator, this plan's %s cost: %s", name, decimal(cost))
	}
	s.bounds(t, result)
	s.calls(t, result)
	s.effort(t, result)
}

func (s style) effort(t *planText, result *planner.Result) {
	if result.Algorithm != "" && !s.brief() {
		describeSearch(t, result)
	}
	if result.Algorithm == planner.ABeauty {
		for i, iteration := range result.Iterations {
			t.comment("%s", describeIteration(i, iteration))
		}
	}
}

func describeSearch(t *planText, result *planner.Result) {
	if result.Heuristic == "" {
		t.comment("algorithm: %s", result.Algorithm)
	} else {
		t.comment("algorithm: %s, heuristic: %s", result.Algorithm, result.Heuristic)
	}
	if result.Strategy != "" {
		t.comment("strategy: %s", result.Strategy)
	}
	t.comment("ground actions: %d, expanded: %d, generated: %d", result.GroundActions, result.Expanded, result.Generated)
}

func (s style) calls(t *planText, result *planner.Result) {
	if result.Algorithm != "" || result.Calls != nil {
		t.comment("estimator calls by level: %s", byLevel(result.Calls))
	}
	if s.verbose && anyCounted(result.Reused) {
		t.comment("calls saved by reuse, by level: %s", byLevel(result.Reused))
	}
	if s.verbose && anyCounted(result.Volunteered) {
		t.comment("answers volunteered, by level: %s", byLevel(result.Volunteered))
	}
	if anyCounted(result.CacheHits) {
		t.comment("cache hits by level: %s", byLevel(result.CacheHits))
	}
	if result.Spent > 0 || result.Saved > 0 {
		t.comment("spent on calls: %s, saved by reuse and the cache: %s", decimal(money(result.Spent)), decimal(money(result.Saved)))
	}
	if result.Conflicts > 0 {
		t.comment("conflicts: %s overruled by a later level", spelling.Count(int(result.Conflicts), "answer"))
	}
}

func anyCounted(counts []int64) bool {
	return slices.ContainsFunc(counts, func(count int64) bool { return count > 0 })
}

func describeIteration(index int, iteration planner.Iteration) string {
	return fmt.Sprintf("iteration %d: L* is %s, this plan's lower bound: %s, calls: %s, expanded: %d",
		index+1, interval(iteration.ProvenBound, iteration.BestBound), decimal(iteration.PlanBound),
		byLevel(iteration.Calls), iteration.Expanded)
}

func (s style) bounds(t *planText, result *planner.Result) {
	plan := result.Plan
	// Exact costs have a caveat only where the metric has no optimum, and then they just count steps.
	if s.exact && (result.Optimal || s.replayed || result.Caveat != "") {
		return
	}
	// A caveat with no bound says why nothing is claimed.
	claims := !s.replayed && (result.Caveat == "" || result.ProvenBound > 0)
	inMetric := claims && hasOwnMetric(result)
	switch {
	case inMetric:
		t.comment("proven bound: %s", s.metricBound(result))
	case claims && known(result.ProvenBound) && (plan != nil || result.ProvenBound > 0):
		t.comment("proven bound: no plan costs less than %s", decimal(result.ProvenBound))
	}
	if plan == nil {
		return
	}
	if inMetric && s.exact && plan.Metric != "" {
		describeMetric(t, result)
		return
	}
	if !s.brief() {
		t.comment("lower bound: %s, upper bound: %s", decimal(plan.Lower), decimal(plan.Upper))
	}
	switch {
	case !known(plan.Upper):
		t.comment("This plan has no upper bound, so its true cost may be any amount higher.")
	case !plan.Checked:
		t.comment("If it can be carried out, this plan costs %s.", interval(plan.Lower, plan.Upper))
	case !claims && s.brief() && plan.Lower == plan.Upper:
		// The exact cost has been given.
	case !claims:
		t.comment("This plan costs %s.", interval(plan.Lower, plan.Upper))
	case !known(result.Ratio()):
		t.comment("This plan costs %s; no bound above 0 is proven for the best possible, so there is no ratio.", interval(plan.Lower, plan.Upper))
	default:
		s.describeGap(t, result)
	}
}

func (s style) describeGap(t *planText, result *planner.Result) {
	plan := result.Plan
	ratio := exactRatio(plan.Upper, result.ProvenBound)
	if !s.exact {
		t.comment("gap: %s", gapPercent(result))
	}
	if !s.brief() {
		t.comment("ratio: %s", roundUp(ratio, 4))
	}
	if s.upper && result.Optimal {
		t.comment("U* = %s, L* = %s, B* = %s: no plan has a better guarantee", decimal(plan.Upper), decimal(result.ProvenBound), roundUp(ratio, 4))
	}
	if !s.brief() || gap(result) > 0 {
		t.comment("This plan costs %s, %s.", interval(plan.Lower, plan.Upper), s.guaranteeOf(plan, ratio))
	}
}

// guaranteeOf speaks of gains where rewards make the cost negative.
func (s style) guaranteeOf(plan *planner.Plan, ratio *big.Rat) string {
	if plan.Upper < 0 && excessOf(ratio).Sign() > 0 {
		return "and the best possible gains at most " + percentAbove(ratio) + " more"
	}
	return s.guarantee(ratio)
}

func (s style) guarantee(ratio *big.Rat) string {
	if excessOf(ratio).Sign() <= 0 {
		return "and no plan costs less"
	}
	sentence := "at most " + percentAbove(ratio) + " more than the best possible"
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

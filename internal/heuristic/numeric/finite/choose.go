package finite

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

const (
	maxValues = 256
	// maxCopies bounds the operators that one becomes, and the axioms of one comparison.
	maxCopies = 2048
	// maxOperators bounds the copies of all operators together.
	maxOperators = 60_000
)

// choice is the set of fluents that become variables.
type choice struct {
	*linear.Task
	chosen []bool
}

// choose starts from all fluents with few values, and gives up the widest of
// the most copied operator until the copies are few enough.
func choose(task *linear.Task) choice {
	c := choice{task, make([]bool, len(task.Fluents))}
	for f, counts := range task.Box {
		c.chosen[f] = counts.IsFinite() && counts.Most-counts.Least < maxValues
	}
	for {
		for c.dropUnpredictable() {
		}
		total, most, fluents := 0, 0, []int32(nil)
		for i := range task.Operators {
			involved := c.involved(i)
			copies := c.copies(i, involved)
			if total += copies - 1; copies > most {
				most, fluents = copies, involved
			}
		}
		if most <= maxCopies && total <= maxOperators {
			return c
		}
		// Dropping all that are as wide keeps like objects alike, and the rounds few.
		widest := c.size(slices.MaxFunc(fluents, func(a, b int32) int { return c.size(a) - c.size(b) }))
		for f := range c.chosen {
			c.chosen[f] = c.chosen[f] && c.size(int32(f)) != widest
		}
	}
}

func (c choice) size(fluent int32) int { return int(c.Box[fluent].Most-c.Box[fluent].Least) + 1 }

// combinations counts the joint values of some fluents, or exceeds maxCopies.
func (c choice) combinations(fluents []int32) int {
	product := 1
	for _, fluent := range fluents {
		product = min(product*c.size(fluent), maxCopies+1)
	}
	return product
}

// copies bounds the joint values of an operator's fluents in which it applies.
func (c choice) copies(operator int, fluents []int32) int {
	product := 1
	for _, fluent := range fluents {
		counts := c.allowed(c.Operators[operator].Pre, fluent)
		product = min(product*int(max(counts.Most-counts.Least+1, 0)), maxCopies+1)
	}
	return product
}

// allowed is the range of a fluent's count under the facts that are about it alone.
func (c choice) allowed(facts []fdr.Fact, fluent int32) linear.Range {
	counts := c.Box[fluent]
	for _, fact := range facts {
		switch threshold, ok := c.ThresholdOf(fact); {
		case !ok || threshold.Quantity != fluent:
		case threshold.Sign > 0:
			counts.Least = max(counts.Least, threshold.Least)
		default:
			counts.Most = min(counts.Most, -threshold.Least)
		}
	}
	return counts
}

// dropUnpredictable drops fluents whose next value the chosen ones do not tell.
func (c choice) dropUnpredictable() (dropped bool) {
	for i, operator := range c.Operators {
		for k, update := range operator.Updates {
			if change := c.Changes[i][k]; c.chosen[update.Fluent] && (len(update.When) > 0 || !change.IsKnown || !c.covers(change.Terms)) {
				c.chosen[update.Fluent], dropped = false, true
			}
		}
	}
	return dropped
}

func (c choice) covers(terms []linear.Term) bool {
	return !slices.ContainsFunc(terms, func(term linear.Term) bool { return !c.chosen[term.Fluent] })
}

// decides reports whether the chosen fluents tell if a threshold is met.
func (c choice) decides(threshold linear.Threshold) bool {
	terms := c.Quantities[threshold.Quantity].Terms
	return terms != nil && c.covers(terms)
}

// involved lists the chosen fluents that an operator tests, reads or writes.
func (c choice) involved(operator int) (fluents []int32) {
	for _, fact := range c.Operators[operator].Pre {
		if threshold, ok := c.ThresholdOf(fact); ok && c.decides(threshold) {
			fluents = append(fluents, c.Quantities[threshold.Quantity].Reads...)
		}
	}
	for k, update := range c.Operators[operator].Updates {
		if c.chosen[update.Fluent] {
			fluents = append(fluents, update.Fluent)
			for _, term := range c.Changes[operator][k].Terms {
				fluents = append(fluents, term.Fluent)
			}
		}
	}
	slices.Sort(fluents)
	return slices.Compact(fluents)
}

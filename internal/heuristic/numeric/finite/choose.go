package finite

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

const (
	// maxValues bounds the values of a fluent that is kept exactly, and maxWindow those of one that is clamped.
	maxValues, maxWindow = 256, 4096
	// maxStride bounds the steps of a clamped fluent: from an end, each has as many outcomes.
	maxStride = 64
	// maxCopies bounds the operators that one becomes, and the axioms of one comparison.
	maxCopies = 8192
	// maxOperators bounds the copies of all operators together.
	maxOperators = 60_000
)

// choice is the set of fluents that become variables.
type choice struct {
	*linear.Task
	chosen []bool
	// windows has the counts that are told apart. Where one is narrower than the
	// fluent's range it is clamped: an end stands for all counts beyond it too.
	windows []linear.Range
	// limits has, by operator, what its precondition asks of single fluents.
	limits     [][]linear.Threshold
	goalLimits []linear.Threshold
}

func choose(task *linear.Task) *choice {
	c := &choice{Task: task, chosen: make([]bool, len(task.Fluents)), windows: slices.Clone(task.Box), goalLimits: task.Limits(task.Goal)}
	for _, operator := range task.Operators {
		c.limits = append(c.limits, task.Limits(operator.Pre))
	}
	c.chooseExact()
	c.chooseClamped()
	return c
}

// chooseExact starts from all fluents with few values, and gives up the widest
// of the most copied operator until the copies are few enough.
func (c *choice) chooseExact() {
	for f, counts := range c.Box {
		c.chosen[f] = counts.IsFinite() && counts.Most-counts.Least < maxValues
	}
	for {
		for c.dropUnpredictable() {
		}
		fluents := c.overflowing()
		if fluents == nil {
			return
		}
		// Dropping all that are as wide keeps like objects alike, and the rounds few.
		widest := c.size(slices.MaxFunc(fluents, func(a, b int32) int { return c.size(a) - c.size(b) }))
		for f := range c.chosen {
			c.chosen[f] = c.chosen[f] && c.size(int32(f)) != widest
		}
	}
}

// chooseClamped adds other fluents over the stretch between their start and the
// limits on them, while there is room. The widest have the longest way to go.
func (c *choice) chooseClamped() {
	const mostTried, leastWindow = 8, 4
	stretches := c.stretches()
	width := func(f int32) int64 { return stretches[f].Most - stretches[f].Least + 1 }
	var candidates []int32
	for f := range int32(len(stretches)) {
		if !c.chosen[f] && c.Fluents[f].Unit != nil && stretches[f].IsFinite() && width(f) >= leastWindow && width(f) <= maxWindow {
			candidates = append(candidates, f)
		}
	}
	slices.SortStableFunc(candidates, func(a, b int32) int { return int(width(b) - width(a)) })
	for _, f := range candidates[:min(len(candidates), mostTried)] {
		c.chosen[f], c.windows[f] = true, stretches[f]
		if c.dropUnpredictable() || c.overflowing() != nil {
			c.chosen[f], c.windows[f] = false, c.Box[f]
		}
	}
}

// stretches returns, by fluent, the least window that has its start and decides
// every limit on it, or a range without end if it takes long strides.
func (c *choice) stretches() []linear.Range {
	stretches := make([]linear.Range, len(c.Fluents))
	for f := range int32(len(stretches)) {
		stretches[f] = linear.Range{Least: c.InitialCount(f), Most: c.InitialCount(f)}
	}
	cover := func(limits []linear.Threshold) {
		for _, limit := range limits {
			s, met, missed := &stretches[limit.Quantity], limit.Sign*limit.Least, limit.Sign*(limit.Least-1)
			s.Least, s.Most = min(s.Least, met, missed), max(s.Most, met, missed)
		}
	}
	cover(c.goalLimits)
	for f := range int32(len(stretches)) {
		cover(c.Limits(slices.Concat(c.Tested(f, -1), c.Tested(f, 1))))
	}
	for i, shifts := range c.Shifts {
		cover(c.limits[i])
		for _, shift := range shifts {
			if int(shift.Quantity) < len(stretches) && max(shift.Most, -shift.Least) > maxStride {
				stretches[shift.Quantity].Most = linear.Unbounded
			}
		}
	}
	for f, s := range stretches {
		if stretches[f].Most = linear.Unbounded; max(s.Most, -s.Least) < linear.MaxCount {
			stretches[f] = linear.Range{Least: max(s.Least, c.Box[f].Least), Most: min(s.Most, c.Box[f].Most)}
		}
	}
	return stretches
}

// overflowing returns the fluents of the most copied operator if the copies are too many, or else nil.
func (c *choice) overflowing() (fluents []int32) {
	total, most := 0, 0
	for i := range c.Operators {
		involved := c.involved(i)
		copies := c.combinations(involved, c.limits[i])
		if total += copies - 1; copies > most {
			most, fluents = copies, involved
		}
	}
	if most <= maxCopies && total <= maxOperators {
		return nil
	}
	return fluents
}

func (c *choice) size(fluent int32) int {
	return int(c.windows[fluent].Most-c.windows[fluent].Least) + 1
}

// combinations counts the joint values of some fluents within limits, or exceeds maxCopies.
func (c *choice) combinations(fluents []int32, limits []linear.Threshold) int {
	product := 1
	for _, fluent := range fluents {
		counts := c.allowed(limits, fluent)
		product = min(product*int(min(max(counts.Most-counts.Least+1, 0), maxWindow)), maxCopies+1)
	}
	return product
}

// allowed is the part of a fluent's window within the limits.
func (c *choice) allowed(limits []linear.Threshold, fluent int32) linear.Range {
	counts := c.windows[fluent]
	for _, limit := range limits {
		if limit.Quantity == fluent && limit.Sign > 0 {
			counts.Least = max(counts.Least, min(limit.Least, linear.Unbounded))
		} else if limit.Quantity == fluent {
			counts.Most = min(counts.Most, -min(limit.Least, linear.Unbounded))
		}
	}
	return counts
}

// dropUnpredictable drops fluents whose changes the chosen ones do not tell.
func (c *choice) dropUnpredictable() (dropped bool) {
	for i, operator := range c.Operators {
		for k, update := range operator.Updates {
			if change := c.Changes[i][k]; c.chosen[update.Fluent] && (len(update.When) > 0 || !change.IsKnown || !c.knowsExactly(change.Terms)) {
				c.chosen[update.Fluent], dropped = false, true
			}
		}
	}
	return dropped
}

func (c *choice) knowsExactly(terms []linear.Term) bool {
	return !slices.ContainsFunc(terms, func(t linear.Term) bool { return !c.isExact(t.Fluent) })
}

func (c *choice) isExact(fluent int32) bool {
	return c.chosen[fluent] && c.windows[fluent] == c.Box[fluent]
}

// decides reports whether the chosen fluents tell if a threshold that is tested is met.
func (c *choice) decides(threshold linear.Threshold) bool {
	terms := c.Quantities[threshold.Quantity].Terms
	return len(terms) == 1 && c.chosen[terms[0].Fluent] || terms != nil && c.knowsExactly(terms)
}

// setsConstant reports whether an update's result is the same from every value.
func setsConstant(update fdr.Update) bool {
	return update.Assigns && len(update.Value.Terms)+len(update.Value.Products) == 0
}

// involved lists the chosen fluents that an operator tests, reads or adds to.
func (c *choice) involved(operator int) (fluents []int32) {
	for _, fact := range c.Operators[operator].Pre {
		if threshold, ok := c.ThresholdOf(fact); ok && c.decides(threshold) {
			fluents = append(fluents, c.Quantities[threshold.Quantity].Reads...)
		}
	}
	for _, limit := range c.limits[operator] {
		if c.chosen[limit.Quantity] {
			fluents = append(fluents, limit.Quantity)
		}
	}
	for k, update := range c.Operators[operator].Updates {
		if c.chosen[update.Fluent] && !setsConstant(update) {
			fluents = append(fluents, update.Fluent)
			for _, term := range c.Changes[operator][k].Terms {
				fluents = append(fluents, term.Fluent)
			}
		}
	}
	for _, extra := range c.priced(c.Operators[operator].Action) {
		fluents = linear.AppendReads(fluents, extra)
	}
	slices.Sort(fluents)
	return slices.Compact(fluents)
}

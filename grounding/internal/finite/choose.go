package finite

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/internal/fixed"
)

// family is a set of fluents that comparisons and updates relate. All of them become variables, or none.
type family struct {
	fluents []int32
	stays   bool
}

// findFamilies also marks those that have conditional updates, or on which a cost or an effect depends.
func (c *converter) findFamilies() {
	for f, fluent := range c.in.Fluents {
		c.familyOf = append(c.familyOf, &family{fluents: []int32{int32(f)}, stays: c.Named && fluent.Defined != nil})
	}
	var reads []int32
	for _, variable := range c.in.Variables {
		if variable.Comparison != nil {
			c.relate(algebra.Reads(reads[:0], variable.Comparison.Value))
		}
	}
	for _, action := range c.in.Actions {
		for _, surcharge := range action.Surcharges {
			c.keep(c.readBy(surcharge.When, nil))
			if surcharge.Extra != nil {
				c.keep(algebra.Reads(nil, surcharge.Extra))
			}
		}
	}
	for _, op := range c.in.Operators {
		for _, effect := range op.Conditional {
			c.keep(c.readBy(effect.When, nil))
		}
		for _, update := range op.Updates {
			reads = algebra.Reads(append(reads[:0], update.Fluent), update.Value)
			c.relate(reads)
			if len(update.When) > 0 {
				c.keep(append(c.readBy(update.When, nil), update.Fluent))
			}
		}
	}
}

func (c *converter) relate(fluents []int32) {
	c.poll.Step(1 + len(fluents))
	for _, f := range fluents {
		large, small := c.familyOf[fluents[0]], c.familyOf[f]
		if large == small {
			continue
		}
		if len(large.fluents) < len(small.fluents) {
			large, small = small, large
		}
		large.fluents = append(large.fluents, small.fluents...)
		large.stays = large.stays || small.stays
		for _, member := range small.fluents {
			c.familyOf[member] = large
		}
	}
}

func (c *converter) keep(fluents []int32) {
	for _, f := range fluents {
		c.familyOf[f].stays = true
	}
}

func (c *converter) stays(f int32) bool { return c.familyOf[f].stays }

// keepWhere keeps the families of the fluents that pass a test.
func (c *converter) keepWhere(test func(f int32) bool) {
	for f := range int32(len(c.familyOf)) {
		c.familyOf[f].stays = c.stays(f) || test(f)
	}
}

// converted lists the fluents that do not stay.
func (c *converter) converted() (fluents []int32) {
	for f := range int32(len(c.familyOf)) {
		if !c.stays(f) {
			fluents = append(fluents, f)
		}
	}
	return fluents
}

func (c *converter) isRelated(f int32) bool { return len(c.familyOf[f].fluents) > 1 }

// keepLinearStructure keeps related fluents if the values of all are too many together.
// Numeric heuristics draw on the relations, which variables would hide.
func (c *converter) keepLinearStructure() {
	product := 1
	for _, f := range c.converted() {
		product = min(product*len(c.values[f]), maxJointValues+1)
	}
	if product > maxJointValues {
		c.keepWhere(c.isRelated)
	}
}

// keepUsefulNumbers acts if the search has to deal with numbers anyway, because more stays than a limit
// that is far away. Then these serve it better as numbers: a fluent that is tested in one direction only,
// by which it can compare states; and a long range, a counter of the goal or a fluent that is exchanged
// for one that stays, on which numeric heuristics draw.
func (c *converter) keepUsefulNumbers() {
	signs := make([][3]bool, len(c.in.Fluents))
	steps := c.largestSteps()
	initial := make([]*big.Rat, len(c.in.Fluents))
	for f, fluent := range c.in.Fluents {
		initial[f] = fluent.Init
	}
	needsNumbers := false
	for f, step := range steps {
		needsNumbers = needsNumbers || c.stays(int32(f)) && !step.IsFinite()
	}
	for _, variable := range c.in.Variables {
		if variable.Comparison == nil {
			continue
		}
		value := variable.Comparison.Value
		for _, term := range value.Terms {
			signs[term.Fluent][1+term.Coefficient.Sign()] = true
		}
		c.poll.Step(4)
		needsNumbers = needsNumbers || !c.converts(value) && !isFar(value, initial, steps)
	}
	if !needsNumbers {
		return
	}
	c.keep(c.readBy(c.in.Goal, nil))
	c.keepWhere(func(f int32) bool { return !signs[f][0] || !signs[f][2] || len(c.values[f]) > maxValuesBesideNumbers })
	for _, op := range c.in.Operators {
		if slices.ContainsFunc(op.Updates, func(u fdr.Update) bool { return c.stays(u.Fluent) }) {
			c.keep(c.readBy(nil, op.Updates))
		}
	}
}

// largestSteps has, by fluent, the most that an update adds or takes, or Top if one is not a constant addition.
func (c *converter) largestSteps() []algebra.Bound {
	steps := make([]algebra.Bound, len(c.in.Fluents))
	for _, op := range c.in.Operators {
		for _, update := range op.Updates {
			c.poll.Step(1)
			step := algebra.At(update.Value.Constant)
			if update.Assigns || !algebra.IsNumber(update.Value) {
				step = algebra.Top
			}
			steps[update.Fluent] = algebra.Max(steps[update.Fluent], algebra.Max(step, step.Neg()))
		}
	}
	return steps
}

// isFar reports whether an expression of one fluent stays positive for farSteps.
func isFar(e *fdr.Expression, initial []*big.Rat, steps []algebra.Bound) bool {
	if len(e.Terms) != 1 || len(e.Products) > 0 {
		return false
	}
	reach := steps[e.Terms[0].Fluent].Times(algebra.At(e.Terms[0].Coefficient)).Times(algebra.Bound{Value: fixed.Whole(farSteps)})
	return algebra.Max(reach, reach.Neg()).Less(algebra.At(e.Evaluate(initial)))
}

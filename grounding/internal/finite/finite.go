// Package finite turns the fluents of a ground task that have few values into
// variables, so that the techniques for facts see them.
package finite

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
)

const (
	// maxValues bounds the values of one fluent.
	maxValues = 128
	// maxValuesBesideNumbers bounds them where the search has to deal with numbers anyway.
	maxValuesBesideNumbers = 6
	// maxJointValues bounds those of all fluents together, in a task that relates several.
	maxJointValues = 256
	// The operators and axioms may grow to so many times their number, plus spareCases.
	maxGrowth, spareCases = 8, 4000
	// maxBits ends the search for values that products lengthen at each step.
	maxBits = 256
	// searchShare is how many times that finding the values may take, because it goes over them repeatedly.
	searchShare = 4
	// farSteps is how many steps away a limit is taken not to matter: more than most plans have.
	farSteps = 1000
)

// Options adjusts the conversion.
type Options struct {
	// Named makes the new variables say which numbers they stand for.
	Named bool
	// AllOrNone leaves all fluents as they are if one has to stay.
	AllOrNone bool
}

type converter struct {
	Options
	in, out *fdr.Task
	poll    *interrupt.Poll
	// familyOf and values are by fluent. The values ascend once all are found.
	familyOf []*family
	values   [][]*big.Rat
	// newVariable is by old variable; the comparisons that go have none. NewFluent has each fluent's
	// variable or, if it stays, its index.
	newVariable, newFluent []int32
	expressions            map[*fdr.Expression]*fdr.Expression
	// numbers and chosen give the fluents of the case in hand their values, and the places of those.
	numbers []*big.Rat
	chosen  []int32
	// budget is how many more cases may be looked at.
	budget int
}

// Convert returns a task with the same graph and fewer fluents, or else the task itself.
func Convert(task *fdr.Task, options Options, poll *interrupt.Poll) *fdr.Task {
	if len(task.Fluents) == 0 {
		return task
	}
	c := &converter{Options: options, in: task, poll: poll, numbers: make([]*big.Rat, len(task.Fluents)), chosen: make([]int32, len(task.Fluents))}
	allowed := maxGrowth*(len(task.Operators)+len(task.Axioms)) + spareCases
	c.findFamilies()
	c.budget = searchShare * allowed
	if !c.findValues() {
		return task
	}
	c.keepLinearStructure()
	if len(c.converted()) < len(task.Fluents) {
		if options.AllOrNone {
			return task
		}
		c.keepUsefulNumbers()
	}
	if c.converted() == nil || !c.hasFewCases(allowed) {
		return task
	}
	c.budget = allowed
	if !c.rewrite() {
		return task
	}
	return c.out
}

// hasFewCases counts those of the operators, which is much cheaper than making them.
func (c *converter) hasFewCases(allowed int) bool {
	c.budget = allowed
	return !slices.ContainsFunc(c.in.Operators, func(op fdr.Operator) bool { return !c.eachCase(c.readBy(op.Pre, op.Updates), op.Pre, func() {}) })
}

// converts reports whether the fluents of an expression, which are of one family, become variables.
func (c *converter) converts(e *fdr.Expression) bool {
	for len(e.Terms) == 0 && len(e.Products) > 0 {
		if product := e.Products[0]; algebra.IsNumber(product.Left) {
			e = product.Right
		} else {
			e = product.Left
		}
	}
	return len(e.Terms) == 0 || !c.stays(e.Terms[0].Fluent)
}

// goes reports whether a fact is a comparison of fluents that become variables.
func (c *converter) goes(fact fdr.Fact) bool {
	comparison := c.in.Variables[fact.Var].Comparison
	return comparison != nil && c.converts(comparison.Value)
}

func distinct(fluents []int32) []int32 {
	slices.Sort(fluents)
	return slices.Compact(fluents)
}

// readBy lists the fluents that a condition and some updates read, but for those that stay.
func (c *converter) readBy(condition []fdr.Fact, updates []fdr.Update) (fluents []int32) {
	for _, fact := range condition {
		if c.goes(fact) {
			fluents = algebra.Reads(fluents, c.in.Variables[fact.Var].Comparison.Value)
		}
	}
	for _, update := range updates {
		if c.stays(update.Fluent) {
			continue
		}
		fluents = algebra.Reads(fluents, update.Value)
		if !update.Assigns {
			fluents = append(fluents, update.Fluent)
		}
	}
	return distinct(fluents)
}

// eachCase visits every choice of values for the fluents under which the comparisons
// of a condition hold. The condition reads no others. It reports whether the budget lasted.
func (c *converter) eachCase(fluents []int32, condition []fdr.Fact, visit func()) bool {
	// Each comparison is tested as soon as the last of its fluents has a value.
	tests := make([][]fdr.Fact, len(fluents))
	for i, fact := range condition {
		if reads := c.readBy(condition[i:i+1], nil); reads != nil {
			last := slices.Index(fluents, reads[len(reads)-1])
			tests[last] = append(tests[last], fact)
		}
	}
	fails := func(fact fdr.Fact) bool {
		return c.in.Variables[fact.Var].Comparison.Holds(c.numbers) != (fact.Value == 1)
	}
	var choose func(depth int)
	choose = func(depth int) {
		if depth == len(fluents) {
			c.budget--
			visit()
			return
		}
		f := fluents[depth]
		for place := 0; place < len(c.values[f]) && c.budget >= 0 && !c.stays(f); place++ {
			c.poll.Step(16)
			c.numbers[f] = c.values[f][place]
			c.chosen[f] = int32(place)
			if !slices.ContainsFunc(tests[depth], fails) {
				choose(depth + 1)
			}
		}
	}
	choose(0)
	return c.budget >= 0
}

// resultOf is a fluent's value after the updates in the case in hand, or nil if no reachable state leads there.
func (c *converter) resultOf(updates []fdr.Update, f int32) *big.Rat {
	result, fluent := c.numbers[f], &c.in.Fluents[f]
	for _, update := range updates {
		if update.Fluent != f {
			continue
		}
		value := update.Value.Constant
		if !algebra.IsNumber(update.Value) {
			value = update.Value.Evaluate(c.numbers)
		}
		if value == nil {
			return nil
		}
		if !update.Assigns {
			value = algebra.Plus(value, result)
		}
		result = value
	}
	if fluent.Lower != nil && compare(result, fluent.Lower) < 0 || fluent.Upper != nil && compare(result, fluent.Upper) > 0 {
		return nil
	}
	return result
}

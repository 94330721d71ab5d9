// Package finite turns the fluents of a ground task into variables, where they
// all have few values, so that every technique for facts applies to it.
//
// It converts all fluents or none, and leaves large tasks that relate several
// fluents alone: numeric heuristics draw on linear structure that variables hide.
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
	// maxJointValues bounds those of all fluents together, in a task that relates several.
	maxJointValues = 256
	// The operators and axioms may grow to so many times their number, plus spareCases.
	maxGrowth, spareCases = 8, 4000
)

type converter struct {
	in, out *fdr.Task
	poll    *interrupt.Poll
	// values has each fluent's, in ascending order. Fluent f becomes variable first+f, before the derived ones.
	values [][]*big.Rat
	first  int32
	// newVariable is by old variable. Comparisons have none.
	newVariable []int32
	// numbers and chosen give the fluents of the case in hand their values, and the places of those.
	numbers []*big.Rat
	chosen  []int32
	// budget is how many more cases may be looked at.
	budget int
}

// Convert returns a task with the same graph and no fluents, or else the task itself.
// If named, the new variables say which numbers they stand for.
func Convert(task *fdr.Task, named bool, poll *interrupt.Poll) *fdr.Task {
	if len(task.Fluents) == 0 {
		return task
	}
	c := &converter{in: task, poll: poll, numbers: make([]*big.Rat, len(task.Fluents)), chosen: make([]int32, len(task.Fluents))}
	c.budget = maxGrowth*(len(task.Operators)+len(task.Axioms)) + spareCases
	if !c.isSuitable(named) || !c.findValues() || !c.rewrite(named) {
		return task
	}
	return c.out
}

// isSuitable leaves out tasks with conditional updates, or with costs or effects that depend on numbers.
func (c *converter) isSuitable(named bool) bool {
	for _, fluent := range c.in.Fluents {
		if named && fluent.Defined != nil {
			return false
		}
	}
	for _, action := range c.in.Actions {
		if slices.ContainsFunc(action.Surcharges, func(s fdr.Surcharge) bool { return s.Extra != nil || c.compares(s.When) }) {
			return false
		}
	}
	for _, op := range c.in.Operators {
		c.poll.Step(1)
		if slices.ContainsFunc(op.Conditional, func(e fdr.ConditionalEffect) bool { return c.compares(e.When) }) ||
			slices.ContainsFunc(op.Updates, func(u fdr.Update) bool { return len(u.When) > 0 }) {
			return false
		}
	}
	return true
}

func (c *converter) isComparison(fact fdr.Fact) bool {
	return c.in.Variables[fact.Var].Comparison != nil
}

func (c *converter) compares(facts []fdr.Fact) bool {
	return slices.ContainsFunc(facts, c.isComparison)
}

func distinct(fluents []int32) []int32 {
	slices.Sort(fluents)
	return slices.Compact(fluents)
}

// readBy lists the fluents that a condition and some updates read or write.
func (c *converter) readBy(condition []fdr.Fact, updates []fdr.Update) (fluents []int32) {
	for _, fact := range condition {
		if c.isComparison(fact) {
			fluents = algebra.Reads(fluents, c.in.Variables[fact.Var].Comparison.Value)
		}
	}
	for _, update := range updates {
		if fluents = algebra.Reads(fluents, update.Value); !update.Assigns {
			fluents = append(fluents, update.Fluent)
		}
	}
	return distinct(fluents)
}

// relatesFluents reports whether a comparison or an update has more than one.
func (c *converter) relatesFluents() bool {
	for _, variable := range c.in.Variables {
		if variable.Comparison != nil && len(distinct(algebra.Reads(nil, variable.Comparison.Value))) > 1 {
			return true
		}
	}
	return slices.ContainsFunc(c.in.Operators, func(op fdr.Operator) bool {
		return slices.ContainsFunc(op.Updates, func(u fdr.Update) bool { return len(distinct(algebra.Reads([]int32{u.Fluent}, u.Value))) > 1 })
	})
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
		for place := 0; place < len(c.values[f]) && c.budget >= 0; place++ {
			c.poll.Step(16)
			if c.numbers[f], c.chosen[f] = c.values[f][place], int32(place); !slices.ContainsFunc(tests[depth], fails) {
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
		value := update.Value.Evaluate(c.numbers)
		if value == nil {
			return nil
		} else if !update.Assigns {
			value.Add(value, result)
		}
		result = value
	}
	if fluent.Lower != nil && result.Cmp(fluent.Lower) < 0 || fluent.Upper != nil && result.Cmp(fluent.Upper) > 0 {
		return nil
	}
	return result
}

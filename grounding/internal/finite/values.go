package finite

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
)

// searchShare is how many times the budget finding the values may take, because it goes over them repeatedly.
const searchShare = 4

// findValues closes each fluent's set of values under the operators, whatever the
// facts, and reports whether all stay small.
func (c *converter) findValues() bool {
	budget := c.budget
	c.budget *= searchShare
	defer func() { c.budget = budget }()
	for _, fluent := range c.in.Fluents {
		c.values = append(c.values, []*big.Rat{fluent.Init})
	}
	moves, relates := c.listMoves(), c.relatesFluents()
	for grown := true; grown; {
		grown = false
		for _, m := range moves {
			before := len(c.values[m.fluent])
			c.close(m)
			grown = grown || len(c.values[m.fluent]) > before
			if c.budget < 0 || len(c.values[m.fluent]) > maxValues || relates && c.jointValues() > maxJointValues {
				return false
			}
		}
	}
	for _, values := range c.values {
		slices.SortFunc(values, (*big.Rat).Cmp)
	}
	return true
}

// move is what an operator does to one fluent, with its comparisons of the fluents that this reads.
type move struct {
	fluent    int32
	reads     []int32
	condition []fdr.Fact
	updates   []fdr.Update
}

func (c *converter) listMoves() (moves []move) {
	seen := map[string]bool{}
	for _, op := range c.in.Operators {
		for _, update := range op.Updates {
			c.poll.Step(16)
			m := move{fluent: update.Fluent}
			m.updates = slices.DeleteFunc(slices.Clone(op.Updates), func(u fdr.Update) bool { return u.Fluent != m.fluent })
			m.reads = c.readBy(nil, m.updates)
			m.condition = slices.DeleteFunc(slices.Clone(op.Pre), func(fact fdr.Fact) bool {
				isForeign := func(f int32) bool { return !slices.Contains(m.reads, f) }
				return !c.isComparison(fact) || slices.ContainsFunc(c.readBy([]fdr.Fact{fact}, nil), isForeign)
			})
			if key := keyOf(m); !seen[key] {
				seen[key], moves = true, append(moves, m)
			}
		}
	}
	return moves
}

func keyOf(m move) string {
	key := fmt.Append(nil, m.fluent, m.condition)
	for _, update := range m.updates {
		key = algebra.AppendKey(fmt.Append(key, update.Assigns), update.Value)
	}
	return string(key)
}

// close adds the values that a move leads to. Those that it adds are tried in turn.
func (c *converter) close(m move) {
	c.eachCase(m.reads, m.condition, func() {
		result, values := c.resultOf(m.updates, m.fluent), c.values[m.fluent]
		if result == nil || slices.ContainsFunc(values, func(x *big.Rat) bool { return isSame(x, result) }) {
			return
		}
		if c.values[m.fluent] = append(values, result); len(values) >= maxValues || !result.Num().IsInt64() || !result.Denom().IsInt64() {
			c.budget = -1
		}
	})
}

// isSame is faster than Cmp, since fractions are in their lowest terms.
func isSame(x, y *big.Rat) bool { return x.Num().Cmp(y.Num()) == 0 && x.Denom().Cmp(y.Denom()) == 0 }

func (c *converter) jointValues() int {
	product := 1
	for _, values := range c.values {
		product = min(product*len(values), maxJointValues+1)
	}
	return product
}

package finite

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/internal/fixed"
)

// findValues closes each fluent's set of values under the operators, whatever the facts. It
// keeps the families whose sets grow large, and reports whether the budget lasted.
func (c *converter) findValues() bool {
	for _, fluent := range c.in.Fluents {
		c.values = append(c.values, []*big.Rat{fluent.Init})
	}
	// Each move is tried as it is found, since most fluents with many values show that at once.
	var moves []move
	seen := map[string]bool{}
	for i := range c.in.Operators {
		for _, update := range c.in.Operators[i].Updates {
			if c.stays(update.Fluent) {
				continue
			}
			m := c.newMove(&c.in.Operators[i], update.Fluent)
			if key := keyOf(m); !seen[key] {
				seen[key] = true
				moves = append(moves, m)
				c.close(m)
			}
		}
	}
	for grown := true; grown; {
		grown = false
		for _, m := range moves {
			grown = c.close(m) || grown
		}
	}
	for _, values := range c.values {
		slices.SortFunc(values, compare)
	}
	return c.budget >= 0
}

// move is what an operator does to one fluent, with its comparisons of the fluents that this reads.
type move struct {
	fluent    int32
	reads     []int32
	condition []fdr.Fact
	updates   []fdr.Update
}

func (c *converter) newMove(op *fdr.Operator, fluent int32) move {
	c.poll.Step(16)
	m := move{fluent: fluent}
	m.updates = slices.DeleteFunc(slices.Clone(op.Updates), func(u fdr.Update) bool { return u.Fluent != fluent })
	m.reads = c.readBy(nil, m.updates)
	isForeign := func(f int32) bool { return !slices.Contains(m.reads, f) }
	for i, fact := range op.Pre {
		if c.goes(fact) && !slices.ContainsFunc(c.readBy(op.Pre[i:i+1], nil), isForeign) {
			m.condition = append(m.condition, fact)
		}
	}
	return m
}

func keyOf(m move) string {
	key := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(m.fluent)), uint64(len(m.condition)))
	for _, fact := range m.condition {
		key = binary.AppendUvarint(key, uint64(2*fact.Var+fact.Value))
	}
	for _, update := range m.updates {
		kind := byte('+')
		if update.Assigns {
			kind = '='
		}
		key = algebra.AppendKey(append(key, kind), update.Value)
	}
	return string(key)
}

// close adds the values that a move leads to, and reports whether there were any. Those that it adds are tried in turn.
func (c *converter) close(m move) (grown bool) {
	own := c.familyOf[m.fluent]
	if own.stays {
		return false
	}
	c.eachCase(m.reads, m.condition, func() {
		result, values := c.resultOf(m.updates, m.fluent), c.values[m.fluent]
		if own.stays || result == nil || slices.ContainsFunc(values, func(x *big.Rat) bool { return compare(x, result) == 0 }) {
			return
		}
		grown = true
		c.values[m.fluent] = append(values, result)
		joint := 1
		for _, f := range own.fluents {
			joint = min(joint*len(c.values[f]), maxJointValues+1)
		}
		c.poll.Step(len(own.fluents))
		own.stays = len(values) >= maxValues || joint > maxJointValues || fixed.Exactly(result).Bits() > maxBits
	})
	return grown
}

// compare is Cmp without its allocations.
func compare(x, y *big.Rat) int { return fixed.Exactly(x).Cmp(fixed.Exactly(y)) }

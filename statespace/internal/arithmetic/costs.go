package arithmetic

import (
	"fmt"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// Costs prices a task's actions in full states.
type Costs struct {
	store *Store
	task  *fdr.Task
	// surcharges is by action, and nil if none has any.
	surcharges [][]surcharge
}

type surcharge struct {
	*fdr.Surcharge
	when  []packed.Bits
	extra *amount
}

// NewCosts compiles the surcharges of the task's actions.
func (s *Store) NewCosts(task *fdr.Task, layout *packed.Layout) *Costs {
	c := &Costs{store: s, task: task}
	unitsInOne := fixed.Whole(fixed.Scale(task.Scale).One())
	for a := range task.Actions {
		for i := range task.Actions[a].Surcharges {
			if c.surcharges == nil {
				c.surcharges = make([][]surcharge, len(task.Actions))
			}
			compiled := surcharge{Surcharge: &task.Actions[a].Surcharges[i]}
			compiled.when = layout.AppendBits(nil, compiled.When...)
			if compiled.Extra != nil {
				compiled.extra = new(s.newAmount(compiled.Extra, unitsInOne))
			}
			c.surcharges[a] = append(c.surcharges[a], compiled)
		}
	}
	return c
}

// Of rounds each surcharge down. Scratch has room for a number per fluent.
func (c *Costs) Of(action int32, state []uint64, scratch []*big.Rat) fixed.Cost {
	cost := c.task.Actions[action].Cost
	if c.surcharges == nil {
		return cost
	}
	for i := range c.surcharges[action] {
		s := &c.surcharges[action][i]
		if !packed.Holds(s.when, state) {
			continue
		}
		cost += s.Amount
		if s.extra != nil {
			cost += c.extra(s, state, scratch)
		}
		if cost >= fixed.MaxEdge {
			c.store.Fail(fmt.Errorf("the cost of %s: %w", c.task.Actions[action], fixed.ErrOverflow))
			return fixed.MaxEdge - 1
		}
	}
	return cost
}

// extra is 0 where the action cannot apply because the amount is undefined or negative.
func (c *Costs) extra(s *surcharge, state []uint64, scratch []*big.Rat) fixed.Cost {
	if value, ok := s.extra.form.evaluate(state); ok && c.store.isPlain(state) {
		return max(value/s.extra.divisor, 0)
	}
	value := c.store.exactly(s.Extra, state, scratch)
	if value == nil || value.Sign() < 0 {
		return 0
	}
	down, _, err := fixed.Scale(c.task.Scale).FromRat(value)
	if err != nil {
		return fixed.MaxEdge
	}
	return down
}

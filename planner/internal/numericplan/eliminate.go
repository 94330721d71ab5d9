package numericplan

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// eliminator drops each step of a plan in turn, with the later ones that then no
// longer apply (Nakhost and Müller's action elimination). Numbers can be moved
// there and back with nothing ceasing to apply, so it also drops the step
// together with the next one that undoes its shifts.
type eliminator struct {
	*world
	plan []int32
	// here is the vertex before plan[next], and paid the cost of getting there.
	next int
	here []uint64
	paid fixed.Cost
}

func (e *eliminator) adopt(plan []int32) {
	if !slices.Equal(plan, e.plan) {
		e.plan, e.next, e.here, e.paid = plan, 0, e.space.Start(), 0
	}
}

func (e *eliminator) advance() (plan []int32, more bool, err error) {
	if e.next == len(e.plan) {
		return nil, false, nil
	}
	rest := e.plan[e.next+1:]
	plan = e.finishWith(rest)
	if plan == nil {
		if undo := slices.IndexFunc(rest, func(action int32) bool { return e.undoes(action, e.plan[e.next]) }); undo >= 0 {
			plan = e.finishWith(slices.Concat(rest[:undo], rest[undo+1:]))
		}
	}
	if plan != nil {
		e.plan = plan
		return plan, true, nil
	}
	// Dropping any other step of a run of one action comes to the same.
	for action := e.plan[e.next]; e.next < len(e.plan) && e.plan[e.next] == action; e.next++ {
		e.paid += e.step(e.here, action)
	}
	return nil, true, nil
}

// finishWith returns the plan that goes on from here with those steps that apply, if it costs no more.
func (e *eliminator) finishWith(steps []int32) []int32 {
	there, total, kept := slices.Clone(e.here), e.paid, append([]int32{}, e.plan[:e.next]...)
	for _, action := range steps {
		if cost := e.step(there, action); cost < fixed.Infinite {
			total, kept = total+cost, append(kept, action)
		}
	}
	if total > e.below || !e.walker.IsGoal(there) {
		return nil
	}
	return kept
}

func (e *eliminator) undoes(later, action int32) bool {
	e.spend(40)
	back, forth := e.task.Shifts[e.operatorOf(later)], e.task.Shifts[e.operatorOf(action)]
	return len(forth) > 0 && slices.EqualFunc(back, forth, func(b, f linear.Shift) bool {
		return b.Quantity == f.Quantity && b.Least == -f.Most && b.Most == -f.Least
	})
}

func (e *eliminator) operatorOf(action int32) int {
	first, _ := slices.BinarySearchFunc(e.Task.Operators, action, func(o fdr.Operator, action int32) int { return int(o.Action - action) })
	return first
}

func (e *eliminator) release() {}

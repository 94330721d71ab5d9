package replay

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// successor reads all conditions in the old state, and lets an add win over a
// delete. The derived atoms of its result are still the old ones.
func (e *evaluator) successor(schema *ast.Action, compiled *action) State {
	next := State{bits: slices.Clone(e.state.bits)}
	var added []int
	for i, effect := range schema.Effects {
		e.forEach(compiled.effects[i], func() {
			for _, atom := range effect.Drop {
				if number := e.known.Find(e.instantiate(atom)); number >= 0 {
					next.remove(number - e.staticCount)
				}
			}
			for _, atom := range effect.Add {
				added = append(added, e.bit(atom))
			}
		})
	}
	for _, bit := range added {
		next.add(bit)
	}
	return next
}

func (e *evaluator) cost(schema *ast.Action, compiled *action) (*big.Rat, error) {
	if e.task.Metric == nil {
		return big.NewRat(1, 1), nil
	}
	total, fault := new(big.Rat), ""
	for i, cost := range schema.Costs {
		e.forEachOnce(cost.ForAll, compiled.costs[i], func() {
			if amount := cost.Amount.Evaluate(e.value); amount != nil {
				total.Add(total, amount)
			} else if fault == "" {
				fault = "its cost " + e.whyUndefined(cost.Amount)
			}
		})
	}
	if fault != "" {
		return nil, e.fail(fault)
	}
	return total, nil
}

package linear

import (
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// maxShifts bounds a fluent's quantities times its updates, each of which shifts
// them all. Further quantities are opaque, and opaque ones with the same fluents are one.
const maxShifts = 1 << 17

// maxJointShifts bounds those of all quantities of several fluents, which grow as the cube of the fluents if
// each pair is compared. Further ones that only preconditions test are one opaque quantity of all fluents.
const maxJointShifts = 1 << 18

// namer numbers the distinct quantities.
type namer struct {
	*Task
	known map[string]int32
	// updates and shifts are by fluent.
	updates, shifts []int
	jointShifts     int
	// isCondition marks the variables that the goal, an axiom or an effect tests.
	isCondition []bool
	// rest is the opaque quantity of all fluents, or 0 until one is needed.
	rest int32
}

func (t *Task) nameQuantities() {
	n := namer{Task: t, known: map[string]int32{}, updates: make([]int, len(t.Fluents)), shifts: make([]int, len(t.Fluents))}
	n.isCondition = make([]bool, len(t.Variables))
	t.eachCondition(func(fact fdr.Fact) { n.isCondition[fact.Var] = true })
	for _, fact := range t.Goal {
		n.isCondition[fact.Var] = true
	}
	for _, operator := range t.Operators {
		for _, update := range operator.Updates {
			n.updates[update.Fluent]++
		}
	}
	for f, fluent := range t.Fluents {
		quantity := Quantity{Reads: []int32{int32(f)}}
		if fluent.Unit != nil {
			quantity.Terms = []Term{{int32(f), 1}}
			n.known[fmt.Sprint(quantity)] = int32(f)
		}
		t.Box, t.Quantities = append(t.Box, countsOf(fluent)), append(t.Quantities, quantity)
	}
	for _, fact := range t.Goal { // first, while there is room
		n.describe(fact.Var)
	}
	for v := range t.Variables {
		n.describe(int32(v))
	}
}

func (n *namer) describe(v int32) {
	comparison := n.Variables[v].Comparison
	if comparison == nil || n.thresholds[v].Sign != 0 {
		return
	}
	reads := AppendReads(nil, comparison.Value)
	slices.Sort(reads)
	threshold, quantity := Threshold{Sign: 1}, Quantity{Reads: slices.Compact(reads)}
	if form, ok := asThreshold(comparison, n.Fluents); ok {
		if threshold.Least = -form.Constant; form.Terms[0].Coefficient < 0 {
			threshold.Sign, form = -1, Form{}.plus(-1, form)
		}
		quantity.Terms = form.Terms
	}
	if len(quantity.Reads) > 1 && n.jointShifts > maxJointShifts && !n.isCondition[v] {
		threshold.Quantity = n.numberRest()
	} else {
		threshold.Quantity = n.number(quantity)
	}
	n.thresholds[v] = threshold
}

func (n *namer) numberRest() int32 {
	if n.rest == 0 {
		var all Quantity
		for f := range n.Fluents {
			all.Reads = append(all.Reads, int32(f))
		}
		n.rest = n.number(all)
	}
	return n.rest
}

func (n *namer) number(quantity Quantity) int32 {
	name := fmt.Sprint(quantity)
	if number, seen := n.known[name]; seen {
		return number
	}
	if quantity.Terms != nil && slices.ContainsFunc(quantity.Reads, func(f int32) bool { return n.shifts[f] >= maxShifts }) {
		return n.number(Quantity{Reads: quantity.Reads})
	}
	for _, f := range quantity.Reads {
		n.shifts[f] += n.updates[f]
		if len(quantity.Reads) > 1 {
			n.jointShifts += n.updates[f]
		}
	}
	n.known[name], n.Quantities = int32(len(n.Quantities)), append(n.Quantities, quantity)
	return n.known[name]
}

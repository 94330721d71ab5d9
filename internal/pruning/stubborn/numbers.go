package stubborn

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// A comparison is treated as a variable, whose facts are produced by the
// operators that may shift it their way. Additions commute, so such producers do
// not conflict: operators interfere only if one may take away a comparison that
// the other tests, or writes a fluent on which the other's updates depend.

// addNumbers enters an operator in the lists of the fluents and comparisons
// that it bears on, and notes the lists of those that it interferes with.
func (g *Graph) addNumbers(task *linear.Task, i int32) {
	var rivals []int32
	task.Gains(int(i), func(fact fdr.Fact, _ int64) { g.enter(g.listOf(fact, producers), i) })
	for _, fact := range slices.Concat(task.Operators[i].Pre, g.bothValues(i)) {
		if threshold, ok := task.ThresholdOf(fact); ok {
			g.enter(g.listOfSide(threshold.Quantity, threshold.Sign), i)
		}
	}
	for _, shift := range task.Shifts[i] {
		for _, sign := range linear.Signs {
			if shift.Toward(-sign) > 0 {
				rivals = append(rivals, g.listOfSide(shift.Quantity, sign))
			}
		}
	}
	for _, update := range task.Operators[i].Updates {
		g.enter(g.listOfFluent(update.Fluent, producers), i)
		rivals = append(rivals, g.listOfFluent(update.Fluent, consumers))
		read := linear.AppendReads(nil, update.Value)
		if update.Assigns {
			read = append(read, update.Fluent)
		}
		for _, fluent := range read {
			g.enter(g.listOfFluent(fluent, consumers), i)
			rivals = append(rivals, g.listOfFluent(fluent, producers))
		}
	}
	slices.Sort(rivals)
	g.rivals[i] = slices.Compact(rivals)
}

func (g *Graph) listOfFluent(fluent, role int32) int32 {
	return 2*(g.first[len(g.task.Variables)]+fluent) + role
}

// listOfSide is the list of the operators that test a threshold on that side of a quantity.
func (g *Graph) listOfSide(quantity int32, sign int64) int32 {
	return g.listOfFluent(int32(len(g.task.Fluents)), 0) + linear.SideOf(quantity, sign)
}

// bothValues lists the facts 0 and 1 of the variables that an operator's effects depend on.
func (g *Graph) bothValues(i int32) (facts []fdr.Fact) {
	for _, v := range g.read[i] {
		facts = append(facts, fdr.Fact{Var: v}, fdr.Fact{Var: v, Value: 1})
	}
	return facts
}

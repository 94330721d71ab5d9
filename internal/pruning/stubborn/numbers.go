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
	for _, shift := range task.Shifts[i] {
		for _, fact := range task.Quantities[shift.Quantity].Tested {
			if threshold, _ := task.ThresholdOf(fact); shift.Toward(-threshold.Sign) > 0 {
				rivals = append(rivals, g.listOf(fact, consumers))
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

package numericplan

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/registry"
)

// maxLookAhead keeps one step of the search short.
const maxLookAhead = 20_000

// lookAhead carries out as much as it can of what the last estimate would do, as
// in Vidal's YAHSP, with no estimate on the way. Numeric plans repeat actions
// hundreds of times, so this saves most of the estimates. The world's edges
// must be those of the state.
func (b *bestFirst) lookAhead(id uint32, estimate int32) {
	start, paid, last := id, b.states.Cost(id), int32(-1)
	for range maxLookAhead {
		edge := b.nextDue(last)
		if edge < 0 {
			break
		}
		last = b.edges.Labels[edge]
		b.due[last]--
		if paid = fixed.Add(paid, b.cost(b.vertex, last)); paid >= b.below {
			break
		}
		copy(b.vertex, b.target(edge))
		to, isOpen := b.reach(b.vertex, paid, registry.Link{Parent: id, Ordinal: uint32(last)})
		if b.err != nil {
			return
		}
		if id, paid = to, b.states.Cost(to); isOpen {
			b.push(everyState, id, estimate)
		}
		if b.walker.IsGoal(b.vertex) {
			b.goal = b.trace(id)
			return
		}
		b.expand(b.vertex)
	}
	if id != start && !b.closed[id] {
		b.push(afterHelpful, id, -heuristic.MaxValue) // its own estimate decides whether more comes of it
	}
}

// nextDue picks an edge, or -1. It goes on with the last action, and puts off
// those that give up a fact, such as a place, which others may still need.
func (b *bestFirst) nextDue(last int32) int {
	best, bestRank := -1, 0
	for edge, action := range b.edges.Labels {
		if b.due[action] <= 0 {
			continue
		}
		if action == last {
			return edge
		}
		rank := slices.Index(b.actions, action)
		if b.leaves[action] {
			rank += len(b.actions)
		}
		if b.spend(heuristic.Work(len(b.actions) / 2)); best < 0 || rank < bestRank {
			best, bestRank = edge, rank
		}
	}
	return best
}

// leavers marks the actions that change a variable which they test.
func leavers(task *fdr.Task) []bool {
	leaves := make([]bool, len(task.Actions))
	for _, operator := range task.Operators {
		for _, effect := range operator.Effects {
			if slices.ContainsFunc(operator.Pre, func(fact fdr.Fact) bool { return fact.Var == effect.Var }) {
				leaves[operator.Action] = true
			}
		}
	}
	return leaves
}

// Package symmetry finds permutations of a task's facts and fluents that
// preserve its actions, their costs and its goal, and lets a search visit one
// representative of states that they map to each other (orbit-space search).
// Such states are equally far from the goal, provided that costs do not depend
// on the state.
package symmetry

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// Group is some symmetries of a task. Goroutines may share it.
type Group struct {
	model   *model
	words   int
	numbers []packed.NumberField
	moves   []move
	// readers holds, for each bit of a vertex, the moves that read it.
	readers []moveSet
}

// Find returns the symmetries that it finds within the budget, or nil, and the
// work that it spent. Only actions of equal cost and colour are swapped; nil
// colours are all equal. A task with surcharges gets nil.
//
// The symmetries need not preserve the initial state, but they map reachable
// states to reachable ones, so heuristics hold for every representative.
func Find(ctx context.Context, task *fdr.Task, colours []int64, budget heuristic.Work) (*Group, heuristic.Work, error) {
	setUp := setUpWork(task)
	if len(task.Variables) == 0 || 2*setUp > budget || slices.ContainsFunc(task.Actions, func(a fdr.Action) bool { return len(a.Surcharges) > 0 }) {
		return nil, 0, ctx.Err()
	}
	work := &meter{err: ctx.Err, spent: setUp, limit: budget}
	m := newModel(task, colours)
	generators := findKeepingReachability(m, work)
	if err := ctx.Err(); err != nil || len(generators) == 0 {
		return nil, work.spent, err
	}
	return newGroup(m, generators), work.spent, nil
}

// setUpWork is what it takes to build the task's structure.
func setUpWork(task *fdr.Task) heuristic.Work {
	size := len(task.Variables) + 4*len(task.Axioms)
	for _, operator := range task.Operators {
		conditional := len(operator.Conditional) // ranked pair by pair
		size += 2 + len(operator.Pre) + len(operator.Effects) + 40*len(operator.Updates) + conditional*(8+conditional/64)
	}
	return 15 * heuristic.Work(size)
}

func newGroup(m *model, generators []permutation) *Group {
	layout := packed.NewTaskLayout(m.source)
	g := &Group{model: m, words: layout.Words, numbers: layout.Numbers, readers: make([]moveSet, 64*layout.Words)}
	thin(generators)
	families := arrange(generators)
	weights := weigh(families, m.facts())
	for i, p := range append(slices.Concat(families...), shortcuts(families)...) {
		g.moves = append(g.moves, compileMove(m, layout, p, weights))
		for _, b := range g.moves[i].cleared {
			for bit := range 64 {
				g.readers[64*int(b.Word)+bit] |= b.Mask >> bit & 1 << (i % 64)
			}
		}
	}
	return g
}

// meter counts work against a limit.
type meter struct {
	err                   func() error
	cancelled             bool
	spent, limit, checkAt heuristic.Work
}

func (m *meter) spend(work int) { m.spent += heuristic.Work(work) }

// stopped reports whether to give up. Once true, it stays so until the limit is raised.
func (m *meter) stopped() bool {
	if m.spent >= m.checkAt {
		m.checkAt, m.cancelled = m.spent+1_000_000, m.err() != nil
	}
	return m.cancelled || m.spent >= m.limit
}

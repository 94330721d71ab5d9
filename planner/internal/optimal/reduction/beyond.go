package reduction

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/flow"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/statespace"
)

const (
	// The search starts again on fewer operators, so at most one in keptOneIn may be left.
	keptOneIn = 2
	// After lateRestart of work, it does so only if it has not shown more than the multipliers.
	lateRestart = 2 * engine.Second
	// afterDropping is the budget of the other pruning on what is left.
	afterDropping = 60 * engine.Millisecond
)

// Multipliers gives those of the flow bound, which may be nil, and their bound.
type Multipliers func() (*flow.Function, fixed.Cost)

// beyond watches for operators whose reduced cost puts them on no plan as good as the best.
type beyond struct {
	multipliers Multipliers
	// function and limit are what was last looked at.
	function *flow.Function
	limit    fixed.Cost
	// isDropped is by action, and nil unless it is worth a new start.
	isDropped []bool
}

// DropBeyondTheBest lets the pruner drop such operators after its attempts. That is
// sound only while no cost changes and none is rounded.
func (p *Pruner) DropBeyondTheBest(multipliers Multipliers) { p.beyond.multipliers = multipliers }

func (p *Pruner) isWorthDropping() bool {
	b := &p.beyond
	if b.multipliers == nil {
		return false
	}
	function, bound := b.multipliers()
	limit := p.board.Best.LeastTight()
	if function == b.function && limit == b.limit {
		return b.isDropped != nil
	}
	b.function, b.limit = function, limit
	b.isDropped = nil
	isLate := p.board.Counters.Work > lateRestart && bound < p.board.Best.Searched()
	if function == nil || limit >= fixed.Infinite || isLate || p.board.Costs.Rounded {
		return false
	}
	isDropped, operators := function.Beyond(limit), p.owner.Graph().Task.Operators
	kept := 0
	for i := range operators {
		if !isDropped[operators[i].Action] {
			kept++
		}
	}
	if kept*keptOneIn <= len(operators) && kept < len(operators) {
		b.isDropped = isDropped
	}
	return b.isDropped != nil
}

// without drops the operators of some actions. All other pruning is then to be done again.
func (g Graph) without(isDropped []bool) Graph {
	drop := func(whole *fdr.Task) *fdr.Task {
		task := *whole
		task.Operators = slices.DeleteFunc(slices.Clone(task.Operators), func(operator fdr.Operator) bool { return isDropped[operator.Action] })
		return &task
	}
	g = g.ForAnyCosts()
	g.Task = drop(g.Task)
	if g.unsorted != nil {
		g.unsorted = drop(g.unsorted)
	}
	g.byReducedCosts, g.pairsDone = true, false
	if len(g.Task.Fluents) == 0 || !g.KeepsVertices {
		g.Space = statespace.New(g.Task)
	}
	return g
}

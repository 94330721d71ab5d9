package reduction

import (
	"context"

	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// edgeWorkToCome is what a better heuristic will add to the work of an edge.
const edgeWorkToCome = 100

// Attempt is made once a search has taken so much work. Pruning takes time to
// prepare, so it is tried only after the task has proven not to be easy.
type Attempt struct{ After, Budget engine.Work }

// Owner is the search whose graph is pruned.
type Owner interface {
	Graph() Graph
	// Adopt makes the search start again if the edges are others.
	Adopt(Graph)
}

// Pruner is the engine.Side that makes the attempts.
type Pruner struct {
	board    *shared.Board
	owner    Owner
	attempts []Attempt
	// usesCosts allows the pruning that needs final costs, and waits for them.
	usesCosts bool
	hasTried  bool
	beyond    beyond

	graph    Graph
	costs    []int64
	edgeWork engine.Work
}

// NewPruner returns a pruner with all its attempts before it.
func NewPruner(board *shared.Board, owner Owner, attempts []Attempt, usesCosts bool) *Pruner {
	return &Pruner{board: board, owner: owner, attempts: attempts, usesCosts: usesCosts}
}

// IsFinished reports whether all attempts were made.
func (p *Pruner) IsFinished() bool { return len(p.attempts) == 0 }

// HasTried reports whether an attempt was made.
func (p *Pruner) HasTried() bool { return p.hasTried }

// Next returns the budget of the next attempt, and whether its time has come.
func (p *Pruner) Next() (budget engine.Work, isDue bool) {
	if p.IsFinished() && p.isWorthDropping() {
		return afterDropping, true
	}
	if p.IsFinished() || p.usesCosts && !p.board.AreCostsFinal() || p.board.Counters.Generated == 0 {
		return 0, false
	}
	return p.attempts[0].Budget, p.board.Counters.Work >= p.attempts[0].After
}

// IsIndependent waits until the search has shown what an edge costs it.
func (p *Pruner) IsIndependent() bool { return p.edgeWork > 0 && !p.IsFinished() }

// Prepare implements engine.Side.
func (p *Pruner) Prepare(context.Context) error {
	counters := &p.board.Counters
	p.graph = p.owner.Graph()
	p.edgeWork = edgeWorkToCome + counters.Work/max(counters.Generated, 1)
	p.costs = make([]int64, len(p.graph.Task.Actions))
	for action := range p.costs {
		p.costs[action] = p.board.Costs.Floor(int32(action))
	}
	return nil
}

// Work implements engine.Side.
func (p *Pruner) Work(ctx context.Context, budget engine.Work) (err error) {
	if p.beyond.isDropped != nil {
		p.graph = p.graph.without(p.beyond.isDropped)
	}
	p.graph, err = p.graph.ByPairs(ctx, budget)
	// Phases weaken the linear programs, which get until the last attempt to settle a task with numbers.
	maySort := len(p.graph.Task.Fluents) == 0 || len(p.attempts) <= 1
	if err == nil && p.usesCosts && maySort && p.graph.Task.Unsolvable == "" {
		p.graph, err = p.graph.byPhases(ctx, budget)
	}
	if err == nil && p.usesCosts && p.graph.Task.Unsolvable == "" {
		p.graph, err = p.graph.byCosts(ctx, p.costs, budget/2, p.edgeWork)
	}
	return err
}

// Publish counts no work: pruning is done once, and earns the other engines nothing.
func (p *Pruner) Publish(context.Context) (engine.Work, bool, error) {
	p.attempts = p.attempts[min(1, len(p.attempts)):]
	p.beyond.isDropped = nil
	p.hasTried = true
	p.owner.Adopt(p.graph)
	return 0, p.IsFinished() && p.beyond.multipliers == nil, nil
}

// Close gives up the attempts that are left.
func (p *Pruner) Close() { p.attempts = nil }

// Package bounds gives a search its heuristic, and decides how much work goes
// into it. Set-up gets a share of the effort spent so far, so an easy task ends
// before it has cost much.
package bounds

import (
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/flow"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/statespace"
)

const (
	// Set-up may take as long as the search up to fullShareUntil. Its returns
	// diminish, so beyond that it gets one part in laterDivisor.
	fullShareUntil, laterDivisor = 3 * engine.Second, 6
	// headStart is granted where even the first expansions are expensive.
	headStart = 4 * engine.Millisecond
	// Each improvement means evaluating the open states again, so they are few and
	// large: from leastBudget, growing by half until they pass longBudget.
	leastBudget, longBudget = 2 * engine.Millisecond, engine.Second
	// samples is how many of the search's states an improvement aims at.
	samples = 64
	// searchPerState is the work that a state costs the search beside its evaluation.
	searchPerState = 150
	// searchPerRefit is how much longer the search runs than new costs may take.
	searchPerRefit = 8
)

// Search is what set-up needs to know of the search that it serves.
type Search interface {
	// Sample copies some of the vertices that were expanded.
	Sample(count int) [][]uint64
	// SavesCalls reports whether a better heuristic would spare calls too.
	SavesCalls() bool
}

// SetUp is the engine.Side that improves a heuristic.
type SetUp struct {
	*problem.Problem
	*shared.Board
	search Search
	// Multipliers, unless nil, gives those of the flow bound, or nil.
	Multipliers func() *flow.Function

	// building is nil until Start.
	building *admissible.Heuristic
	// granted sums the budgets of the present heuristic, and published is its work so far.
	granted, published engine.Work
	// since is the effort that earns it nothing.
	since engine.Work
	// revision is the ledger's when the heuristic last took its costs, and
	// refitAt the effort from which it may do so again.
	revision    int
	refitAt     engine.Work
	hasTriedAll bool
}

// NewSetUp returns a set-up that has no heuristic yet.
func NewSetUp(p *problem.Problem, board *shared.Board, search Search) *SetUp {
	return &SetUp{Problem: p, Board: board, search: search}
}

// Start begins a heuristic for a task, unless there is one or none is wanted.
func (s *SetUp) Start(ctx context.Context, task *fdr.Task, space *statespace.Space) error {
	if s.Heuristic == problem.Blind || s.building != nil {
		return nil
	}
	if err := s.Asker.ReadFloors(ctx); err != nil {
		return err
	}
	s.since = 0
	return s.begin(ctx, task, space, s.Costs.Floor)
}

// Restart replaces the heuristic by one for a task with actions and costs of its
// own. Of the effort so far, only the credit counts for it. Refit must not follow.
func (s *SetUp) Restart(ctx context.Context, task *fdr.Task, space *statespace.Space, floor func(action int32) fixed.Cost, credit engine.Work) error {
	s.since = s.effort() - credit
	return s.begin(ctx, task, space, floor)
}

func (s *SetUp) begin(ctx context.Context, task *fdr.Task, space *statespace.Space, floor func(action int32) fixed.Cost) error {
	built, err := admissible.New(ctx, task, space, s.Heuristic, floor, s.Threads)
	if err != nil {
		return err
	}
	built.PaysSurcharges = s.Latency.Source == latency.PDDL
	s.building = built
	s.granted, s.published = 0, built.Spent
	s.revision = s.Costs.Revision
	return nil
}

// Forget drops the heuristic, as when its task or its costs no longer hold.
func (s *SetUp) Forget() { s.building = nil }

// Estimates returns the heuristic, or nil.
func (s *SetUp) Estimates() control.Heuristic {
	if s.building == nil {
		return nil
	}
	return s.building
}

// Names lists the parts of the estimate.
func (s *SetUp) Names() []string {
	if s.building == nil {
		return nil
	}
	return s.building.Names()
}

// HasTriedAll reports whether an improvement was large enough to weigh every part of the estimate.
func (s *SetUp) HasTriedAll() bool { return s.hasTriedAll }

// effort is what a better heuristic could have saved some of: the work of the
// search and, where that asks about every state it expands, the estimator's.
func (s *SetUp) effort() engine.Work {
	if s.search.SavesCalls() && s.Costs.PerEdge() {
		return s.Counters.Work + s.Latency.Effort()
	}
	return s.Counters.Work
}

// Next returns the budget of the next improvement, and whether the search has earned it.
func (s *SetUp) Next() (budget engine.Work, isDue bool) {
	if s.building == nil || !s.building.Improvable() {
		return 0, false
	}
	effort := s.effort() - s.since
	allowance := min(effort, fullShareUntil+effort/laterDivisor)
	if s.Latency.IsExpensive() || s.Heuristic == problem.SCP {
		allowance += headStart
	}
	least := max(leastBudget, min(3*s.granted/2, longBudget+s.granted/4))
	return max(allowance-s.granted, least), allowance-s.granted >= least
}

// IsIndependent is false, since an improvement uses every thread by itself. The
// last one that was run ahead would be both the largest and wasted.
func (s *SetUp) IsIndependent() bool { return false }

// Prepare implements engine.Side.
func (s *SetUp) Prepare(context.Context) error {
	s.building.Observe(min(s.Best.Searched(), fixed.MaxPath), s.Counters.Expanded)
	if s.Multipliers != nil && (s.AreCostsFinal() || s.Latency.Source == latency.PDDL) {
		s.building.Offer(s.Multipliers())
	}
	return nil
}

// Work implements engine.Side.
func (s *SetUp) Work(ctx context.Context, budget engine.Work) error {
	s.granted += budget
	s.hasTriedAll = s.hasTriedAll || budget >= admissible.BudgetForAll
	askingPerState := (s.effort() - s.Counters.Work) / max(s.Counters.States, 1)
	return s.building.Improve(ctx, budget, s.search.Sample(samples), searchPerState+askingPerState)
}

// Publish implements engine.Side. A set-up is never done, since new costs may bring it more to do.
func (s *SetUp) Publish(context.Context) (engine.Work, bool, error) {
	return s.publish(), false, nil
}

func (s *SetUp) publish() (spent engine.Work) {
	spent = s.building.Spent - s.published
	s.published = s.building.Spent
	return spent
}

// Close keeps the estimates, and frees what only improving them would need.
func (s *SetUp) Close() {
	if s.building != nil {
		s.building.Freeze()
		s.publish()
	}
}

// Refit feeds refined bounds to the heuristic, now or as often as that is cheap beside the search.
func (s *SetUp) Refit(ctx context.Context, now bool) (spent engine.Work, err error) {
	if s.building == nil || s.revision == s.Costs.Revision || s.effort() < s.refitAt && !now {
		return 0, nil
	}
	err = s.building.Refit(ctx, s.Costs.Floor)
	spent = s.publish()
	s.revision = s.Costs.Revision
	s.refitAt = s.effort() + max(spent, s.Counters.Work/searchPerRefit)
	return spent, err
}

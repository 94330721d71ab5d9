package bound

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

const (
	// LM-cut cannot pause, so it is left out beyond this many actions times goals.
	mostForCuts = 3_000_000
	// poolPart is how near a pool must come to the critical path at the start. Later it may be the better bound.
	poolPart = 0.7
	// poolPatience is the work after which no more pools are tried, and workToWeigh that of preparing one, for each action.
	poolPatience, workToWeigh heuristic.Work = 300e6, 1000
)

// Bounds joins all that is known of the rest of a plan. One goroutine may use it at a time.
type Bounds struct {
	Path *CriticalPath
	// Pool is the busiest, and Costs bounds the costs of the steps. Each is nil where it adds nothing.
	Pool  *Pool
	Costs *Sum
	// IsTooLarge says that neither was tried.
	IsTooLarge bool

	// relaxation is nil before Strengthen. busiest has the pools that ByTours tries.
	relaxation *Relaxation
	busiest    []*Pool
	work       heuristic.Work
}

// New returns Bounds that have only the critical path.
func New(m *model.Model, actions []int32) *Bounds { return &Bounds{Path: NewCriticalPath(m, actions)} }

// Strengthen adds the bounds that pay at the start of a plan. The error is that of the context.
func (b *Bounds) Strengthen(ctx context.Context) error {
	m, actions := b.Path.Model, b.Path.actions
	b.IsTooLarge = len(actions)*len(m.Goal.Literals) > mostForCuts
	if b.IsTooLarge || m.Unbounded != "" {
		return nil
	}
	relaxation, start := NewRelaxation(m, actions), &Situation{Machine: m.NewMachine()}
	b.relaxation = relaxation
	b.Costs = relaxation.NewSum(func(action int32) fixed.Rational { return m.Ticks(m.Actions[action].SureCost()) })
	longest := model.Time(poolPart * float64(b.Path.Makespan(start)))
	limit := b.work + poolPatience
	for _, pool := range relaxation.Pools() {
		if m.TimeWeight.Sign() == 0 || b.work > limit || ctx.Err() != nil {
			break
		}
		relaxation.Weigh(pool)
		pool.atStart = pool.Makespan(start, b.Path)
		if pool.atStart > longest {
			b.Pool, longest = pool, pool.atStart
		}
		b.noteBusy(pool)
		b.work += pool.sum.Work() + workToWeigh*heuristic.Work(len(actions))
	}
	return ctx.Err()
}

// Least returns the makespan that no plan from a situation beats, or model.Never,
// and what its steps to come cost at least, in ticks.
func (b *Bounds) Least(at *Situation) (makespan model.Time, cost fixed.Rational) {
	makespan = b.Path.Makespan(at)
	if makespan == model.Never {
		return makespan, cost
	}
	if b.Pool != nil {
		makespan = max(makespan, b.Pool.Makespan(at, b.Path))
	}
	if b.Costs != nil {
		cost = b.Costs.Least(at)
	}
	return makespan, cost
}

// Work is the total so far.
func (b *Bounds) Work() heuristic.Work {
	work := b.work + b.Path.Work
	if b.Pool != nil {
		work += b.Pool.sum.Work()
	}
	if b.Costs != nil {
		work += b.Costs.Work()
	}
	return work
}

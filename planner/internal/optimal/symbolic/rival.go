package symbolic

import (
	"context"
	"errors"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/potential"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/optimal/rival"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

const (
	// fitBudget is the work for a potential function, beyond which a plain search is as good.
	fitBudget = 60 * engine.Millisecond
	// Costs in finer fractions than one in maxScale make the layers thin.
	maxScale = 2
	// A potential below this part of the proven bound makes steps free on both sides, and prunes too little to pay for that.
	leastPotential = 0.6
	// Each distinct cost takes a pass over every layer, so a potential may add only so many.
	distinctFactor, distinctExtra = 2, 6
)

// series is the searches of one task, each under a cost function.
type series struct {
	task  *fdr.Task
	costs rival.Costs
	// before is the work of all but the latest.
	before engine.Work
	latest *Search
}

// NewRival returns a search that keeps only the numbers that have few values, and takes each action at its least cost.
func NewRival(task *fdr.Task, costs rival.Costs) rival.Search {
	return &series{task: task, costs: costs, latest: New(task, nil)}
}

func (s *series) Progress() (engine.Work, bool) {
	return s.before + s.latest.Work, s.latest.isAdvancing
}

func (s *series) Run(ctx context.Context, owner rival.Owner) error {
	view, err := viewOf(ctx, s.task, s.costs.Least)
	if err != nil {
		return err
	}
	functions, spent := costFunctions(ctx, view.task, view.costs, s.costs.Proven)
	s.before += view.work + spent
	for _, function := range functions {
		s.before += s.latest.Work
		s.latest = New(view.task, function.costs)
		translating := owner
		translating.Offer = func(actions []int32) error { return owner.Offer(view.restore(actions)) }
		translating.Prove = func(bound fixed.Cost) {
			if bound < fixed.Infinite {
				bound = function.restore(bound)
			}
			owner.Prove(bound)
		}
		// A* reports an overflow, if it matters.
		if err := s.latest.Run(translating); err != nil && !errors.Is(err, fixed.ErrOverflow) {
			return err
		}
	}
	return nil
}

// costFunction is costs to search by, and what a bound under them says of the true ones.
type costFunction struct {
	costs   []fixed.Cost
	restore func(fixed.Cost) fixed.Cost
}

// costFunctions prefers the costs that a potential function leaves over, which
// makes a blind search an informed one (Fišer, Torralba and Hoffmann, AAAI 2022).
// Their optimum may fall short of the true one, which is then searched for.
func costFunctions(ctx context.Context, task *fdr.Task, costs []fixed.Cost, proven fixed.Cost) (functions []costFunction, spent engine.Work) {
	plain := costFunction{costs, func(bound fixed.Cost) fixed.Cost { return bound }}
	small := admissible.NewCosts(len(costs), func(action int32) fixed.Cost { return costs[action] }, 0)
	var prices *potential.Function
	if fitter := potential.NewFitter(task, small.Units); fitter != nil {
		prices, spent = fitter.Fit(ctx, fitBudget, nil)
	}
	if prices == nil || prices.Potential(task.Init) <= 0 {
		return []costFunction{plain}, spent
	}
	rest := costFunction{costs: make([]fixed.Cost, len(costs)), restore: func(bound fixed.Cost) fixed.Cost {
		return min(prices.Bound(task.Init, bound), fixed.MaxPath/small.Unit) * small.Unit
	}}
	for action, cost := range prices.Rest {
		rest.costs[action] = fixed.Cost(cost)
		if cost == heuristic.Unusable {
			rest.costs[action] = fixed.Infinite
		}
	}
	isWeak := float64(rest.restore(0)) < leastPotential*float64(proven)
	if isWeak || prices.Scale > maxScale || distinct(rest.costs) > distinctFactor*distinct(plain.costs)+distinctExtra {
		return []costFunction{plain}, spent
	}
	return []costFunction{rest, plain}, spent
}

func distinct(costs []fixed.Cost) int {
	return len(slices.Compact(slices.Sorted(slices.Values(costs))))
}

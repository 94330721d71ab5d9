package prover

import (
	"context"
	"errors"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/potential"
	"github.com/plandem-go/plandem/internal/pruning/h2"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// symbolicProgress is what the symbolic searches have shown by themselves.
type symbolicProgress struct {
	bound fixed.Cost
	// hasLed tells that one has raised the run's bound.
	hasLed bool
}

// costFunction is costs to search by, and what a bound under them says of the true ones.
type costFunction struct {
	costs   []fixed.Cost
	restore func(fixed.Cost) fixed.Cost
}

// searchSymbolically prefers the costs that a potential function leaves over,
// which makes a blind search an informed one (Fišer, Torralba and Hoffmann,
// AAAI 2022). Their optimum may fall short of the true one, which is then searched for.
func (p *Prover) searchSymbolically() engine.Engine {
	var before engine.Work
	search := symbolic.New(p.Task, nil)
	p.symbolic.bound = 0
	total := func() engine.Work { return before + search.Work }
	return engine.FromSearch(total, func(ctx context.Context, pause engine.Pause) error {
		task := h2.CompleteGoal(p.Task)
		functions, spent := p.costFunctions(ctx, task)
		before += spent
		for _, function := range functions {
			before, search = total(), symbolic.New(task, function.costs)
			if err := search.Run(p.ownerOf(ctx, function, pause)); errors.Is(err, fixed.ErrOverflow) {
				continue // A* reports it, if it matters
			} else if err != nil || p.Best.Proven() >= p.Best.LeastTight() {
				return err
			}
		}
		return nil
	})
}

func (p *Prover) ownerOf(ctx context.Context, function costFunction, pause engine.Pause) symbolic.Owner {
	return symbolic.Owner{
		Pause: func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return pause(false)
		},
		Guard: p.Controls.Guard,
		Offer: func(actions []int32) error {
			path, err := p.Follow(actions)
			if err != nil {
				return err
			}
			return p.Best.Offer(path)
		},
		Prove: func(bound fixed.Cost) {
			if bound < fixed.Infinite {
				bound = function.restore(bound)
			}
			p.symbolic.bound, p.symbolic.hasLed = max(p.symbolic.bound, bound), p.symbolic.hasLed || bound > p.Best.Proven()
			p.Best.Prove(bound)
		},
	}
}

func (p *Prover) costFunctions(ctx context.Context, task *fdr.Task) (functions []costFunction, spent engine.Work) {
	const fitBudget = 60 * engine.Millisecond
	plain := costFunction{make([]fixed.Cost, len(task.Actions)), func(bound fixed.Cost) fixed.Cost { return bound }}
	for action := range plain.costs {
		plain.costs[action] = p.Costs.Floor(int32(action))
	}
	small := admissible.NewCosts(len(task.Actions), p.Costs.Floor, 0)
	var prices *potential.Function
	if fitter := potential.NewFitter(task, small.Units); fitter != nil {
		prices, spent = fitter.Fit(ctx, fitBudget, nil)
	}
	if prices == nil || prices.Lack(task.Init) <= 0 {
		return []costFunction{plain}, spent
	}
	rest := costFunction{restore: func(bound fixed.Cost) fixed.Cost {
		return min(prices.Bound(task.Init, bound), fixed.MaxPath/small.Unit) * small.Unit
	}}
	for _, cost := range prices.Rest {
		if rest.costs = append(rest.costs, fixed.Cost(cost)); cost == heuristic.Unusable {
			rest.costs[len(rest.costs)-1] = fixed.Infinite
		}
	}
	// Each distinct cost takes a pass over every layer, and fractions make the layers thin.
	if prices.Scale > 2 || distinct(rest.costs) > 2*distinct(plain.costs)+6 {
		return []costFunction{plain}, spent
	}
	return []costFunction{rest, plain}, spent
}

func distinct(costs []fixed.Cost) int {
	return len(slices.Compact(slices.Sorted(slices.Values(costs))))
}

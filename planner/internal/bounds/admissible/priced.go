package admissible

import (
	"context"
	"math"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/potential"
	"github.com/plandem-go/plandem/internal/heuristic/scp"
)

// priced is a potential function, plus abstractions on the costs that it leaves
// over. It sees what is used up and made again, which saturation one
// abstraction at a time may miss.
type priced struct {
	fitter   *potential.Fitter
	function *potential.Function
	rest     *scp.Heuristic
	// inUse tells that it adds to the plain abstractions, and leads that it is the better of the two.
	inUse, leads bool
	// losses counts the trials that showed no use for it.
	losses int
}

const (
	// BudgetForAll is the least with which every part is tried, potentials last.
	BudgetForAll = 100_000_000
	mostLosses   = 2
)

// share is the part of a budget that goes to it.
func (p *priced) share(budget heuristic.Work) heuristic.Work {
	switch {
	case budget < BudgetForAll || p.losses >= mostLosses:
		return 0
	case p.leads:
		return budget * 3 / 4
	case p.inUse:
		return budget / 3
	}
	return budget / 5
}

func (h *Heuristic) improvePriced(ctx context.Context, budget heuristic.Work, states [][]int32) error {
	p := &h.priced
	if !p.inUse {
		if p.fitter == nil {
			if p.fitter = potential.NewFitter(h.task, h.costs.Units); p.fitter == nil {
				p.losses = mostLosses
				return nil
			}
		}
		function, spent := p.fitter.Fit(ctx, budget, states)
		if h.Spent += spent; function == nil {
			return ctx.Err()
		}
		p.function, p.rest, budget = function, scp.New(h.task, function.Rest, h.threads), max(budget-spent, budget/2)
	}
	spent, err := p.rest.Improve(ctx, budget, states)
	h.Spent += spent
	h.judgePriced(states)
	return err
}

// judgePriced compares it with the plain abstractions on states that the search has expanded.
func (h *Heuristic) judgePriced(states [][]int32) {
	p, plain, typical := &h.priced, h.abstractions.Evaluator(), h.costs.typical()
	own := p.evaluator()
	// These are how many states each would leave to expand.
	var withBoth, withPlain, withOwn float64
	for _, state := range states {
		a, b := float64(plain.Estimate(state)), float64(own.Estimate(state))
		withPlain++
		withBoth += math.Pow(shrinkPerStep, min(a-b, 0)/typical)
		withOwn += math.Pow(shrinkPerStep, min((a-b)/typical, widestGain))
	}
	p.inUse, p.leads = withBoth < worthwhilePart*withPlain, withOwn < withPlain
	if !p.inUse {
		p.losses, p.leads, p.function, p.rest = p.losses+1, false, nil, nil
	}
}

func (p *priced) evaluator() heuristic.Evaluator {
	return &pricedEvaluator{function: p.function, rest: p.rest.Evaluator()}
}

type pricedEvaluator struct {
	function *potential.Function
	rest     heuristic.Evaluator
	work     heuristic.Work
}

func (e *pricedEvaluator) Estimate(state []int32) int32 {
	e.work += heuristic.Work(len(state))
	rest := e.rest.Estimate(state)
	if rest == heuristic.DeadEnd {
		return rest
	}
	return int32(min(e.function.Bound(state, int64(rest)), int64(heuristic.MaxValue)))
}

func (e *pricedEvaluator) Work() heuristic.Work { return e.work + e.rest.Work() }

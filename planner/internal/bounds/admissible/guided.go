package admissible

import (
	"context"
	"math"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/flow"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/heuristic/scp"
)

// Multipliers is the name of the part that the flow bound gives.
const Multipliers = "flow multipliers"

// guided is the multipliers of the flow bound, plus abstractions on the costs that they leave over.
type guided struct {
	// offered is the latest, and function the one that was last tried.
	offered, function *flow.Function
	// rest is nil unless they are in use. isAlone tells that the other parts add nothing to them.
	rest    *scp.Heuristic
	isAlone bool
}

const (
	// Multipliers are tried if they alone reach promisingPart of the other estimates.
	promisingPart = 0.9
	// A part is used if it leaves less than worthwhilePart of the states to expand.
	worthwhilePart = 0.7
	// A gain of more than widestGain typical costs counts as that.
	widestGain = 4
)

// Offer has the next improvement weigh multipliers that hold for the task and its costs.
func (h *Heuristic) Offer(function *flow.Function) { h.guided.offered = function }

// guidedShare is the part of a budget that goes to the abstractions on what the multipliers leave.
func (h *Heuristic) guidedShare(budget heuristic.Work, samples [][]uint64) heuristic.Work {
	g := &h.guided
	if g.offered != g.function && g.offered != nil && len(samples) > 0 && h.abstractions != nil {
		g.function, g.rest = g.offered, nil
		var sumOthers, sumOwn float64
		h.compareGuided(samples, budget, func(others, own fixed.Cost) {
			if others < fixed.Infinite {
				sumOthers += float64(others)
				sumOwn += float64(own)
			}
		})
		if sumOwn > promisingPart*sumOthers {
			g.rest = h.newRest()
		}
	}
	switch {
	case g.rest == nil:
		g.isAlone = false
		return 0
	case g.isAlone:
		return budget * 3 / 4
	}
	return budget / 3
}

func (h *Heuristic) newRest() *scp.Heuristic {
	rest := h.guided.function.Rest
	if h.numbers == nil {
		return scp.New(h.task, rest, h.threads)
	}
	costs := make([]int32, len(h.numbers.view.Prices))
	for i, price := range h.numbers.view.Prices {
		costs[i] = rest[price.Action]
	}
	return scp.New(h.numbers.view.Task, costs, h.threads)
}

// compareGuided visits the estimates of some samples: by the other parts, and by the multipliers.
func (h *Heuristic) compareGuided(samples [][]uint64, budget heuristic.Work, visit func(others, own fixed.Cost)) {
	others, own := h.newPlainEvaluator(), h.newPlainEvaluator()
	own.parts, own.guide = nil, h.newGuide(own)
	until := h.Spent + budget/trialDivisor
	for i, sample := range samples {
		a, work := others.Estimate(sample)
		b, ownWork := own.Estimate(sample)
		visit(a, b)
		h.Spent += work + ownWork
		if h.Spent > until && i >= len(samples)/4 {
			return
		}
	}
}

// improveGuided takes the samples both as they are and as the abstractions see them.
func (h *Heuristic) improveGuided(ctx context.Context, budget heuristic.Work, samples [][]uint64, states [][]int32) error {
	g := &h.guided
	if g.rest == nil {
		return nil
	}
	spent, err := g.rest.Improve(ctx, budget, states)
	h.Spent += spent
	if err != nil || len(samples) == 0 {
		return err
	}
	// These are how many states each would leave to expand.
	var withOthers, withBoth, withOwn float64
	typical := h.costs.typical() * float64(h.costs.Unit)
	h.compareGuided(samples, budget, func(others, own fixed.Cost) {
		gain := float64(own-others) / h.step(typical)
		withOthers++
		withBoth += math.Pow(shrinkPerStep, -max(gain, 0))
		withOwn += math.Pow(shrinkPerStep, min(-gain, widestGain))
	})
	g.isAlone = withOwn <= withBoth
	if withBoth >= worthwhilePart*withOthers {
		g.rest, g.isAlone = nil, false
	}
	return nil
}

// step is the gain in cost that shrinks a search by shrinkPerStep. Where most actions
// are far too costly to be of use, as on a map with all roads, that is well below their mean.
func (h *Heuristic) step(typical float64) float64 {
	const partsOfABound = 25
	return max(min(typical, float64(h.proven)/partsOfABound), float64(h.costs.Unit))
}

// guide is the part of an evaluator that reads the multipliers.
type guide struct {
	function *flow.Evaluator
	// rest may be nil, and state is nil for a task without numbers.
	rest  heuristic.Evaluator
	state *linear.State
}

func (h *Heuristic) newGuide(e *evaluator) *guide {
	g := &guide{function: h.guided.function.Evaluator(), state: e.numeric}
	switch rest := h.guided.rest; {
	case rest == nil:
	case h.numbers == nil:
		g.rest = rest.Evaluator()
	default:
		g.rest = onState{h.inView(rest), e.numeric}
	}
	return g
}

func (g *guide) estimate(values []int32) (estimate fixed.Cost, work heuristic.Work) {
	var counts []int64
	if g.state != nil {
		if !g.state.IsCounted {
			return 0, 0
		}
		values, counts = g.state.Values, g.state.Counts
	}
	var rest int32
	if g.rest != nil {
		before := g.rest.Work()
		rest = g.rest.Estimate(values)
		work = g.rest.Work() - before
	}
	if rest == heuristic.DeadEnd {
		return fixed.Infinite, work
	}
	return g.function.Estimate(values, counts, rest), work + g.function.Work()
}

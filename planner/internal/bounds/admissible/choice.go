package admissible

import (
	"context"
	"math"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// Observe tells the heuristic how far the search has got, which shows how fast it grows.
func (h *Heuristic) Observe(proven fixed.Cost, expanded int64) {
	h.proven, h.expanded = proven, expanded
}

// contender is a part of the estimate, with what it made of the samples.
type contender struct {
	numeric.Evaluator
	// method is meaningless for the abstractions, which are the first contender.
	method    numeric.Method
	estimates []int32
}

// chooseMethods tries every method on some states, of which the start is the
// first, and keeps the set with which the search promises to take the least work.
func (h *Heuristic) chooseMethods(ctx context.Context, states []*linear.State, budget, perState heuristic.Work) {
	n := h.numbers
	contenders := h.try(ctx, states, budget)
	growth := h.growth(strongest(contenders, -1, 0))
	best, least := 0, math.Inf(1)
	for set := range 1 << len(contenders) {
		if work := growth.promisedWork(contenders, set, perState); work < least {
			best, least = set, work
		}
	}
	n.idle, n.methods = best&1 == 0, nil
	for k, c := range contenders[1:] {
		if best>>(k+1)&1 != 0 {
			n.methods = append(n.methods, c.method)
		}
	}
}

func (h *Heuristic) try(ctx context.Context, states []*linear.State, budget heuristic.Work) []contender {
	contenders := []contender{{Evaluator: h.inView(h.abstractions)}}
	for _, method := range []numeric.Method{numeric.SecondOrder, numeric.Counting, numeric.LMCut, numeric.CountingThenLMCut, numeric.Intervals} {
		if h.numbers.heuristics.Supports(method) {
			contenders = append(contenders, contender{Evaluator: h.numbers.heuristics.Evaluator(method), method: method})
		}
	}
	var spent heuristic.Work
	for _, state := range states {
		spent = 0
		for k := range contenders {
			c := &contenders[k]
			c.estimates = append(c.estimates, c.Estimate(state))
			spent += c.Work()
		}
		if spent > budget || ctx.Err() != nil {
			break
		}
	}
	h.Spent += spent
	return contenders
}

// strongest is the estimate of a sample by a set of contenders, which has a bit for each.
func strongest(contenders []contender, set, sample int) (estimate int32) {
	for k, c := range contenders {
		estimate = max(estimate, int32(set>>k&1)*c.estimates[sample])
	}
	return estimate
}

// growth says that a search expands as many states as a power of the gap between
// its bound and the start's estimate, in steps. Numeric spaces have many paths to
// each state, so they grow more like that than exponentially.
type growth struct{ step, gap, power float64 }

// growth fits the model to the search so far, given the best estimate of the start.
func (h *Heuristic) growth(start int32) growth {
	const (
		// gapAhead is how much wider the gap is taken to get.
		gapAhead              = 4
		leastPower, mostPower = 2, 8
	)
	step := h.costs.mean()
	gap := gapAhead + max(float64(h.proven/h.costs.Unit)-float64(start), 0)/step
	return growth{step, gap, min(max(math.Log(float64(h.expanded+1))/math.Log(gap), leastPower), mostPower)}
}

// promisedWork is the work of a state under a set of contenders, times how many
// more states it expands than all of them together would.
func (m growth) promisedWork(contenders []contender, set int, perState heuristic.Work) float64 {
	// A missed dead end counts as so many times the gap. There may be no end to the states behind it.
	const deadEndShortfall = 2
	tried := len(contenders[0].estimates)
	work, states := float64(perState)*float64(tried), 0.0
	for k, c := range contenders {
		work += float64(set>>k&1) * float64(c.Work())
	}
	for i := range tried {
		all, own := strongest(contenders, -1, i), strongest(contenders, set, i)
		shortfall := float64(all-own) / m.step / m.gap
		if all == heuristic.DeadEnd && own != all {
			if shortfall = deadEndShortfall; i == 0 {
				return math.Inf(1)
			}
		}
		states += math.Pow(1+shortfall, m.power)
	}
	return work * states
}

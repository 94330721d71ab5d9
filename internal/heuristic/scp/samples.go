package scp

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

const (
	maxSamples = 1500
	// workPerSample is the budget that pays for one more sample in a round.
	workPerSample = 100_000
	// longestWalk bounds a random walk from the initial state.
	longestWalk = 200
)

// addSamples takes some of the search's states, and the ends of random walks
// from them and from the initial state. The walks reach what the search does
// not offer: dead ends, and states that lie further on.
func (h *Heuristic) addSamples(given [][]int32, meter *model.Meter) {
	wanted := int(min(maxSamples/4, 12+meter.Left()/workPerSample))
	evaluator, stop := h.Evaluator(), meter.Spent+meter.Left()/16
	depth := h.planLength(evaluator.Estimate(h.task.Init))
	for i, pick := range h.random.Perm(len(given))[:min(len(given), wanted*2/3)] {
		start := slices.Clone(given[pick])
		if i%3 == 2 && meter.Spent < stop {
			start = h.walk(start, 1+h.random.IntN(1+depth/4), evaluator, meter)
		}
		h.samples = append(h.samples, start)
	}
	for made := min(len(given), wanted*2/3); made < wanted && meter.Spent < stop && !meter.Cancelled(); made++ {
		h.samples = append(h.samples, h.walk(h.task.Init, 1+h.random.IntN(2*depth), evaluator, meter))
	}
	if extra := len(h.samples) - maxSamples; extra > 0 {
		h.samples = slices.Delete(h.samples, 1, 1+extra)
	}
	for _, m := range h.pool {
		m.located = nil
	}
	for _, o := range h.orders {
		o.estimates = nil
	}
}

// planLength guesses the number of steps of a plan that costs that much.
func (h *Heuristic) planLength(estimate int32) int {
	total, usable := int64(1), int64(0)
	for _, cost := range h.costs {
		if cost != heuristic.Unusable {
			total, usable = total+int64(cost), usable+1
		}
	}
	return int(min(longestWalk/2, max(10, int64(estimate)*usable/total)))
}

// walk takes random steps. It steps back from a known dead end, unless it is the last.
func (h *Heuristic) walk(state []int32, steps int, evaluator heuristic.Evaluator, meter *model.Meter) []int32 {
	before := evaluator.Work()
	for ; steps > 0 && !meter.Exhausted(); steps-- {
		next := h.task.RandomSuccessor(state, h.random, meter)
		if next == nil {
			break
		}
		if steps == 1 || evaluator.Estimate(next) != heuristic.DeadEnd {
			state = next
		}
	}
	meter.Spent += evaluator.Work() - before
	return state
}

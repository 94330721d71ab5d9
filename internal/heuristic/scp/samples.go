package scp

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
	"github.com/plandem-go/plandem/internal/heuristic/scp/projection"
)

const (
	maxSamples = 1500
	// workPerSample is the budget that pays for one more sample in a round.
	workPerSample = 100_000
	// longestWalk bounds a random walk from the initial state.
	longestWalk = 100
)

// addSamples takes some of the search's states, and the ends of random walks
// from them and from the initial state. The walks reach what the search does
// not offer: dead ends, and states that lie further on.
func (h *Heuristic) addSamples(given [][]int32, meter *model.Meter) {
	wanted := int(min(maxSamples/4, 12+meter.Left()/workPerSample))
	evaluator, stop := h.Evaluator(), meter.Spent+meter.Left()/choreDivisor
	depth := h.planLength(evaluator.Estimate(h.task.Init))
	for made := 0; made < wanted && !meter.Cancelled(); made++ {
		switch {
		case made < min(len(given), wanted/2):
			h.samples = append(h.samples, slices.Clone(given[made*len(given)/min(len(given), wanted/2)]))
		case meter.Spent >= stop:
		case len(given) > 0 && h.random.IntN(5) > 0:
			start := slices.Clone(given[h.random.IntN(len(given))])
			h.samples = append(h.samples, h.walk(start, 1+h.random.IntN(1+depth/4), evaluator, meter))
		default:
			h.samples = append(h.samples, h.walk(h.task.Init, 1+h.random.IntN(depth), evaluator, meter))
		}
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
	return int(min(longestWalk, max(10, int64(estimate)*usable/total)))
}

// walk takes random steps. It steps back from a known dead end, unless that is its last step.
func (h *Heuristic) walk(state []int32, steps int, evaluator heuristic.Evaluator, meter *model.Meter) []int32 {
	before := evaluator.Work()
	for ; steps > 0 && !meter.Exhausted(); steps-- {
		applicable := h.task.Applicable(state, meter)
		if len(applicable) == 0 {
			break
		}
		next := h.task.Apply(applicable[h.random.IntN(len(applicable))], state, meter)
		if steps == 1 || evaluator.Estimate(next) != heuristic.DeadEnd {
			state = next
		}
	}
	meter.Spent += evaluator.Work() - before
	return state
}

// addRoots makes roots of a few of the search's states, and of those that a
// projection has not reached. Such a projection is dropped, to be made again.
// Only a search among representatives of symmetric states has any.
func (h *Heuristic) addRoots(given [][]int32, meter *model.Meter) {
	const maxRoots, perRound = 64, 2
	lacking := map[*member]bool{}
	for i, state := range given {
		wanted := i < perRound
		for _, m := range h.pool {
			if mapping, ok := m.system.Mapping.(*projection.Mapping); ok && !lacking[m] && mapping.Locate(state) == projection.Unreached {
				lacking[m], wanted = true, true
			}
		}
		meter.Add(15 * len(h.pool))
		if wanted {
			h.roots = append(h.roots, slices.Clone(state))
		}
	}
	h.roots = slices.Delete(h.roots, 1, max(1, len(h.roots)-maxRoots))
	if len(lacking) > 0 {
		h.pool = slices.DeleteFunc(h.pool, func(m *member) bool { return lacking[m] })
		h.orders = slices.DeleteFunc(h.orders, func(o *order) bool {
			return slices.ContainsFunc(o.shares, func(s share) bool { return lacking[s.member] })
		})
		h.exact, h.generators = false, newGenerators(h.task)
	}
}

package scp

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

const (
	maxOrders = 64
	// maxEntries bounds the distances that the orders store between them.
	maxEntries = 16 << 20
	// workPerLookup is about what one more abstraction adds to an evaluation,
	// and workPerState what a state costs a search without any.
	workPerLookup, workPerState = 3, 300
)

// selectOrders greedily takes the order that adds most to the samples'
// estimates, as long as memory remains for the next round's abstractions.
func selectOrders(orders []*order, meter *model.Meter) (kept []*order) {
	if len(orders) == 0 {
		return nil
	}
	best, deadEnd := make([]int32, len(orders[0].estimates)), int64(1)
	for _, o := range orders {
		deadEnd = max(deadEnd, 2*int64(o.estimates[0]))
	}
	// A gain only shrinks as orders are taken, so a stale one is an upper bound.
	gains := slices.Repeat([]int64{math.MaxInt64}, len(orders))
	used := map[*member]bool{}
	for stored, bytes := 0, 0; len(kept) < maxOrders && stored < maxEntries*3/4 && bytes < maxPoolBytes*2/3; {
		top := slices.Index(gains, slices.Max(gains))
		if gains[top] == 0 {
			break
		}
		meter.Add(len(best) + 2*len(gains))
		o := orders[top]
		o.gain = gain(best, o.estimates, deadEnd)
		if o.gain < gains[top] {
			gains[top] = o.gain
			continue
		}
		kept = append(kept, o)
		stored = stored + entries(o)
		gains[top] = 0
		raise(best, o.estimates)
		for _, s := range o.shares {
			if !used[s.member] {
				used[s.member], bytes = true, bytes+s.member.system.Bytes()
			}
		}
		o.lookups = len(used)
		meter.Add(30 * len(o.shares))
	}
	return kept
}

// gain is how far the estimates exceed the best, in total. The initial state
// counts as much as all the others, since it is the first bound a user sees.
func gain(best, estimates []int32, deadEnd int64) int64 {
	total := int64(len(best)) * int64(max(0, estimates[0]-best[0]))
	for sample, estimate := range estimates {
		if estimate > best[sample] {
			total += min(int64(estimate-best[sample]), deadEnd)
		}
	}
	return total
}

// worthEvaluating cuts selected orders off where they would slow a search down
// by more than they shrink it. It errs on the side of keeping them: a gain of
// the cheapest action's cost in every state is taken to save a factor of e⁴.
func (h *Heuristic) worthEvaluating(orders []*order) []*order {
	step := heuristic.MaxCost
	for _, cost := range h.costs {
		if cost > 0 {
			step = min(step, cost)
		}
	}
	count := 0
	bestSaving := math.Inf(-1)
	gained := 0.0
	for i, o := range orders {
		gained += float64(o.gain) / float64(step) / float64(len(h.samples))
		if saving := 4*gained - math.Log(float64(workPerState+workPerLookup*o.lookups)); saving >= bestSaving {
			count, bestSaving = i+1, saving
		}
	}
	return orders[:count]
}

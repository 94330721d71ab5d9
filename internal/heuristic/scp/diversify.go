package scp

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

const (
	// maxBatch is the most orders that are computed side by side.
	maxBatch = 4
	// patience is how many orders in a row may fail before a round ends early.
	patience = 60
	// settledTries is the number of tries per useful order at which orders have settled.
	settledTries = 8
)

// diversify computes orders for one sample after another and returns those,
// old and new, that are best for some sample.
func (h *Heuristic) diversify(ctx context.Context, meter *model.Meter) []*order {
	orders, best := slices.Clone(h.orders), make([]int32, len(h.samples))
	for _, o := range orders {
		raise(best, o.estimates)
	}
	tried, useful := 0, 0
	for failed, batch := 0, 1; batch > 0 && failed < patience; {
		made := make([]*order, batch)
		seed := h.random.Uint64()
		before := meter.Spent
		h.inParallel(ctx, meter, batch, func(i int, w *worker) {
			made[i] = h.tryOrder(tried+i, orders, best, rand.New(rand.NewPCG(seed, uint64(i))), w)
		})
		if ctx.Err() != nil {
			return nil
		}
		for _, o := range made {
			o.credit()
			failed++
			if raise(best, o.estimates) {
				orders = append(orders, o)
				failed = 0
				useful = useful + 1
			}
		}
		if len(orders) >= 2*maxOrders || entries(orders...) > maxEntries {
			orders = selectOrders(orders, meter)
		}
		tried += batch
		each := (meter.Spent-before)/heuristic.Work(batch) + 1
		batch = int(min(maxBatch, (meter.Left()+each/2)/each, heuristic.Work(1+maxEntries/4/(1+entries(made[0])))))
	}
	h.settled = tried > settledTries*(useful+1)
	return selectOrders(orders, meter)
}

// tryOrder makes a round's first order for the initial state. Half of the
// others start from the best order so far for their sample.
func (h *Heuristic) tryOrder(number int, orders []*order, best []int32, random *rand.Rand, w *worker) *order {
	sample := 0
	if number > 0 {
		sample = pickSample(best, random)
	}
	members := h.rank(sample, scoring(number)%scorings, random)
	if number > 0 && len(orders) > 0 && random.IntN(2) == 0 {
		members = mutate(bestFor(orders, sample), members, sample, random)
	}
	return h.saturate(members, sample, w)
}

func bestFor(orders []*order, sample int) *order {
	return slices.MaxFunc(orders, func(a, b *order) int { return cmp.Compare(a.estimates[sample], b.estimates[sample]) })
}

// pickSample prefers recent samples that are not dead ends.
func pickSample(best []int32, random *rand.Rand) int {
	const attempts = 20
	for range attempts {
		one, other := random.IntN(len(best)), random.IntN(len(best))
		if sample := max(one, other); best[sample] != abstraction.Infinite {
			return sample
		}
	}
	return 0
}

// raise reports whether some estimate was above the best.
func raise(best, estimates []int32) (raised bool) {
	for sample, estimate := range estimates {
		if estimate > best[sample] {
			best[sample], raised = estimate, true
		}
	}
	return raised
}

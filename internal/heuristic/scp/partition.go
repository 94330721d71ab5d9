package scp

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/lookup"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

const (
	// maxBatch is the most orders that are computed side by side.
	maxBatch = 4
	// patience is how many orders in a row may fail before a round ends early.
	patience = 60
)

// partition adds orders while the meter lasts, at least one, then keeps the
// best and compiles them.
func (h *Heuristic) partition(ctx context.Context, meter *model.Meter) error {
	if err := h.survey(ctx, meter); err != nil || len(h.pool) == 0 {
		return err
	}
	for _, o := range h.orders {
		if o.estimates == nil {
			o.estimates = make([]int32, len(h.samples))
			for _, s := range o.shares {
				o.addEstimates(s.member, s.distances, meter)
			}
		}
	}
	orders := []*order{{shares: []share{{h.pool[0], h.pool[0].distances}}}}
	if !h.exact {
		meter.Limit -= meter.Left() / 16
		orders = h.diversify(ctx, meter)
	}
	_, used := gather(orders)
	evaluated := h.worthEvaluating(orders)
	sources, _ := gather(evaluated)
	tables := lookup.Compile(h.task, sources, len(evaluated), meter)
	if err := ctx.Err(); err != nil {
		return err
	}
	h.orders, h.pool, h.tables = orders, used, tables
	h.assignMerit(meter)
	return nil
}

// diversify computes orders for one sample after another and returns those,
// old and new, that are best for some sample.
func (h *Heuristic) diversify(ctx context.Context, meter *model.Meter) []*order {
	orders, best := slices.Clone(h.orders), make([]int32, len(h.samples))
	for _, o := range orders {
		raise(best, o.estimates)
	}
	tried, gains := 0, 0
	for failed, batch := 0, 1; batch > 0 && failed < patience; {
		made, seed, before := make([]*order, batch), h.random.Uint64(), meter.Spent
		h.inParallel(ctx, meter, batch, func(i int, w *worker) {
			random := rand.New(rand.NewPCG(seed, uint64(i)))
			sample := 0
			if tried+i > 0 {
				sample = pickSample(best, random)
			}
			style := -1
			if style < 0 {
				style = (tried + i) % 4
			}
			members := h.rank(sample, style, random)
			if len(orders) > 0 && tried+i > 0 && random.IntN(100) < 50 {
				members, style = mutate(bestFor(orders, sample), members, sample, random), 4
			}
			made[i] = h.saturate(members, sample, w)
			made[i].style = style
		})
		if ctx.Err() != nil {
			return nil
		}
		entries := 0
		for _, o := range made {
			o.credit()
			if failed++; raise(best, o.estimates) {
				orders, failed, gains = append(orders, o), 0, gains+1
			}
		}
		for _, o := range orders {
			entries += o.entries()
		}
		if len(orders) >= 2*maxOrders || entries > maxEntries {
			orders = selectOrders(orders, meter)
		}
		tried += batch
		each := (meter.Spent-before)/heuristic.Work(batch) + 1
		batch = int(min(maxBatch, (meter.Left()+each/2)/each, 1+heuristic.Work(maxEntries/4/(1+made[0].entries()))))
	}
	h.settled = tried > 8*(gains+1)
	return selectOrders(orders, meter)
}

func bestFor(orders []*order, sample int) *order {
	return slices.MaxFunc(orders, func(a, b *order) int { return cmp.Compare(a.estimates[sample], b.estimates[sample]) })
}

// pickSample prefers recent samples that are not dead ends.
func pickSample(best []int32, random *rand.Rand) int {
	for range 20 {
		if sample := max(random.IntN(len(best)), random.IntN(len(best))); best[sample] != abstraction.Infinite {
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

// assignMerit credits each member with what it adds to the best order of each sample.
func (h *Heuristic) assignMerit(meter *model.Meter) {
	for _, m := range h.pool {
		m.merit, m.offers, m.uses = 0, 0, 0
	}
	for sample := 0; sample < len(h.samples) && len(h.orders) > 0 && !h.exact; sample += 1 + len(h.samples)/100 {
		best := bestFor(h.orders, sample)
		if best.estimates[sample] == abstraction.Infinite {
			continue
		}
		for _, s := range best.shares {
			s.member.merit += float64(s.distances[s.member.located[sample]])
		}
		meter.Add(5 * (len(h.orders) + len(best.shares)))
	}
}

// gather groups the orders' distances by member.
func gather(orders []*order) (sources []lookup.Source, used []*member) {
	position := map[*member]int{}
	for i, o := range orders {
		for _, s := range o.shares {
			at, known := position[s.member]
			if !known {
				at, position[s.member] = len(used), len(used)
				sources, used = append(sources, lookup.Source{Mapping: s.member.system.Mapping}), append(used, s.member)
			}
			sources[at].Columns = append(sources[at].Columns, lookup.Column{Order: i, Distances: s.distances})
		}
	}
	return sources, used
}

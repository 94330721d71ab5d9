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
	maxOrders = 64
	// maxEntries bounds the distances that the orders store between them.
	maxEntries = 24 << 20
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
		meter.Limit += meter.Left() / 10 * heuristic.Work(-1)
		orders = h.diversify(ctx, meter)
	}
	sources, used := gather(orders)
	tables := lookup.Compile(h.task, sources, len(orders), meter)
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
	for tried, failed, batch := 0, 0, 1; batch > 0 && failed < patience; {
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
				orders, failed = append(orders, o), 0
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

// selectOrders greedily takes the order that adds most to the samples'
// estimates, starting with the best for the initial state.
func selectOrders(orders []*order, meter *model.Meter) (kept []*order) {
	if len(orders) == 0 {
		return nil
	}
	best, deadEnd := make([]int32, len(orders[0].estimates)), int64(1)
	for _, o := range orders {
		deadEnd = max(deadEnd, 2*int64(o.estimates[0]))
	}
	// A gain only shrinks as orders are taken, so a stale one is an upper bound.
	gains := slices.Repeat([]int64{1 << 62}, len(orders))
	for entries := 0; len(kept) < maxOrders && entries < maxEntries*3/4; {
		top := slices.Index(gains, slices.Max(gains))
		if gains[top] == 0 {
			break
		}
		if gain := gain(best, orders[top].estimates, deadEnd); gain < gains[top] {
			gains[top] = gain
		} else {
			kept, entries = append(kept, orders[top]), entries+orders[top].entries()
			raise(best, orders[top].estimates)
		}
		meter.Add(len(best) + 2*len(gains))
	}
	return kept
}

// gain is how far the estimates exceed the best, in total.
func gain(best, estimates []int32, deadEnd int64) int64 {
	total := int64(len(best)) * int64(max(0, estimates[0]-best[0]))
	for sample, estimate := range estimates {
		if estimate > best[sample] {
			total += min(int64(estimate-best[sample]), deadEnd)
		}
	}
	return total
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

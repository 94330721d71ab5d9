package scp

import (
	"context"

	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/lookup"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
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
		meter.Limit -= meter.Left() / choreDivisor // for compiling
		orders = h.diversify(ctx, meter)
	}
	_, used := gather(orders)
	evaluated := h.worthEvaluating(orders)
	sources, _ := gather(evaluated)
	tables := lookup.Compile(h.task, sources, len(evaluated), meter)
	if err := ctx.Err(); err != nil {
		return err
	}
	h.orders = orders
	h.pool = used
	h.tables = tables
	h.assignMerit(meter)
	return nil
}

// assignMerit credits each member with what it adds to the best order of each sample.
func (h *Heuristic) assignMerit(meter *model.Meter) {
	for _, m := range h.pool {
		m.merit = 0
		m.offers = 0
		m.uses = 0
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
				sources = append(sources, lookup.Source{Mapping: s.member.system.Mapping})
				used = append(used, s.member)
			}
			sources[at].Columns = append(sources[at].Columns, lookup.Column{Order: i, Distances: s.distances})
		}
	}
	return sources, used
}

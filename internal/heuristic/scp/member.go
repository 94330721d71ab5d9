package scp

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// member is an abstraction of the pool, with what it would do if it had the
// costs to itself.
type member struct {
	system *abstraction.System
	// origin is the generator that made it.
	origin int
	// merit is its part of the samples' estimates.
	merit float64
	// offers counts the orders of this round that included it, and uses those
	// in which it added to the estimate of the order's sample.
	offers, uses int
	// distances is nil if it is not known for the current costs.
	distances []int32
	// needs has the saturated cost of each label.
	needs []int32
	// stolen is how much of its needs other members want too.
	stolen float64
	// located has each sample's abstract state, or is nil.
	located []int32
}

// survey brings the members up to date with the costs and the samples.
func (h *Heuristic) survey(ctx context.Context, meter *model.Meter) error {
	h.inParallel(ctx, meter, len(h.pool), func(i int, w *worker) {
		m := h.pool[i]
		if m.distances == nil {
			distances := w.solver.Distances(m.system, h.costs, abstraction.Everywhere, w.meter)
			if ctx.Err() != nil {
				return
			}
			m.distances = slices.Clone(distances)
			m.needs = slices.Clone(w.solver.Saturate(m.system, distances, w.meter))
		}
		if m.located == nil {
			m.located = make([]int32, len(h.samples))
			for j, sample := range h.samples {
				m.located[j] = m.system.Mapping.Locate(sample)
			}
			w.meter.Add(20 * len(h.samples))
		}
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	h.weighTheft(meter)
	return nil
}

// weighTheft sets each member's stolen costs.
func (h *Heuristic) weighTheft(meter *model.Meter) {
	surplus := make([]int64, len(h.costs))
	for operator, cost := range h.costs {
		surplus[operator] = int64(cost)
	}
	for _, m := range h.pool {
		m.eachNeed(meter, func(operator int32, need int64) { surplus[operator] -= need })
	}
	for _, m := range h.pool {
		stolen := int64(0)
		m.eachNeed(meter, func(operator int32, need int64) {
			if others := surplus[operator] + need; others >= 0 {
				stolen += max(0, need-others)
			} else {
				stolen += max(need, others)
			}
		})
		m.stolen = float64(stolen)
	}
}

func (m *member) eachNeed(meter *model.Meter, visit func(operator int32, need int64)) {
	for label, need := range m.needs {
		if need == 0 || need == abstraction.Unneeded || meter.Cancelled() {
			continue
		}
		for _, operator := range m.system.Labels[label].Operators {
			visit(operator, int64(need))
		}
		meter.Add(3 + 2*len(m.system.Labels[label].Operators))
	}
}

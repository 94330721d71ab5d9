package scp

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// order is one cost partitioning: distances that may be added up.
type order struct {
	shares []share
	// sample is the one that it was made for.
	sample int
	// estimates has the sum for each sample, or is nil.
	estimates []int32
	// gain is what it adds to the orders selected before it, and lookups the
	// number of members that it and they use.
	gain    int64
	lookups int
	// tried has the members that were offered costs.
	tried []*member
}

// share is a member's distances under its part of the costs.
type share struct {
	member    *member
	distances []int32
}

// saturate partitions the costs in two passes over the members. In the first
// each takes only what its estimate of the sample needs, and in the second
// what it can use of the rest (perim*, Seipp and Helmert, ICAPS 2019).
func (h *Heuristic) saturate(members []*member, sample int, w *worker) *order {
	remaining, taken := slices.Clone(h.costs), make([][]int32, len(members))
	w.meter.Add(len(remaining)/2 + 150*len(members))
	for i, m := range members {
		anchor := m.located[sample]
		if m.distances[anchor] == 0 || m.distances[anchor] == abstraction.Infinite || w.meter.Cancelled() {
			continue
		}
		distances := w.solver.Distances(m.system, remaining, anchor, w.meter)
		if distances[anchor] == 0 {
			continue
		}
		for state, distance := range m.distances {
			if distance == abstraction.Infinite {
				distances[state] = distance
			}
		}
		w.solver.Consume(m.system, distances, remaining, w.meter)
		taken[i] = slices.Clone(distances)
		w.meter.Add(2 * len(distances))
	}
	o := &order{sample: sample, tried: members, estimates: make([]int32, len(h.samples))}
	for i, m := range members {
		if taken[i] != nil {
			o.addEstimates(m, taken[i], w.meter)
		}
	}
	for i, m := range members {
		if w.meter.Cancelled() {
			break
		}
		distances := w.solver.Distances(m.system, remaining, abstraction.Everywhere, w.meter)
		if o.addEstimates(m, distances, w.meter) {
			w.solver.Consume(m.system, distances, remaining, w.meter)
			if taken[i] == nil {
				taken[i] = make([]int32, len(distances))
			}
			for state, distance := range distances {
				taken[i][state] = add(taken[i][state], distance)
			}
			w.meter.Add(2 * len(distances))
		}
		if taken[i] != nil {
			o.shares = append(o.shares, share{m, taken[i]})
		}
	}
	return o
}

// addEstimates reports whether the distances raised the estimate of a sample.
func (o *order) addEstimates(m *member, distances []int32, meter *model.Meter) (raised bool) {
	for sample, state := range m.located {
		if distance := distances[state]; distance != 0 && o.estimates[sample] != abstraction.Infinite {
			o.estimates[sample], raised = add(o.estimates[sample], distance), true
		}
	}
	meter.Add(3 * len(m.located) / 2)
	return raised
}

func add(a, b int32) int32 {
	if a == abstraction.Infinite || b == abstraction.Infinite {
		return abstraction.Infinite
	}
	return int32(min(int64(a)+int64(b), int64(heuristic.MaxValue)))
}

// entries is the number of distances that the orders store.
func entries(orders ...*order) (count int) {
	for _, o := range orders {
		for _, s := range o.shares {
			count += len(s.distances)
		}
	}
	return count
}

package search

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/registry"
)

// sieve drops the edges of a batch that cannot improve their child, on the
// thread that generated them. That leaves little to the one thread that numbers
// vertices. Which edges it drops depends on timing, but relaxing them would have
// done nothing, so no result does.
type sieve struct {
	// floors has a lower bound on each label's cost. It is nil if nothing is to be dropped.
	floors []fixed.Cost
	known  registry.View

	// ordinals has the place that each edge left had among its parent's.
	ordinals []uint32
	costs    []fixed.Cost
	probes   []uint32
}

// floorsToSift returns nil unless an edge that cannot improve its child leaves no trace.
func (s *Search) floorsToSift() (floors []fixed.Cost) {
	if len(s.walkers) == 1 || s.controls.Heuristic != nil || s.controls.Order != nil || s.costs.PerEdge() || !s.costs.Instant() {
		return nil
	}
	for label := range int32(s.costs.Labels()) {
		floors = append(floors, s.costs.Floor(label))
	}
	return floors
}

func (b *batch) sift(width int) {
	s, labels, targets, hashes := &b.sieve, b.edges.Labels, b.edges.Targets, b.hashes
	s.costs, s.ordinals = slices.Grow(s.costs[:0], len(labels))[:len(labels)], slices.Grow(s.ordinals[:0], len(labels))[:len(labels)]
	s.probes = s.known.Costs(targets, hashes, s.costs, s.probes)
	kept, first := 0, 0
	for i := range b.parents {
		end := int(b.starts[i+1])
		for edge := first; edge < end; edge++ {
			label := labels[edge]
			labels[kept], hashes[kept], s.ordinals[kept] = label, hashes[edge], uint32(edge-first)
			for w := range width {
				targets[kept*width+w] = targets[edge*width+w]
			}
			// A new vertex is kept whatever the edge costs, since it must get its number.
			if cost := s.costs[edge]; b.g+s.floors[label] < cost || cost == fixed.Infinite {
				kept++
			}
		}
		b.starts[i+1], first = int32(kept), end
	}
	b.edges.Labels, b.edges.Targets, b.hashes = labels[:kept], targets[:kept*width], hashes[:kept]
}

// ordinal is the place that the k-th edge left of parent i had among all its edges.
func (b *batch) ordinal(i, k int) int {
	if b.sieve.floors == nil {
		return k
	}
	return int(b.sieve.ordinals[int(b.starts[i])+k])
}

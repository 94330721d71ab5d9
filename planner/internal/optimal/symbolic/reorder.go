package symbolic

import (
	"slices"

	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic/bdd"
)

const (
	// reviewDivisor gives a review a part of the work so far.
	reviewDivisor = 2
	// workPerNodeAndBit is about what sifting takes, and so says how large its sample may be.
	workPerNodeAndBit = 20
)

// review sifts the latest layers that it can afford, and starts again if another
// order of the variables makes them much smaller.
func (s *Search) review() {
	s.isAdvancing = false
	budget := s.Work / reviewDivisor
	room := int(budget / workPerNodeAndBit / int64(s.bits+1) / 2)
	var sample []bdd.Set
	for _, d := range []*side{s.forward, s.backward} {
		for _, l := range slices.Backward(d.layers) {
			if s.Size(l.states) <= room {
				sample = append(sample, l.states)
				break
			}
		}
	}
	var widths []int
	for _, variable := range s.variables {
		widths = append(widths, s.width(variable))
	}
	blocks, share := s.Sift(sample, widths, budget)
	s.reviewAt = int64(s.sizes.reviewFactor * float64(s.Work))
	if share > s.sizes.worthwhileShare {
		return
	}
	variables := make([]int32, len(blocks))
	for place, block := range blocks {
		variables[place] = s.variables[block]
	}
	s.Clear()
	s.prepare(variables)
}

package worker

import (
	"math/rand/v2"
	"slices"
)

// Forced returns the only action that applies in a state, if there is just one.
// It looks only in tasks where that is common.
func (w *Worker) Forced(vertex []uint64) (action int32, isForced bool) {
	if !w.corridors.get(w.meetsCorridors) {
		return 0, false
	}
	if actions := w.Expand(vertex).Labels; len(actions) == 1 {
		return actions[0], true
	}
	return 0, false
}

// meetsCorridors reports whether a random walk often has no choice.
func (w *Worker) meetsCorridors() bool {
	const steps, often = 200, 60
	vertex, random := slices.Clone(w.Start), rand.New(rand.NewPCG(1, 1))
	forced := 0
	for range steps {
		edges := w.Expand(vertex)
		if len(edges.Labels) == 1 {
			forced++
		}
		if len(edges.Labels) == 0 {
			copy(vertex, w.Start)
		} else {
			copy(vertex, edges.Targets[random.IntN(len(edges.Labels))*len(vertex):])
		}
	}
	return forced >= often
}

package job

import (
	"math/rand/v2"
	"slices"
)

// Forced returns the only action that applies in a state, if there is just one.
// It looks only in tasks where that is common.
func (j *Job) Forced(vertex []uint64) (action int32, isForced bool) {
	if !j.corridors.get(j.meetsCorridors) {
		return 0, false
	}
	if actions := j.Expand(vertex).Labels; len(actions) == 1 {
		return actions[0], true
	}
	return 0, false
}

// meetsCorridors reports whether a random walk often has no choice.
func (j *Job) meetsCorridors() bool {
	const steps, often = 200, 60
	vertex, random, forced := slices.Clone(j.Start), rand.New(rand.NewPCG(1, 1)), 0
	for range steps {
		edges := j.Expand(vertex)
		if len(edges.Labels) == 1 {
			forced++
		}
		if len(edges.Labels) == 0 {
			copy(vertex, j.Start)
		} else {
			copy(vertex, edges.Targets[random.IntN(len(edges.Labels))*len(vertex):])
		}
	}
	return forced >= often
}

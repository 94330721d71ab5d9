package numericplan

import "github.com/plandem-go/plandem/internal/heuristic/numeric/linear"

// noveltyBits sizes the table. Where two marks collide, a state only seems less new.
const noveltyBits = 22

// novelty tells whether a state is the first with its estimate to have some
// fact, or some fluent at its value (after Lipovetzky and Geffner 2017).
type novelty []uint64

func newNovelty() novelty { return make(novelty, 1<<noveltyBits/64) }

func (n novelty) see(state *linear.State, estimate int32) (isNew bool) {
	var fresh uint64
	mark := func(place int, value int64) {
		bit := scatter(estimate, place, value) >> (64 - noveltyBits)
		fresh |= ^n[bit/64] & (1 << (bit % 64))
		n[bit/64] |= 1 << (bit % 64)
	}
	for v, value := range state.Values {
		mark(v, int64(value))
	}
	for f, count := range state.Counts {
		mark(len(state.Values)+f, count)
	}
	return fresh != 0
}

// scatter hashes a value at a place.
func scatter(class int32, place int, value int64) uint64 {
	hash := (uint64(class)<<32 + uint64(place) + 1) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>29 + uint64(value)) * 0xbf58476d1ce4e5b9
	return (hash ^ hash>>32) * 0x94d049bb133111eb
}

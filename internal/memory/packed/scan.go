package packed

import "math/bits"

// hit is one word of a blockSet, with the Match of its lowest bit.
type hit struct {
	set   uint64
	first Match
}

// findHitsPortable stores the words that are not zero among the queries'
// results, and returns their number and the number of their bits.
func findHitsPortable(x *Index, queries []Query, states []uint64, hits []hit) (found, matches int) {
	for _, query := range queries {
		for i := x.nodes[query.Node].from; i < x.nodes[query.Node].to; i++ {
			b := &x.blocks[i]
			for word, set := range b.intersect(x.runs[b.runs.from:b.runs.to], x.sets, states[query.Offset:]) {
				hits[found] = hit{set, Match{int32(b.first) + 64*int32(word), query.Tag}}
				found += Count(set != 0)
				matches += bits.OnesCount64(set)
			}
		}
	}
	return found, matches
}

// listHitsPortable stores a Match for each bit. It needs room for listStep
// more: writing a fixed number at a time spares most mispredictions.
func listHitsPortable(hits []hit, matches []Match) {
	for _, h := range hits {
		for set, at := h.set, 0; set != 0; at += listStep {
			step := (*[listStep]Match)(matches[at:])
			for i := range step {
				step[i] = Match{h.first.Place + int32(bits.TrailingZeros64(set)), h.first.Tag}
				set &= set - 1
			}
		}
		matches = matches[bits.OnesCount64(h.set):]
	}
}

func (b *block) intersect(runs []run, sets, state []uint64) blockSet {
	s0, s1, s2, s3 := b.all[0], b.all[1], b.all[2], b.all[3]
	for _, r := range runs {
		value := uint32(state[r.word]>>(r.shift&63)) & (1<<(r.width&31) - 1)
		row := (*blockSet)(sets[r.table+value*b.stride:])
		s0, s1, s2, s3 = s0&row[0], s1&row[1], s2&row[2], s3&row[3]
	}
	return blockSet{s0, s1, s2, s3}
}

//go:build !purego

package packed

import "golang.org/x/sys/cpu"

func findHits(x *Index, queries []Query, states []uint64, hits []hit) (found, matches int) {
	if cpu.X86.HasAVX2 && cpu.X86.HasBMI1 {
		return findHitsAVX2(x, queries, states, hits)
	}
	return findHitsPortable(x, queries, states, hits)
}

func listHits(hits []hit, matches []Match) {
	if cpu.X86.HasAVX2 && cpu.X86.HasBMI1 {
		listHitsBMI(hits, matches)
	} else {
		listHitsPortable(hits, matches)
	}
}

//go:noescape
func findHitsAVX2(x *Index, queries []Query, states []uint64, hits []hit) (found, matches int)

//go:noescape
func listHitsBMI(hits []hit, matches []Match)

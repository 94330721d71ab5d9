//go:build !amd64 || purego

package packed

func findHits(x *Index, queries []Query, states []uint64, hits []hit) (found, matches int) {
	return findHitsPortable(x, queries, states, hits)
}

func listHits(hits []hit, matches []Match) { listHitsPortable(hits, matches) }

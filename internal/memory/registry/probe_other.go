//go:build !amd64 || purego

package registry

import "github.com/plandem-go/plandem/internal/memory/prefetch"

func prefetchGroups(slots, hashes []uint32) {
	var groups [block]uint32
	for i, h := range hashes {
		groups[i] = h & uint32(len(slots)-1)
	}
	prefetch.Items(slots, 1, groups[:len(hashes)])
}

func locate(slots []uint32, records []uint64, stride int, hashes, probes []uint32) {
	locatePortable(slots, hashes, probes)
	var ids [block]uint32
	for i, probe := range probes {
		ids[i] = max(slots[probe]&uint32(len(slots)-1), 1) - 1
	}
	prefetch.Items(records, stride, ids[:len(probes)])
}

func place(slots, hashes []uint32, number uint32) { placePortable(slots, hashes, number) }

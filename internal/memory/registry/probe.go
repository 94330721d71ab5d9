package registry

import "sync/atomic"

const groupSize = 8

// locatePortable finds, for each hash, the first slot from the start of its
// group that is empty or has its tag. A View calls it while slots are filled.
//
//go:norace
func locatePortable(slots, hashes, probes []uint32) {
	mask := uint32(len(slots) - 1)
	for i, h := range hashes {
		probe := h & mask &^ (groupSize - 1)
		for slots[probe] != 0 && slots[probe]^h > mask {
			probe = (probe + 1) & mask
		}
		probes[i] = probe
	}
}

// placePortable enters consecutive record numbers, known to be distinct.
func placePortable(slots, hashes []uint32, number uint32) {
	mask := uint32(len(slots) - 1)
	for i, h := range hashes {
		probe := h & mask &^ (groupSize - 1)
		for slots[probe] != 0 {
			probe = (probe + 1) & mask
		}
		slots[probe] = h&^mask | (number + uint32(i))
	}
}

// placeShared is place for a table that several threads fill at once.
func placeShared(slots, hashes []uint32, number uint32) {
	mask := uint32(len(slots) - 1)
	for i, h := range hashes {
		// A group fills from its start, so halving finds its end without a branch.
		probe := h & mask &^ (groupSize - 1)
		probe += 4 * min(atomic.LoadUint32(&slots[probe+3]), 1)
		probe += 2 * min(atomic.LoadUint32(&slots[probe+1]), 1)
		probe += min(atomic.LoadUint32(&slots[probe]), 1)
		for atomic.LoadUint32(&slots[probe]) != 0 || !atomic.CompareAndSwapUint32(&slots[probe], 0, h&^mask|(number+uint32(i))) {
			probe = (probe + 1) & mask
		}
	}
}

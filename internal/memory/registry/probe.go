package registry

const groupSize = 8

// locatePortable finds, for each hash, the first slot from the start of its
// group that is empty or has its tag.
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

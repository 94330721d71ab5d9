package registry

const groupSize = 8

// locatePortable finds, for each hash, the first slot of its group that is
// empty or has its tag, or else the first slot of the next group.
func locatePortable(slots, hashes, probes []uint32) {
	mask := uint32(len(slots) - 1)
	for i, h := range hashes {
		probe := h & mask &^ (groupSize - 1)
		for _, slot := range slots[probe:][:groupSize] {
			if slot == 0 || slot^h <= mask {
				break
			}
			probe++
		}
		probes[i] = probe & mask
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

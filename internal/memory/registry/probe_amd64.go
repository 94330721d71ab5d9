//go:build !purego

package registry

import "golang.org/x/sys/cpu"

// locate also prefetches the record that each probe will be compared with.
func locate(slots []uint32, records []uint64, stride int, hashes, probes []uint32) {
	if cpu.X86.HasAVX2 {
		locateAVX2(slots, records, stride, hashes, probes)
	} else {
		locatePortable(slots, hashes, probes)
	}
}

func place(slots, hashes []uint32, number uint32) {
	if cpu.X86.HasAVX2 {
		placeAVX2(slots, hashes, number)
	} else {
		placePortable(slots, hashes, number)
	}
}

//go:noescape
func prefetchGroups(slots, hashes []uint32)

//go:noescape
func locateAVX2(slots []uint32, records []uint64, stride int, hashes, probes []uint32)

//go:noescape
func placeAVX2(slots, hashes []uint32, number uint32)

// Package prefetch asks the processor to load memory before it is needed, so
// that cache misses overlap. Where there is no instruction for it, it does nothing.
package prefetch

import "unsafe"

// Items prefetches items[index*stride] for each index. An index out of range is harmless.
func Items[T any](items []T, stride int, indices []uint32) {
	var item T
	lines(unsafe.Pointer(unsafe.SliceData(items)), uintptr(stride)*unsafe.Sizeof(item), indices)
}

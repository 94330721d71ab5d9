//go:build (amd64 || arm64) && !purego

package prefetch

import "unsafe"

//go:noescape
func lines(base unsafe.Pointer, size uintptr, indices []uint32)

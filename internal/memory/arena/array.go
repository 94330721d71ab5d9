// Package arena holds the search's large arrays. On Linux they live outside
// the Go heap, on huge pages, and grow by remapping instead of copying, so
// their peak size is their final size.
package arena

import (
	"errors"
	"unsafe"
)

// ErrOutOfMemory reports that the system refused memory.
var ErrOutOfMemory = errors.New("out of memory")

const (
	hugePage = 2 << 20
	// Smaller arrays stay on the Go heap, where a tiny search pays nothing for
	// mapping and clearing a huge page.
	heapLimit = 256 << 10
)

// Array is a growable slice of a type that holds no pointers. Growing may move
// it, which invalidates earlier slices of Items. The zero value is empty.
type Array[T any] struct {
	Items  []T
	mapped []byte
}

// Reserve makes room for extra more items, which are zero unless Items was cut short.
func (a *Array[T]) Reserve(extra int) error {
	if len(a.Items)+extra <= cap(a.Items) {
		return nil
	}
	return a.grow(len(a.Items) + extra)
}

// Extend lengthens the array to at least length items.
func (a *Array[T]) Extend(length int) error {
	if length <= len(a.Items) {
		return nil
	}
	if err := a.Reserve(length - len(a.Items)); err != nil {
		return err
	}
	a.Items = a.Items[:length]
	return nil
}

func (a *Array[T]) grow(needed int) error {
	var item T
	size := int(unsafe.Sizeof(item))
	if !canMap || (a.mapped == nil && needed*size <= heapLimit) {
		a.Items = append(make([]T, 0, max(needed, 2*cap(a.Items))), a.Items...)
		return nil
	}
	// Spare room counts against an address-space limit, so there is little of it.
	bytes := (max(needed, cap(a.Items)+cap(a.Items)/8)*size + hugePage - 1) / hugePage * hugePage
	mapped, err := remap(a.mapped, bytes)
	if err != nil {
		return ErrOutOfMemory
	}
	items := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(mapped))), bytes/size)[:len(a.Items)]
	if a.mapped == nil {
		copy(items, a.Items)
	}
	a.Items, a.mapped = items, mapped
	return nil
}

// Release gives the memory back and leaves the array empty.
func (a *Array[T]) Release() {
	if a.mapped != nil {
		unmap(a.mapped)
	}
	*a = Array[T]{}
}

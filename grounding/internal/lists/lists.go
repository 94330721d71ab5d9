// Package lists stores many short lists in few allocations.
package lists

import "iter"

// largestChunk bounds the room that a Pool wastes.
const largestChunk = 1 << 14

// Runs yields the stretches of a list whose items have the same key.
func Runs[T any](list []T, key func(*T) int32) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for rest := list; len(rest) > 0; {
			count := 1
			for count < len(rest) && key(&rest[count]) == key(&rest[0]) {
				count++
			}
			if !yield(rest[:count]) {
				return
			}
			rest = rest[count:]
		}
	}
}

// Pool hands out slices cut from shared chunks. The zero Pool is ready for use.
type Pool[T any] struct {
	free  []T
	chunk int
}

// Make returns n zero items with no spare capacity, or nil for none.
func (p *Pool[T]) Make(n int) []T {
	if n == 0 {
		return nil
	}
	if n > len(p.free) {
		p.chunk = min(2*p.chunk+32, largestChunk)
		p.free = make([]T, max(n, p.chunk))
	}
	list := p.free[:n:n]
	p.free = p.free[n:]
	return list
}

// Clone returns a copy of items.
func (p *Pool[T]) Clone(items []T) []T {
	list := p.Make(len(items))
	copy(list, items)
	return list
}

// Index maps each small integer key to a list: items[starts[key]:starts[key+1]].
type Index[T any] struct {
	starts []int
	items  []T
}

// NewIndex files what entries adds under keys below the given count. It calls
// entries twice, first to count and then to fill.
func NewIndex[T any](keys int, entries func(add func(key int32, item T))) Index[T] {
	starts := make([]int, keys+2)
	entries(func(key int32, _ T) { starts[key+2]++ })
	for key := range keys {
		starts[key+2] += starts[key+1]
	}
	items := make([]T, starts[keys+1])
	entries(func(key int32, item T) {
		items[starts[key+1]] = item
		starts[key+1]++
	})
	return Index[T]{starts, items}
}

// At returns the items of a key, in the order they were added.
func (x *Index[T]) At(key int32) []T { return x.items[x.starts[key]:x.starts[key+1]] }

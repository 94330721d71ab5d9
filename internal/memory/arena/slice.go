package arena

import "unsafe"

// leastForHugePages spans enough of them for most to lie wholly inside.
const leastForHugePages = 4 << 20

// Slice is make for a slice on the Go heap that is about to be filled. A large
// one asks for huge pages, since faulting in small ones takes longer than the filling.
func Slice[T any](length int) []T {
	items := make([]T, length)
	if bytes := length * int(unsafe.Sizeof(*new(T))); bytes >= leastForHugePages {
		preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&items[0])), bytes))
	}
	return items
}

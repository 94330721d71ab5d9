package registry

import "slices"

// Resource is a field of a vertex, with the code vertex[Word]>>Shift&Mask, of which one end is better.
type Resource struct {
	Word         uint32
	Shift        uint8
	Mask         uint64
	IsLessBetter bool
	// The codes from Limit on, and those in Apart, which is sorted, compare with no other.
	Limit uint64
	Apart []uint64
}

// Order says that a vertex is at least as good as another if it is no worse in any
// resource, and equal in all other bits. It never changes, so threads may share it.
type Order struct {
	words []orderedWord
	// irregular has the resources that have codes which do not compare.
	irregular []irregularResource
}

// orderedWord is a word of a vertex that has resources.
type orderedWord struct {
	index uint32
	// bits marks them, reversed those of which less is better, and tops the highest bit of each.
	bits, reversed, tops uint64
}

type irregularResource struct {
	Resource
	// common is a code that compares, and stands for all such in a key.
	common uint64
}

// NewOrder returns the order by some resources, which must not overlap.
func NewOrder(resources []Resource) *Order {
	o := &Order{}
	places := map[uint32]int{}
	for _, r := range resources {
		place, isKnown := places[r.Word]
		if !isKnown {
			place = len(o.words)
			places[r.Word] = place
			o.words = append(o.words, orderedWord{index: r.Word})
		}
		word := &o.words[place]
		word.bits |= r.Mask << r.Shift
		word.tops |= (r.Mask ^ r.Mask>>1) << r.Shift
		if r.IsLessBetter {
			word.reversed |= r.Mask << r.Shift
		}
		if r.Limit <= r.Mask || len(r.Apart) > 0 {
			var common uint64
			for slices.Contains(r.Apart, common) {
				common++
			}
			o.irregular = append(o.irregular, irregularResource{r, common})
		}
	}
	return o
}

// split parts a vertex into a key, which is equal for vertices that compare, and
// its resources, in each of which more is then better.
func (o *Order) split(vertex, key, resources []uint64) {
	copy(key, vertex)
	for i, word := range o.words {
		key[word.index] &^= word.bits
		resources[i] = vertex[word.index]&word.bits ^ word.reversed
	}
	for i := range o.irregular {
		r := &o.irregular[i]
		code := vertex[r.Word] >> r.Shift & r.Mask
		if _, isApart := slices.BinarySearch(r.Apart, code); !isApart && code < r.Limit {
			code = r.common
		}
		key[r.Word] |= code << r.Shift
	}
}

// isNoWorse compares all the resources in a word at once: subtracting borrows from
// above the lowest one that is worse.
func (o *Order) isNoWorse(resources, others []uint64) bool {
	for i := range o.words {
		a, b := resources[i], others[i]
		if borrows := ^a&b | ^(a^b)&(a-b); borrows&o.words[i].tops != 0 {
			return false
		}
	}
	return true
}

package abstraction

import "math/bits"

// Index numbers 64-bit keys from 1 in the order they are first seen, by open
// addressing. The number 0 stands for every key that it does not hold.
type Index struct {
	// Keys has each number's key.
	Keys  []uint64
	slots []int32
	shift uint8
}

// Reset empties the index. It must be called before the first use.
func (x *Index) Reset() {
	x.Keys = append(x.Keys[:0], 0)
	x.rehash(64)
}

// Clone returns a copy that shares no memory.
func (x *Index) Clone() Index {
	return Index{append([]uint64(nil), x.Keys...), append([]int32(nil), x.slots...), x.shift}
}

// Find returns a key's number.
func (x *Index) Find(key uint64) int32 { return *x.slot(key) }

// Add returns a key's number, giving it the next one if it has none.
func (x *Index) Add(key uint64) int32 {
	slot := x.slot(key)
	if *slot != 0 {
		return *slot
	}
	*slot, x.Keys = int32(len(x.Keys)), append(x.Keys, key)
	if 3*len(x.Keys) > len(x.slots) {
		x.rehash(2 * len(x.slots))
	}
	return int32(len(x.Keys) - 1)
}

func (x *Index) slot(key uint64) *int32 {
	for at := int(Mix(key>>29, key) >> x.shift); ; at = (at + 1) & (len(x.slots) - 1) {
		if slot := &x.slots[at]; *slot == 0 || x.Keys[*slot] == key {
			return slot
		}
	}
}

func (x *Index) rehash(size int) {
	x.slots, x.shift = Resize(x.slots, size), uint8(bits.LeadingZeros64(uint64(size))+1)
	clear(x.slots)
	for number := 1; number < len(x.Keys); number++ {
		*x.slot(x.Keys[number]) = int32(number)
	}
}

// Mix folds a word into a hash.
func Mix(hash, word uint64) uint64 {
	return (bits.RotateLeft64(hash, 23) ^ word + 1) * 0x9e3779b97f4a7c15
}

package packed

import "math/bits"

// maxPlainUnpack is the most variables for which reading all is the faster way.
const maxPlainUnpack = 24

// Unpacker reads states for one goroutine. States that are read in a row tend
// to be alike, so it reads only the variables that differ from the last one's.
type Unpacker struct {
	fields []Field
	owners []int32  // by bit of a full state: its variable
	owned  []uint64 // by word: the bits that have one
	last   []uint64
	values []int32 // of last
}

// NewUnpacker returns an Unpacker that shares no writable memory with any other.
func (l *Layout) NewUnpacker() *Unpacker {
	u := &Unpacker{l.Fields, make([]int32, 64*l.FullWords), make([]uint64, l.FullWords), Scratch[uint64](l.FullWords), Scratch[int32](len(l.Fields))}
	for v, field := range l.Fields {
		u.owned[field.Word] |= uint64(field.Mask) << field.Shift
		for bit := range bits.Len32(field.Mask) {
			u.owners[64*int(field.Word)+int(field.Shift)+bit] = int32(v)
		}
	}
	return u
}

// Unpack reads every variable of a full state.
func (u *Unpacker) Unpack(full []uint64, values []int32) {
	fields := u.fields
	values = values[:len(fields)]
	if len(fields) <= maxPlainUnpack {
		for v := range fields {
			values[v] = fields[v].Get(full)
		}
		return
	}
	for i, last := range u.last {
		word := full[i] & u.owned[i]
		for changed := word ^ last; changed != 0; changed &= changed - 1 {
			v := u.owners[64*i+bits.TrailingZeros64(changed)]
			u.values[v] = int32(uint32(word>>(fields[v].Shift&63)) & fields[v].Mask)
		}
		u.last[i] = word
	}
	copy(values, u.values)
}

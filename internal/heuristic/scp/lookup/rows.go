package lookup

import (
	"encoding/binary"
	"math"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// blockBytes is a cache line. A row is a whole number of them.
const blockBytes = 64

// rows holds abstract states' estimates, one little-endian lane per order, so
// that all orders are summed at once. A dead end has its first lane at
// the ceiling.
type rows struct {
	bytes []byte
	// stride is the length of a row. A row is named by its offset.
	stride int
	// wide lanes have 32 bits, others 16.
	wide bool
}

func (r *rows) laneBytes() int {
	if r.wide {
		return 4
	}
	return 2
}

func (r *rows) ceiling() int32 {
	if r.wide {
		return heuristic.DeadEnd
	}
	return math.MaxUint16
}

func (r *rows) put(row []byte, lane int, value int32) {
	if r.wide {
		binary.LittleEndian.PutUint32(row[4*lane:], uint32(value))
	} else {
		binary.LittleEndian.PutUint16(row[2*lane:], uint16(value))
	}
}

// maxSumPortable adds up the rows and returns the largest lane, or the ceiling
// for a dead end. No other sum overflows, so one word adds several lanes.
func (r *rows) maxSumPortable(offsets []uint32) int32 {
	ceiling := uint64(r.ceiling())
	width := 8 * r.laneBytes()
	best := uint64(0)
	for block := 0; block < r.stride; block += blockBytes {
		bytes := r.bytes[block:]
		var a, b, c, d, e, f, g, h uint64 // An array would not stay in registers.
		for _, offset := range offsets {
			line := (*[blockBytes]byte)(bytes[offset:])
			first := binary.LittleEndian.Uint64(line[0:])
			if first&ceiling == ceiling {
				return r.ceiling()
			}
			a += first
			b += binary.LittleEndian.Uint64(line[8:])
			c += binary.LittleEndian.Uint64(line[16:])
			d += binary.LittleEndian.Uint64(line[24:])
			e += binary.LittleEndian.Uint64(line[32:])
			f += binary.LittleEndian.Uint64(line[40:])
			g += binary.LittleEndian.Uint64(line[48:])
			h += binary.LittleEndian.Uint64(line[56:])
		}
		for _, sums := range [...]uint64{a, b, c, d, e, f, g, h} {
			for ; sums != 0; sums >>= width {
				best = max(best, sums&ceiling)
			}
		}
	}
	return int32(best)
}

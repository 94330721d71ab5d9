package lookup

import (
	"encoding/binary"
	"math"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// blockBytes is a cache line. A row is a whole number of them.
const blockBytes = 64

// rows holds abstract states' estimates, one little-endian lane per order, so
// that all orders are summed at once. A lane at its largest is a dead end.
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

// maxSumPortable adds up the rows and returns the largest lane, cut to the ceiling.
func (r *rows) maxSumPortable(offsets []uint32) int32 {
	best := uint64(0)
	for block := 0; block < r.stride; block += blockBytes {
		var sums [blockBytes / 2]uint64
		for _, offset := range offsets {
			line := (*[blockBytes]byte)(r.bytes[int(offset)+block:])
			if r.wide {
				for lane := range blockBytes / 4 {
					sums[lane] += uint64(binary.LittleEndian.Uint32(line[4*lane:]))
				}
				continue
			}
			if line[0]&line[1] == math.MaxUint8 {
				return r.ceiling()
			}
			// Short of a dead end no sum overflows, so a word adds four lanes.
			for word := range blockBytes / 8 {
				sums[word] += binary.LittleEndian.Uint64(line[8*word:])
			}
		}
		for _, sum := range sums[:blockBytes/4] {
			if !r.wide {
				sum = max(sum&math.MaxUint16, sum>>16&math.MaxUint16, sum>>32&math.MaxUint16, sum>>48)
			}
			best = max(best, sum)
		}
	}
	return int32(min(best, uint64(r.ceiling())))
}

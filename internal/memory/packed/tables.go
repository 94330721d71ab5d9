package packed

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// maxRunWidth is the width of runs while all tables together stay small.
const maxRunWidth = 7

// tabulator turns conjunctions into blocks.
type tabulator struct {
	fields   []Field
	runWidth int
	sets     []uint64 // of the index being built

	tested []uint64 // by word: the bits that the block tests
	words  []uint32 // those with any
	// refusers has, for each value of each bit of the state, the block's
	// conjunctions that need the other value.
	refusers [][2]blockSet
	runs     []run
}

func newTabulator(layout *Layout, total int) *tabulator {
	t := &tabulator{
		fields: withHighBits(layout.Fields), runWidth: maxRunWidth,
		tested: make([]uint64, layout.FullWords), refusers: make([][2]blockSet, 64*layout.FullWords),
	}
	for size := 2048; total > size && t.runWidth > 4; size *= 4 {
		t.runWidth--
	}
	return t
}

// finish returns the tables made since the last call.
func (t *tabulator) finish() []uint64 {
	sets := slices.Concat(t.sets, make([]uint64, blockWords))
	t.sets = t.sets[:0]
	return sets
}

// addBlocks gives the conjunctions the places from first on. Facts about
// decided variables are taken to hold.
func (t *tabulator) addBlocks(x *Index, first int, conjunctions [][]fdr.Fact, decided []bool, runWidth int) {
	for part := range slices.Chunk(conjunctions, blockSize) {
		b := block{first: uint32(first), stride: uint32(len(part)+63) / 64, runs: span{from: uint32(len(x.runs))}}
		for i, facts := range part {
			b.all[i/64] |= 1 << (i % 64)
			for _, fact := range facts {
				if decided[fact.Var] {
					continue
				}
				field := t.fields[fact.Var]
				refusers := t.refusers[64*field.Word+uint32(field.Shift):]
				for bit := range bits.Len32(field.Mask) {
					refusers[bit][^fact.Value>>bit&1][i/64] |= 1 << (i % 64)
				}
			}
		}
		for _, r := range t.cutRuns(part, decided, runWidth) {
			r.table = uint32(len(t.sets))
			x.runs = append(x.runs, r)
			x.words = max(x.words, int(r.word)+1)
			t.addTable(t.refusers[64*r.word+uint32(r.shift):][:r.width], int(b.stride))
		}
		b.runs.to = uint32(len(x.runs))
		x.blocks = append(x.blocks, b)
		first = first + len(part)
	}
}

// cutRuns covers the bits that the conjunctions test. The result is valid until the next call.
func (t *tabulator) cutRuns(conjunctions [][]fdr.Fact, decided []bool, runWidth int) []run {
	t.words, t.runs = t.words[:0], t.runs[:0]
	for _, facts := range conjunctions {
		for _, fact := range facts {
			if field := t.fields[fact.Var]; !decided[fact.Var] && field.Mask != 0 {
				if t.tested[field.Word] == 0 {
					t.words = append(t.words, field.Word)
				}
				t.tested[field.Word] |= uint64(field.Mask) << field.Shift
			}
		}
	}
	for _, word := range t.words {
		for t.tested[word] != 0 {
			shift := bits.TrailingZeros64(t.tested[word])
			width := bits.Len64(t.tested[word] >> shift & (1<<runWidth - 1))
			t.tested[word] &^= (1<<width - 1) << shift
			t.runs = append(t.runs, run{word: word, shift: uint8(shift), width: uint8(width)})
		}
	}
	return t.runs
}

// addTable appends the table of a run, doubling it bit by bit, and clears the refusers.
func (t *tabulator) addTable(refusers [][2]blockSet, stride int) {
	from, size := len(t.sets), stride<<len(refusers)
	if cap(t.sets)-from < size {
		t.sets = slices.Grow(t.sets, max(size, from))
	}
	t.sets = t.sets[:from+size]
	table := t.sets[from:]
	for word := range stride {
		table[word] = ^uint64(0)
		for bit := range refusers {
			half := stride << bit
			ofZero := refusers[bit][0][word]
			ofOne := refusers[bit][1][word]
			for i := word; i < half; i += stride {
				table[i], table[half+i] = table[i]&^ofZero, table[i]&^ofOne
			}
		}
	}
	clear(refusers)
}

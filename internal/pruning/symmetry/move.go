package symmetry

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/memory/packed"
)

// maxRunBits bounds the runs of several variables that share one table.
const maxRunBits = 8

// move is a symmetry compiled for packed states.
type move struct {
	permutation
	// The move changes a state's weight by the sum of one entry per run.
	gains []run[int64]
	// It clears some bits, and sets those that each variable's table gives.
	cleared   []packed.Bits
	images    []image
	transfers []transfer
}

// run is a table with an entry for each value of some adjacent bits.
type run[T int64 | uint64] struct {
	packed.Field
	table []T
}

type image struct {
	run[uint64]
	to uint32 // word
}

func compileMove(m *model, layout *packed.Layout, p permutation, weights []int64) move {
	var variables []int32
	for _, fact := range p.moved {
		if v := m.variableOf[fact]; int(v) < layout.Basic && layout.Fields[v].Mask != 0 {
			variables = append(variables, v)
		}
	}
	variables = slices.Compact(variables)
	slices.SortFunc(variables, func(a, b int32) int { return layout.Fields[a].Compare(layout.Fields[b]) })
	c := move{permutation: p}
	for _, v := range variables {
		field := layout.Fields[v]
		gains, images := make([]int64, field.Mask+1), make([]uint64, field.Mask+1)
		to := layout.Fields[m.variableOf[p.image[m.first[v]]]]
		for value, fact := range p.image[m.first[v]:m.first[v+1]] {
			gains[value] = weights[fact] - weights[int(m.first[v])+value]
			images[value] = uint64(m.fact(fact).Value) << to.Shift
		}
		c.addGains(run[int64]{field, gains})
		c.images = append(c.images, image{run[uint64]{field, images}, to.Word})
		if len(c.cleared) == 0 || c.cleared[len(c.cleared)-1].Word != field.Word {
			c.cleared = append(c.cleared, packed.Bits{Word: field.Word})
		}
		c.cleared[len(c.cleared)-1].Mask |= uint64(field.Mask) << field.Shift
	}
	c.addTransfers(m, layout, weights)
	return c
}

// addGains merges a variable's table into the last run if it is near enough.
func (c *move) addGains(next run[int64]) {
	if len(c.gains) > 0 {
		last := &c.gains[len(c.gains)-1]
		offset := int(next.Shift) - int(last.Shift)
		if width := offset + bits.Len32(next.Mask); last.Word == next.Word && width <= maxRunBits {
			table := make([]int64, 1<<width)
			for i := range table {
				table[i] = last.table[i&int(last.Mask)] + next.table[i>>offset]
			}
			last.Mask, last.table = 1<<width-1, table
			return
		}
	}
	c.gains = append(c.gains, next)
}

func (c *move) gain(vertex []uint64) (sum int64) {
	for i := range c.gains {
		r := &c.gains[i]
		sum += r.table[r.Get(vertex)]
	}
	for i := range c.transfers {
		sum += c.transfers[i].gainAt(vertex)
	}
	return sum
}

// apply turns vertex, which equals before, into its image.
func (c *move) apply(before, vertex []uint64) {
	for _, b := range c.cleared {
		vertex[b.Word] &^= b.Mask
	}
	for i := range c.images {
		r := &c.images[i]
		vertex[r.to] |= r.table[r.Get(before)]
	}
	for i := range c.transfers {
		t := &c.transfers[i]
		t.to.Set(vertex, t.from.Get(before))
	}
}

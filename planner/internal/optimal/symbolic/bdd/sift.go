package bdd

import (
	"cmp"
	"math/bits"
	"slices"
)

// giveUpPercent is how much a diagram may grow before a block is moved no further that way.
const giveUpPercent = 30

// Sift looks for an order in which some sets have fewer nodes, by moving one block
// of bits after another to its best place (Rudell, ICCAD 1993). Widths has the bits of
// each block. It returns the blocks in their new order, and the share of the nodes
// that is left. It works on a copy, so the store stays as it is.
func (m *Store) Sift(sets []Set, widths []int, budget int64) (order []int, share float64) {
	d := &layered{store: m, widths: widths}
	total := 0
	for block, width := range widths {
		d.order = append(d.order, block)
		total += width
	}
	d.copySets(sets, total)
	before, until := d.size, m.Work+budget
	for last := 2 * before; 100*d.size < 97*last; {
		last = d.size
		for _, block := range d.largestFirst() {
			if m.Work < until {
				d.settle(slices.Index(d.order, block))
			}
		}
	}
	return d.order, float64(d.size+1) / float64(before+1)
}

// layered is a diagram in which every path has a node for each bit. Swapping two
// neighbouring bits then touches no other, and leaves no garbage.
type layered struct {
	store  *Store
	widths []int
	order  []int
	// levels has, for each node, its two branches in the next level.
	levels [][][2]int32
	// tests counts, by level, the nodes whose branches differ, and size sums them up.
	tests []int
	size  int

	spare [][2]int32
	slots []int32
}

func (d *layered) copySets(sets []Set, levels int) {
	d.levels, d.tests = make([][][2]int32, levels), make([]int, levels)
	for level := range levels {
		var next []Set
		numbers := map[Set]int32{}
		for _, s := range sets {
			var children [2]int32
			low, high := branches(s, d.store.nodes.Items[s>>1], 2*uint32(level))
			for i, child := range [2]Set{low, high} {
				if _, known := numbers[child]; !known {
					numbers[child] = int32(len(next))
					next = append(next, child)
				}
				children[i] = numbers[child]
			}
			d.levels[level] = append(d.levels[level], children)
		}
		d.recount(level)
		d.store.Spend(100 * int64(len(sets)))
		sets = next
	}
}

func (d *layered) recount(level int) {
	tests := 0
	for _, children := range d.levels[level] {
		if children[0] != children[1] {
			tests++
		}
	}
	d.size += tests - d.tests[level]
	d.tests[level] = tests
}

func (d *layered) largestFirst() (blocks []int) {
	sizes, level := make([]int, len(d.order)), 0
	for _, block := range d.order {
		for range d.widths[block] {
			sizes[block] = max(sizes[block], d.tests[level])
			level++
		}
		if sizes[block] > 0 {
			blocks = append(blocks, block)
		}
	}
	slices.SortStableFunc(blocks, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	return blocks
}

// settle tries the block at a place further up and further down, and leaves it where the diagram was smallest.
func (d *layered) settle(place int) {
	start, best, least := place, place, d.size
	moveTo := func(target int) {
		for ; place > target; place-- {
			d.swapBlocks(place - 1)
		}
		for ; place < target; place++ {
			d.swapBlocks(place)
		}
	}
	for _, step := range [...]int{-1, 1} {
		moveTo(start)
		for next := place + step; next >= 0 && next < len(d.order) && 100*d.size <= (100+giveUpPercent)*least; next += step {
			moveTo(next)
			if d.size < least {
				best, least = place, d.size
			}
		}
	}
	moveTo(best)
}

// swapBlocks swaps the block at a place with the next.
func (d *layered) swapBlocks(place int) {
	first := 0
	for _, block := range d.order[:place] {
		first += d.widths[block]
	}
	upper, lower := d.widths[d.order[place]], d.widths[d.order[place+1]]
	for i := range lower {
		for level := first + upper + i - 1; level >= first+i; level-- {
			d.swapBits(level)
		}
	}
	d.order[place], d.order[place+1] = d.order[place+1], d.order[place]
	d.store.Spend(int64(20 + place))
}

// swapBits swaps a level with the next.
func (d *layered) swapBits(level int) {
	upper, lower, fresh := d.levels[level], d.levels[level+1], d.spare[:0]
	size := 4 << bits.Len(uint(len(upper)))
	d.slots = slices.Grow(d.slots[:0], size)[:size]
	clear(d.slots)
	for i, children := range upper {
		for value := range 2 {
			wanted := [2]int32{lower[children[0]][value], lower[children[1]][value]}
			at := int(mix(uint32(wanted[0]), uint32(wanted[1]), 0)) & (size - 1)
			for d.slots[at] != 0 && fresh[d.slots[at]-1] != wanted {
				at = (at + 1) & (size - 1)
			}
			if d.slots[at] == 0 {
				fresh = append(fresh, wanted)
				d.slots[at] = int32(len(fresh))
			}
			upper[i][value] = d.slots[at] - 1
		}
	}
	d.levels[level+1], d.spare = fresh, lower
	d.recount(level)
	d.recount(level + 1)
	d.store.Work += int64(40 + 22*len(upper))
}

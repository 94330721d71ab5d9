package symmetry

import (
	"math/bits"
	"slices"
)

// family is a row of interchangeable objects, given by the swaps of
// neighbours: swap i exchanges objects i and i+1. Any other symmetry is a
// family by itself.
type family []permutation

// arrange turns generators into families that generate the same group.
func arrange(generators []permutation) []family {
	var families []family
nextGenerator:
	for _, generator := range generators {
		for i, f := range families {
			if swap, fits := f.extension(generator); fits {
				families[i] = append(f, swap)
				continue nextGenerator
			}
		}
		families = append(families, family{generator})
	}
	return families
}

// extension takes a swap of a new object with any of the family's, and returns
// its swap with the last one.
func (f family) extension(swap permutation) (permutation, bool) {
	last := len(f) - 1
	for last >= 0 && swap.commutes(f[last]) {
		last--
	}
	if last < 0 || !swap.isSwap() || !f[0].isSwap() {
		return swap, false
	}
	if f.continuesWith(swap) {
		return swap, true
	}
	swap = swap.renamedBy(f[last:])
	return swap, f.continuesWith(swap)
}

func (f family) continuesWith(swap permutation) bool {
	last := len(f) - 1
	return swap.braids(f[last]) && !slices.ContainsFunc(f[:last], func(p permutation) bool { return !p.commutes(swap) })
}

// weigh gives every fact a weight, and so every state the sum of its facts'.
// The heaviest state of an orbit is its representative.
//
// The facts about the first objects get random weights, and a fact's weight
// shrinks by the family's ratio with each step along the row. A swap of
// neighbours then makes a state heavier just if the second object's facts
// outweigh the first one's, wherever in the row they are. So climbing by swaps
// sorts the row, and cannot get stuck if no fact ties it to other objects.
// Facts that do tie objects together weigh less, to decide only what is left.
func weigh(families []family, facts int32) []int64 {
	depth := make([]int, facts) // least for the facts about first objects
	for _, f := range families {
		for i, swap := range f {
			for _, fact := range swap.moved {
				depth[fact] += i + 1
			}
		}
	}
	roots := identity(facts)
	slices.SortStableFunc(roots, func(a, b int32) int { return depth[a] - depth[b] })
	weights := make([]int64, facts)
	heaviest := 61 - bits.Len32(uint32(facts)) // so that no sum overflows
	for _, root := range roots {
		if depth[root] > 0 && weights[root] == 0 {
			scale := heaviest - 5*min(depth[root]-1, 4)
			weights[root] = int64((mix(0, uint64(root)) | 1<<63) >> (64 - scale))
			spread(families, root, weights)
		}
	}
	return weights
}

// spread weighs the orbit of a fact, breadth first.
func spread(families []family, root int32, weights []int64) {
	for queue := []int32{root}; len(queue) > 0; queue = queue[1:] {
		for i, f := range families {
			// As a fraction of 2^64; nearer to 1 in long rows, to keep precision.
			ratio := -((mix(1, uint64(i))>>2 | 1<<62) / uint64(1+len(f)/8))
			for _, swap := range f {
				if image := swap.image[queue[0]]; weights[image] == 0 {
					weight, _ := bits.Mul64(uint64(weights[queue[0]]), ratio)
					weights[image] = max(int64(weight), 1)
					queue = append(queue, image)
				}
			}
		}
	}
}

package symmetry

import "slices"

// permutation maps facts, by number, to facts.
type permutation struct {
	image []int32
	moved []int32 // the facts that are not their own image
}

func identity(size int32) []int32 {
	image := make([]int32, size)
	for i := range size {
		image[i] = i
	}
	return image
}

func newPermutation(image []int32) permutation {
	p := permutation{image: image}
	for fact, to := range image {
		if to != int32(fact) {
			p.moved = append(p.moved, int32(fact))
		}
	}
	return p
}

// then returns the permutation that applies p and then q.
func (p permutation) then(q permutation) permutation {
	image := make([]int32, len(p.image))
	for fact, to := range p.image {
		image[fact] = q.image[to]
	}
	return newPermutation(image)
}

// renamedBy returns what p becomes when the others rename the facts in turn.
func (p permutation) renamedBy(others []permutation) permutation {
	image := identity(int32(len(p.image)))
	for _, from := range p.moved {
		to := p.image[from]
		for _, q := range others {
			from, to = q.image[from], q.image[to]
		}
		image[from] = to
	}
	return newPermutation(image)
}

func (p permutation) equals(q permutation) bool {
	return len(p.moved) == len(q.moved) && p.everyMoved(func(f int32) bool { return p.image[f] == q.image[f] })
}

func (p permutation) everyMoved(holds func(fact int32) bool) bool {
	return !slices.ContainsFunc(p.moved, func(f int32) bool { return !holds(f) })
}

// isSwap reports whether p is its own inverse.
func (p permutation) isSwap() bool {
	return p.everyMoved(func(f int32) bool { return p.image[p.image[f]] == f })
}

func (p permutation) commutes(q permutation) bool {
	return p.everyMoved(func(f int32) bool { return p.image[q.image[f]] == q.image[p.image[f]] })
}

// braids reports whether pqp = qpq, as for swaps that share one object.
func (p permutation) braids(q permutation) bool {
	same := func(f int32) bool { return p.image[q.image[p.image[f]]] == q.image[p.image[q.image[f]]] }
	return !p.commutes(q) && p.everyMoved(same) && q.everyMoved(same)
}

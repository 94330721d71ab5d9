package symmetry

import "slices"

// maxListed bounds the subgroups of which every element becomes a move.
const maxListed = 48

// thin multiplies generators by others where that leaves fewer facts moved,
// which takes apart those that swap two pairs of objects at once.
func thin(generators []permutation) {
	for i := range generators {
		for j, other := range generators {
			undone := 0
			for _, fact := range other.moved {
				if other.image[generators[i].image[fact]] == fact && generators[i].image[fact] != fact {
					undone++
				}
			}
			if i != j && 2*undone > len(other.moved) && undone < len(generators[i].moved) {
				generators[i] = generators[i].then(other)
			}
		}
	}
}

// shortcuts returns more moves for the small subgroups that are not rows of
// objects, such as the rotations of a board. Climbing by their generators
// alone would often get stuck.
func shortcuts(families []family) (extra []permutation) {
	var loose []permutation
	for _, f := range families {
		if len(f) == 1 {
			loose = append(loose, f[0])
		}
	}
	for len(loose) > 0 {
		tangled := []permutation{loose[0]}
		loose = loose[1:]
		for i := 0; i < len(tangled); i++ {
			loose = slices.DeleteFunc(loose, func(p permutation) bool {
				if p.commutes(tangled[i]) {
					return false
				}
				tangled = append(tangled, p)
				return true
			})
		}
		extra = append(extra, products(tangled)...)
	}
	return extra
}

// products lists the elements of a subgroup but for the generators and the
// identity, or nothing if there are too many.
func products(generators []permutation) []permutation {
	elements := slices.Clone(generators)
	for i := 0; i < len(elements); i++ {
		for _, generator := range generators {
			if product := elements[i].then(generator); len(product.moved) > 0 && !slices.ContainsFunc(elements, product.equals) {
				elements = append(elements, product)
			}
			if len(elements) >= maxListed {
				return nil
			}
		}
	}
	return elements[len(generators):]
}

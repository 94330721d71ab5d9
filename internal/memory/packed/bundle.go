package packed

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

const (
	// bundleBits are the low bits in which the values of one bundle differ, so that its guards fill one block.
	bundleBits = 8
	// leastToBundle is how many guards on one variable cost more than a further scan.
	leastToBundle = 8 * blockSize
)

// withHighBits follows the fields by one for the high bits of each.
func withHighBits(fields []Field) []Field {
	all := slices.Clone(fields)
	for _, field := range fields {
		all = append(all, Field{Mask: field.Mask >> bundleBits, Word: field.Word, Shift: field.Shift + bundleBits})
	}
	return all
}

func countByVariable(groups []group) map[int32]int {
	counts := map[int32]int{}
	for _, g := range groups {
		counts[g.fact.Var]++
	}
	return counts
}

// costOfGuard is that of one among so many on a variable. Of those in bundles, a state tests one block.
func costOfGuard(count int) float64 {
	if count < leastToBundle {
		return guardCost
	}
	return guardCost * blockSize / float64(count)
}

// bundle puts the children that test a variable of very many values, such as a place
// on a road map, behind guards on its high bits. Otherwise every state would test them all.
func (b *Builder) bundle(children []group) []group {
	counts := countByVariable(children)
	var kept, numerous []group
	for _, child := range children {
		if counts[child.fact.Var] < leastToBundle {
			kept = append(kept, child)
		} else {
			numerous = append(numerous, child)
		}
	}
	slices.SortFunc(numerous, func(g, h group) int {
		return cmp.Or(cmp.Compare(g.fact.Var, h.fact.Var), cmp.Compare(g.fact.Value, h.fact.Value))
	})
	for _, child := range numerous {
		guard := fdr.Fact{Var: int32(len(b.layout.Fields)) + child.fact.Var, Value: child.fact.Value >> bundleBits}
		if len(kept) == 0 || kept[len(kept)-1].fact != guard {
			kept = append(kept, group{fact: guard})
		}
		last := &kept[len(kept)-1]
		last.bundled = append(last.bundled, child)
	}
	return kept
}

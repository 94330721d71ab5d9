package values

import (
	"math/big"
	"slices"
)

// mostStraddled bounds the cases of a value whose pairs are gone through.
const mostStraddled = 16

// Straddle is what holds of a value across cases that only numbers tell apart.
type Straddle struct {
	Case
	// GreatestLower is that of those cases.
	GreatestLower *big.Rat
}

// Straddles serves numbers that are only bounded, and so may lie on both sides of a threshold.
// It takes the Cases of one value, and spans only those that are final, checked and defined.
func Straddles(cases []Case) (straddles []Straddle) {
	if len(cases) > mostStraddled {
		return nil
	}
	for i, first := range cases {
		for _, second := range cases[:i] {
			when, isNumeric := common(first.When, second.When)
			isListed := func(s Straddle) bool { return slices.Equal(s.When, when) }
			if !isNumeric || slices.ContainsFunc(straddles, isListed) {
				continue
			}
			if straddle, isKnown := across(cases, when); isKnown {
				straddles = append(straddles, straddle)
			}
		}
	}
	return straddles
}

// common has the literals of two conjunctions that both imply, and reports whether all the others compare numbers.
func common(a, b conjunction) (shared conjunction, isNumeric bool) {
	for _, literal := range slices.Concat(a, b) {
		implies := func(own Literal) bool { return own.implies(literal) }
		if slices.ContainsFunc(a, implies) && slices.ContainsFunc(b, implies) {
			shared = narrowed(shared, literal)
		} else if literal.Threshold == nil {
			return nil, false
		}
	}
	return shared, true
}

func across(cases []Case, when conjunction) (straddle Straddle, isKnown bool) {
	var hull Reading
	for _, c := range cases {
		if _, overlaps := remainder(c.When, when); !overlaps {
			continue
		}
		if !c.IsDefined() || !c.IsFinal() || !c.IsChecked {
			return straddle, false
		}
		hull.widen(c.Known)
		if straddle.GreatestLower == nil || c.Lower.Cmp(straddle.GreatestLower) > 0 {
			straddle.GreatestLower = c.Lower
		}
	}
	straddle.Case = Case{Region: Region{When: when}, Known: hull.Known}
	return straddle, true
}

package model

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
)

// mostCovered bounds the stretches that come from other actions, since each is one more action for the finders.
const mostCovered = 6

// Stretch is one of the few durations that the finders try, where it is free and later steps depend on it.
type Stretch struct {
	// Part is how far it lies from the least to the most. Where there is no most, it is the least and Beyond more.
	Part   *big.Rat
	Beyond int64
	// Length, unless nil, takes their place.
	Length *big.Rat
}

// Stretches lists those of a schema, given the Tested functions. It has only the least
// if nothing depends on the duration. A step can be repeated, so the short ones add up to other lengths.
func Stretches(task *ast.Task, action *ast.Action, isTested []bool) []Stretch {
	stretches := []Stretch{{Part: big.NewRat(0, 1)}}
	if action.Durative == nil || !readsDuration(action, func(function int) bool { return isTested[function] }) {
		return stretches
	}
	stretches = append(stretches, Stretch{Part: big.NewRat(1, 1), Beyond: 100}, Stretch{Part: big.NewRat(1, 2), Beyond: 10}, Stretch{Part: big.NewRat(1, 10), Beyond: 1})
	lengths := coveredLengths(task, action)
	count := min(len(lengths), mostCovered)
	for i := 1; i <= count; i++ {
		stretches = append(stretches, Stretch{Length: lengths[i*len(lengths)/count-1]})
	}
	return stretches
}

// coveredLengths sorts the least durations of the actions that need over all what a start sets, where these are given as numbers.
func coveredLengths(task *ast.Task, action *ast.Action) (lengths []*big.Rat) {
	for _, other := range task.Actions {
		if other.Durative == nil || !setsPartOf(action, other.Durative.Invariant) {
			continue
		}
		for _, constraint := range other.Durative.Constraints {
			switch value := constraint.Value; {
			case constraint.Relation < ast.Exactly:
			case value.Kind == ast.Number:
				lengths = append(lengths, value.Value)
			case value.Kind == ast.Call:
				for _, entry := range task.Functions[value.Function].Values {
					lengths = append(lengths, entry.Value)
				}
			}
		}
	}
	slices.SortFunc(lengths, (*big.Rat).Cmp)
	return slices.CompactFunc(lengths, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
}

func setsPartOf(action *ast.Action, c *ast.Condition) (sets bool) {
	c.Literals(func(holds *ast.Condition, negated bool) {
		for _, effect := range action.Effects {
			atoms := effect.Add
			if negated {
				atoms = effect.Drop
			}
			sets = sets || slices.ContainsFunc(atoms, func(atom ast.Atom) bool { return atom.Predicate == holds.Atom.Predicate })
		}
	})
	return sets
}

// Stretched fixes a duration.
func (c Clock) Stretched(d Duration, stretch Stretch) Duration {
	length := d.Least + stretch.Beyond*c.PerUnit
	switch {
	case stretch.Length != nil:
		length = min(max(c.floor(fixed.Exactly(stretch.Length)), d.Least), d.Most)
	case d.Most < Never:
		length = d.Least + Floor(fixed.Whole(d.Most-d.Least).Mul(fixed.Exactly(stretch.Part)))
	}
	return Duration{Least: length, Most: length}
}

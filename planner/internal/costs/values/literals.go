package values

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Test is what a Literal asks of its subject.
type Test uint8

// The tests. All but IsTrue are about a fluent, and fail where that has no value.
const (
	IsTrue Test = iota
	HasValue
	AtLeast
	Above
)

// Literal is a test of a state. If Negated, it holds exactly where the test fails.
type Literal struct {
	// Atom is one and the same for each subject. For a fluent, its Predicate is a function.
	Atom      *ast.Atom
	Test      Test
	Threshold *big.Rat
	Negated   bool
	// MayLackValue tells that a compared fluent is undefined in some states.
	MayLackValue bool
}

// Not is the opposite literal.
func (l Literal) Not() Literal {
	l.Negated = !l.Negated
	return l
}

func (l Literal) implies(other Literal) bool {
	if l.Atom != other.Atom || l.Negated != other.Negated {
		return false
	}
	if l.Negated {
		return other.Not().implies(l.Not())
	}
	if l.Threshold == nil || other.Threshold == nil {
		return other.Threshold == nil
	}
	return cmp.Or(l.Threshold.Cmp(other.Threshold), cmp.Compare(l.Test, other.Test)) >= 0
}

// conjunction holds where all its literals do.
type conjunction = []Literal

// remainder lists what a conjunction asks beyond known literals, or reports that they refute it.
func remainder(known, asked conjunction) (open conjunction, isPossible bool) {
	for _, literal := range asked {
		if slices.ContainsFunc(known, func(l Literal) bool { return l.implies(literal.Not()) }) {
			return nil, false
		}
		if !slices.ContainsFunc(known, func(l Literal) bool { return l.implies(literal) }) {
			open = append(open, literal)
		}
	}
	return open, true
}

// narrowed adds literals, and drops those that they imply.
func narrowed(known conjunction, added ...Literal) conjunction {
	kept := slices.DeleteFunc(slices.Clone(known), func(old Literal) bool {
		return slices.ContainsFunc(added, func(l Literal) bool { return l.implies(old) })
	})
	return append(kept, added...)
}

// mostAlternatives bounds the conjunctions of one rule. A rule with more goes unused.
const mostAlternatives = 8

// alternatives restates a condition as conjunctions that exclude each other.
func (s *states) alternatives(when cover.Condition) []conjunction {
	var common conjunction
	for _, test := range when.Tests {
		literal := s.variables[test.Var].Literal
		literal.Negated = (test.Value == 0) != test.Negated
		common = append(common, literal)
	}
	all := []conjunction{common}
	for _, r := range when.Ranges {
		var longer []conjunction
		for _, side := range s.fluents[r.Number].sides(r) {
			for _, before := range all {
				if open, isPossible := remainder(before, side); isPossible {
					longer = append(longer, narrowed(before, open...))
				}
			}
		}
		if all = longer; len(all) > mostAlternatives {
			return nil
		}
	}
	return all
}

// sides has one conjunction for a range, and two for its outside.
func (f fluent) sides(r cover.Range) (sides []conjunction) {
	between := func(least, most float64) {
		var side conjunction
		if len(f.Defined) > 0 {
			side = append(side, Literal{Atom: f.Atom, Test: HasValue})
		}
		if from := f.from(least); from != nil && !f.isAlways(*from) {
			side = append(side, *from)
		}
		if beyond := f.from(math.Nextafter(most, math.Inf(1))); beyond != nil {
			side = append(side, beyond.Not())
		}
		sides = append(sides, side)
	}
	if !r.Outside {
		between(r.Least, r.Most)
		return sides
	}
	if !math.IsInf(r.Least, 0) {
		between(math.Inf(-1), math.Nextafter(r.Least, math.Inf(-1)))
	}
	if !math.IsInf(r.Most, 0) {
		between(math.Nextafter(r.Most, math.Inf(1)), math.Inf(1))
	}
	return sides
}

// from is the literal of the floats from one on, or nil if that is infinite.
// It speaks of the float before, if that has the shorter decimal.
func (f fluent) from(least float64) *Literal {
	if math.IsInf(least, 0) {
		return nil
	}
	length := func(x float64) int { return len(strconv.FormatFloat(math.Abs(x), 'f', -1, 64)) }
	if before := math.Nextafter(least, math.Inf(-1)); !math.IsInf(before, 0) && length(before) < length(least) {
		return new(f.compared(Above, fixed.Decimal(before)))
	}
	return new(f.compared(AtLeast, fixed.Decimal(least)))
}

func (f fluent) compared(test Test, threshold *big.Rat) Literal {
	return Literal{Atom: f.Atom, Test: test, Threshold: threshold, MayLackValue: len(f.Defined) > 0}
}

func (f fluent) isAlways(l Literal) bool {
	return f.Lower != nil && f.compared(AtLeast, f.Lower).implies(l)
}

// literalsOf is a conjunction that holds in just one state.
func (s *states) literalsOf(index uint32) (all conjunction) {
	var state cover.State
	s.Read([]uint64{uint64(index)}, &state)
	isTaken := map[int]bool{}
	for i, v := range s.variables {
		if v.Test == IsTrue && state.Values[i] == 1 && !v.isDerived {
			isTaken[v.group] = true
			all = append(all, v.Literal)
		}
	}
	for i, v := range s.variables {
		if state.Values[i] == 0 && !isTaken[v.group] && !v.isDerived {
			all = append(all, v.Not())
		}
	}
	for _, f := range s.fluents {
		if number := s.list[index].numbers[f.Name]; number != nil {
			all = append(all, f.compared(AtLeast, number), f.compared(Above, number).Not())
		}
	}
	return all
}

// holdsExactly judges a condition that holds of a state's floats by its exact numbers.
func (s *states) holdsExactly(when cover.Condition, state snapshot) bool {
	when.Tests = nil
	var known conjunction
	for _, r := range when.Ranges {
		f := s.fluents[r.Number]
		known = append(known, f.compared(AtLeast, state.numbers[f.Name]), f.compared(Above, state.numbers[f.Name]).Not())
	}
	return slices.ContainsFunc(s.alternatives(when), func(asked conjunction) bool {
		open, isPossible := remainder(known, asked)
		return isPossible && len(open) == 0
	})
}

// Package cover finds the answer whose condition holds in a state.
package cover

import (
	"cmp"
	"math"
	"slices"
)

// State is a vertex as conditions read it. An undefined number is NaN.
type State struct {
	Values  []int32
	Numbers []float64
}

// Condition is a conjunction. The zero value holds everywhere.
type Condition struct {
	Tests  []Test
	Ranges []Range
}

// Test asks whether a variable has a value or, if Negated, any other.
type Test struct {
	Var, Value int32
	Negated    bool
}

// Passes reports whether a state does.
func (t Test) Passes(state *State) bool { return (state.Values[t.Var] == t.Value) != t.Negated }

// Range asks whether a number is from Least to Most or, if Outside, defined and not so.
type Range struct {
	Number      int32
	Least, Most float64
	Outside     bool
}

// Has reports whether a value passes.
func (r Range) Has(x float64) bool {
	return !math.IsNaN(x) && (r.Least <= x && x <= r.Most) != r.Outside
}

// Holds reports whether a state passes every test and range.
func (c Condition) Holds(state State) bool {
	return !slices.ContainsFunc(c.Tests, func(t Test) bool { return !t.Passes(&state) }) &&
		!slices.ContainsFunc(c.Ranges, func(r Range) bool { return !r.Has(state.Numbers[r.Number]) })
}

// Implies reports whether a normal condition says all that another does. It may miss a case.
func (c Condition) Implies(other Condition) bool {
	for _, wanted := range other.Tests {
		if !slices.ContainsFunc(c.Tests, func(t Test) bool { return t.implies(wanted) }) {
			return false
		}
	}
	for _, wanted := range other.Ranges {
		if !slices.ContainsFunc(c.Ranges, func(r Range) bool { return r.implies(wanted) }) {
			return false
		}
	}
	return true
}

func (t Test) implies(other Test) bool {
	return t == other || t.Var == other.Var && !t.Negated && other.Negated && t.Value != other.Value
}

func (r Range) implies(other Range) bool {
	return r == other || r.Number == other.Number && !r.Outside && !other.Outside && other.Least <= r.Least && r.Most <= other.Most
}

// Normal sorts the condition and drops what the rest implies, so that equal
// beginnings share a branch of the index. It reports false if nothing passes.
func (c Condition) Normal() (Condition, bool) {
	var normal Condition
	// Tests for a value come first, since the index finds those without a scan.
	required := map[int32]int32{}
	for _, test := range slices.SortedFunc(slices.Values(c.Tests), compareTests) {
		if value, known := required[test.Var]; known {
			if (value == test.Value) == test.Negated {
				return Condition{}, false
			}
		} else if normal.Tests = append(normal.Tests, test); !test.Negated {
			required[test.Var] = test.Value
		}
	}
	normal.Tests = slices.Compact(normal.Tests)
	for _, r := range slices.SortedFunc(slices.Values(c.Ranges), compareRanges) {
		last := len(normal.Ranges) - 1
		if last < 0 || r.Outside || normal.Ranges[last].Number != r.Number {
			normal.Ranges = append(normal.Ranges, r)
			continue
		}
		merged := &normal.Ranges[last]
		if merged.Least, merged.Most = max(merged.Least, r.Least), min(merged.Most, r.Most); merged.Least > merged.Most {
			return Condition{}, false
		}
	}
	return normal, true
}

func compareTests(a, b Test) int {
	return cmp.Or(falseFirst(a.Negated, b.Negated), cmp.Compare(a.Var, b.Var), cmp.Compare(a.Value, b.Value))
}

func compareRanges(a, b Range) int {
	return cmp.Or(cmp.Compare(a.Number, b.Number), falseFirst(a.Outside, b.Outside), cmp.Compare(a.Least, b.Least), cmp.Compare(a.Most, b.Most))
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

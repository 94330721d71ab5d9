// Package atomset numbers ground atoms without a key allocated for each.
package atomset

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Set numbers atoms in the order in which they are added. The zero
// value is empty.
type Set struct {
	Atoms []ast.Atom
	// slots is an open-addressed table of indices into Atoms, plus one.
	slots []int32
}

// Reserve makes room for n more atoms.
func (s *Set) Reserve(n int) {
	if size := 2 * (len(s.Atoms) + n); size > len(s.slots) {
		s.Atoms = slices.Grow(s.Atoms, n)
		s.slots = make([]int32, 1<<bits.Len(uint(size)))
		for i, atom := range s.Atoms {
			*s.slot(atom) = int32(i + 1)
		}
	}
}

// Find returns the number of an atom, or -1.
func (s *Set) Find(atom ast.Atom) int {
	if len(s.slots) == 0 {
		return -1
	}
	return int(*s.slot(atom)) - 1
}

// Add returns the number of an atom and whether it is new. It keeps the Args
// of a new atom.
func (s *Set) Add(atom ast.Atom) (number int, isNew bool) {
	s.Reserve(1)
	slot := s.slot(atom)
	isNew = *slot == 0
	if isNew {
		s.Atoms = append(s.Atoms, atom)
		*slot = int32(len(s.Atoms))
	}
	return int(*slot) - 1, isNew
}

func (s *Set) slot(atom ast.Atom) *int32 {
	const golden = 0x9e3779b97f4a7c15
	hash := uint64(atom.Predicate+1) * golden
	for _, arg := range atom.Args {
		hash = (bits.RotateLeft64(hash, 29) ^ uint64(arg)) * golden
	}
	for i := int(hash >> 33); ; i++ {
		slot := &s.slots[i&(len(s.slots)-1)]
		if *slot == 0 {
			return slot
		}
		if other := &s.Atoms[*slot-1]; other.Predicate == atom.Predicate && slices.Equal(other.Args, atom.Args) {
			return slot
		}
	}
}

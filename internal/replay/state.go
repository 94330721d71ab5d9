package replay

import (
	"bytes"
	"slices"

	"github.com/plandem-go/plandem/internal/lifted"
)

// State is a set of atoms of one Machine. It never changes once returned.
type State struct {
	// Bit i stands for the atom with the number facts.staticCount+i.
	bits []byte
}

// Key is the same for two states of a Machine exactly when they are equal.
func (s State) Key() string { return string(bytes.TrimRight(s.bits, "\x00")) }

func (s State) has(i int) bool { return i/8 < len(s.bits) && s.bits[i/8]&(1<<(i%8)) != 0 }

func (s *State) add(i int) {
	for len(s.bits) <= i/8 {
		s.bits = append(s.bits, 0)
	}
	s.bits[i/8] |= 1 << (i % 8)
}

func (s *State) remove(i int) {
	if s.has(i) {
		s.bits[i/8] &^= 1 << (i % 8)
	}
}

// facts numbers every atom that has been true in some state. Those of static
// predicates come first, and hold in all states.
type facts struct {
	known       lifted.AtomSet
	static      []bool
	staticCount int
	byPredicate [][]int
	byArgument  map[argument]*argumentIndex
}

type argument struct{ predicate, position int }

// argumentIndex sorts the first count atoms of a predicate by one argument.
type argumentIndex struct {
	count    int
	byObject map[lifted.Term][]int
}

func newFacts(task *lifted.Task) facts {
	f := facts{
		static: make([]bool, len(task.Predicates)), byPredicate: make([][]int, len(task.Predicates)),
		byArgument: map[argument]*argumentIndex{},
	}
	for i, predicate := range task.Predicates {
		f.static[i] = !predicate.Derived
	}
	for _, schema := range task.Actions {
		for _, effect := range schema.Effects {
			for _, atom := range slices.Concat(effect.Add, effect.Drop) {
				f.static[atom.Predicate] = false
			}
		}
	}
	f.known.Reserve(len(task.Init))
	for _, atom := range task.Init {
		if f.static[atom.Predicate] {
			f.number(atom)
		}
	}
	f.staticCount = len(f.known.Atoms)
	return f
}

// number returns the number of an atom, and keeps the Args of a new one.
func (f *facts) number(atom lifted.Atom) int {
	number, isNew := f.known.Add(atom)
	if isNew {
		f.byPredicate[atom.Predicate] = append(f.byPredicate[atom.Predicate], number)
	}
	return number
}

// withArgument lists the known atoms that have an object as an argument.
func (f *facts) withArgument(arg argument, object lifted.Term) []int {
	index := f.byArgument[arg]
	if index == nil {
		index = &argumentIndex{byObject: map[lifted.Term][]int{}}
		f.byArgument[arg] = index
	}
	for _, number := range f.byPredicate[arg.predicate][index.count:] {
		key := f.known.Atoms[number].Args[arg.position]
		index.byObject[key] = append(index.byObject[key], number)
		index.count++
	}
	return index.byObject[object]
}

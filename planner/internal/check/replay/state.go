package replay

import (
	"bytes"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/pddl/ast"
)

// State is a set of atoms and the numbers of one Machine. It never changes once returned.
type State struct {
	// Bit i stands for the atom with the number facts.staticCount+i.
	bits []byte
	// numbers and tallies have the values that differ from the initial ones, by
	// their index in Machine.valueKeys.
	numbers, tallies map[int]*big.Rat
	// forms take their place in a Belief.
	forms map[int]form
}

// Key is the same for two states of a Machine exactly when they are equal
// but for their tallies.
func (s State) Key() string {
	var key []byte
	for _, index := range slices.Sorted(maps.Keys(s.numbers)) {
		key = fmt.Appendf(key, "%d=%s ", index, s.numbers[index])
	}
	return string(key) + ";" + string(bytes.TrimRight(s.bits, "\x00"))
}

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
	known       atomset.Set
	static      []bool
	staticCount int
	byPredicate [][]int
	indexes     map[indexKey]*index
}

// positionSet has a bit for each of the first 64 arguments of an atom.
type positionSet uint64

func (s positionSet) hash(args []ast.Term) (hash uint64) {
	for position, object := range args {
		if s&(1<<position) != 0 {
			hash = hash*1_000_003 + uint64(object)
		}
	}
	return hash
}

type indexKey struct {
	predicate int
	positions positionSet
}

// index sorts the first count atoms of a predicate by a hash of some arguments.
type index struct {
	count  int
	byHash map[uint64][]int
}

func newFacts(task *ast.Task) facts {
	f := facts{
		static: make([]bool, len(task.Predicates)), byPredicate: make([][]int, len(task.Predicates)),
		indexes: map[indexKey]*index{},
	}
	for i, predicate := range task.Predicates {
		f.static[i] = !predicate.Derived
	}
	for schema := range task.Snaps() {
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
func (f *facts) number(atom ast.Atom) int {
	number, isNew := f.known.Add(atom)
	if isNew {
		f.byPredicate[atom.Predicate] = append(f.byPredicate[atom.Predicate], number)
	}
	return number
}

// similar lists the known atoms that agree with an atom at some positions, and
// perhaps others of its predicate.
func (f *facts) similar(atom ast.Atom, positions positionSet) []int {
	key := indexKey{atom.Predicate, positions}
	sorted := f.indexes[key]
	if sorted == nil {
		sorted = &index{byHash: map[uint64][]int{}}
		f.indexes[key] = sorted
	}
	for _, number := range f.byPredicate[atom.Predicate][sorted.count:] {
		hash := positions.hash(f.known.Atoms[number].Args)
		sorted.byHash[hash] = append(sorted.byHash[hash], number)
		sorted.count++
	}
	return sorted.byHash[positions.hash(atom.Args)]
}

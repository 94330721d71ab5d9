package values

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/pddl/ast"
)

// states has those in which plans have read values, as costing.States. A vertex is an index of list.
type states struct {
	// layout has a variable for each atom that may change, and for each fluent that may have no value.
	layout *fdr.Task
	// variables and fluents are in the layout's order.
	variables []variable
	fluents   []fluent
	places    map[string]int32

	list    []snapshot
	indexes map[string]uint32
}

// variable is true where its literal holds.
type variable struct {
	Literal
	isDerived bool
	// group is equal for atoms of which at most one holds.
	group int
}

type fluent struct {
	*ast.Atom
	fdr.Fluent
}

type snapshot struct {
	atoms   []string
	numbers map[string]*big.Rat
}

// speller turns texts such as "(at van a)" back into atoms.
type speller struct {
	objects map[string]ast.Term
	// predicates and functions are by name and arity.
	predicates, functions map[signature]int
}

type signature struct {
	name  string
	arity int
}

func newSpeller(task *ast.Task) speller {
	s := speller{map[string]ast.Term{}, map[signature]int{}, map[signature]int{}}
	for i, name := range task.Objects {
		s.objects[name] = ast.Term(i)
	}
	for i, predicate := range task.Predicates {
		s.predicates[signature{predicate.Name, predicate.Arity}] = i
	}
	for i, function := range task.Functions {
		s.functions[signature{function.Name, function.Arity}] = i
	}
	return s
}

// read returns nil for what belongs to an encoding, and not to the task.
func (s speller) read(text string, names map[signature]int) *ast.Atom {
	words := strings.Fields(strings.Trim(text, "()"))
	if len(words) == 0 {
		return nil
	}
	index, isKnown := names[signature{words[0], len(words) - 1}]
	if !isKnown {
		return nil
	}
	atom := &ast.Atom{Predicate: index}
	for _, word := range words[1:] {
		atom.Args = append(atom.Args, s.objects[word])
	}
	return atom
}

func newStates(task *ast.Task, grounded *fdr.Task) *states {
	s := &states{
		layout: &fdr.Task{AlwaysTrue: grounded.AlwaysTrue, Constants: grounded.Constants},
		places: map[string]int32{}, indexes: map[string]uint32{},
	}
	speller := newSpeller(task)
	for group, source := range grounded.Variables {
		for _, text := range source.Atoms {
			_, isPlaced := s.places[text]
			if atom := speller.read(text, speller.predicates); atom != nil && !isPlaced {
				s.places[text] = s.addVariable(text, variable{Literal{Atom: atom}, task.Predicates[atom.Predicate].Derived, group})
			}
		}
	}
	for _, source := range grounded.Fluents {
		atom := speller.read(source.Name, speller.functions)
		if atom == nil {
			continue
		}
		if len(source.Defined) > 0 {
			at := s.addVariable("", variable{Literal: Literal{Atom: atom, Test: HasValue}, group: -1})
			source.Defined = []fdr.Fact{{Var: at, Value: 1}}
		}
		s.fluents = append(s.fluents, fluent{atom, source})
		s.layout.Fluents = append(s.layout.Fluents, source)
	}
	return s
}

func (s *states) addVariable(text string, v variable) int32 {
	s.variables = append(s.variables, v)
	s.layout.Variables = append(s.layout.Variables, fdr.Variable{Atoms: []string{"", text}})
	return int32(len(s.variables) - 1)
}

func (s *states) vertexOf(state snapshot) []uint64 {
	var key strings.Builder
	for _, atom := range state.atoms {
		key.WriteString(atom)
	}
	for _, name := range slices.Sorted(maps.Keys(state.numbers)) {
		key.WriteString(name + state.numbers[name].String())
	}
	index, isKnown := s.indexes[key.String()]
	if !isKnown {
		index = uint32(len(s.list))
		s.indexes[key.String()] = index
		s.list = append(s.list, state)
	}
	return []uint64{uint64(index)}
}

func (s *states) Layout() *fdr.Task { return s.layout }

func (s *states) Read(vertex []uint64, into *cover.State) {
	state := s.list[vertex[0]]
	into.Values, into.Numbers = make([]int32, len(s.variables)), make([]float64, len(s.fluents))
	for _, atom := range state.atoms {
		if at, changes := s.places[atom]; changes {
			into.Values[at] = 1
		}
	}
	for i, fluent := range s.fluents {
		number := state.numbers[fluent.Name]
		if number == nil {
			into.Numbers[i] = math.NaN()
			continue
		}
		into.Numbers[i] = fixed.ToFloat(number)
		for _, fact := range fluent.Defined {
			into.Values[fact.Var] = 1
		}
	}
}

func (s *states) Atoms(vertex []uint64) []string {
	return append([]string{}, s.list[vertex[0]].atoms...)
}

func (s *states) Values(vertex []uint64) map[string]*big.Rat { return s.list[vertex[0]].numbers }

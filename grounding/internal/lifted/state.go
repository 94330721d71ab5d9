package lifted

import (
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/pddl/ast"
)

// atom is a predicate in the high half, and a row of its table of known atoms in the low.
type atom = uint64

// state lists, in order, the atoms in which it differs from the initial state.
type state = []atom

func appendKey(key []byte, s state) []byte {
	var last atom
	for _, a := range s {
		key = binary.AppendUvarint(key, a-last)
		last = a
	}
	return key
}

func stateOf(key string) (s state) {
	var last atom
	for rest := []byte(key); len(rest) > 0; {
		step, size := binary.Uvarint(rest)
		last, rest = last+step, rest[size:]
		s = append(s, last)
	}
	return s
}

// relation has every atom of a predicate that has been met, the initial ones first.
type relation struct {
	known   *join.Table
	initial int32
	changes bool
}

func (s *Search) atomOf(pattern ast.Atom, binding []int32) atom {
	s.tuple = s.tuple[:0]
	for _, term := range pattern.Args {
		s.tuple = append(s.tuple, join.Resolve(term, binding))
	}
	row, _ := s.relations[pattern.Predicate].known.Insert(s.tuple)
	return atom(pattern.Predicate)<<32 | atom(row)
}

func (s *Search) isInitial(a atom) bool { return int32(a) < s.relations[a>>32].initial }

func (s *Search) holds(in state, a atom) bool {
	_, differs := slices.BinarySearch(in, a)
	return differs != s.isInitial(a)
}

// set edits a state in place.
func (s *Search) set(in state, a atom, value bool) state {
	switch at, differs := slices.BinarySearch(in, a); {
	case differs == (value != s.isInitial(a)):
		return in
	case differs:
		return slices.Delete(in, at, at+1)
	default:
		return slices.Insert(in, at, a)
	}
}

// tablesOf returns the true atoms of a state, by predicate.
func (s *Search) tablesOf(in state) []*join.Table {
	tables := make([]*join.Table, len(s.relations))
	for p, r := range s.relations {
		tables[p] = r.known
		if !r.changes {
			continue
		}
		tables[p] = join.NewTable(s.task.Predicates[p].Arity, s.poll)
		for row := range r.initial {
			s.poll.Step(1)
			if s.holds(in, atom(p)<<32|atom(row)) {
				tables[p].Insert(r.known.Row(row))
			}
		}
	}
	for _, a := range in {
		if !s.isInitial(a) {
			tables[a>>32].Insert(s.relations[a>>32].known.Row(int32(a)))
		}
	}
	return tables
}

// queryOf finds one instance of the schema for each way to fill its effects.
func (s *Search) queryOf(schema *schema, db *join.Database, tables []*join.Table) *join.Query {
	body := join.Conjunction{Unknowns: schema.slots}
	for _, a := range schema.holds {
		body.Patterns = append(body.Patterns, join.Pattern{Table: tables[a.Predicate], Args: a.Args})
	}
	for _, a := range schema.equal {
		body.Patterns = append(body.Patterns, join.Pattern{Table: db.Identity(), Args: a.Args})
	}
	for _, a := range schema.fails {
		table := tables[a.Predicate]
		body.Exclusions = append(body.Exclusions, join.Exclusion{Pattern: join.Pattern{Table: table, Args: a.Args}, Rows: table.Len()})
	}
	for _, a := range schema.differ {
		body.Exclusions = append(body.Exclusions, join.Exclusion{Pattern: join.Pattern{Args: a.Args}})
	}
	return db.NewQuery(body, schema.types, schema.outputs)
}

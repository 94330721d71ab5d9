package softgoals

import (
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/pddl/ast"
)

// atomReader turns the facts of a ground task back into conditions.
type atomReader struct {
	predicates, objects map[string]int
	pos                 ast.Pos
}

func newAtomReader(task *ast.Task) atomReader {
	r := atomReader{predicates: map[string]int{}, objects: map[string]int{}, pos: task.Metric.Pos}
	for i, predicate := range task.Predicates {
		r.predicates[predicate.Name] = i
	}
	for i, name := range task.Objects {
		r.objects[name] = i
	}
	return r
}

// noneOf says that none of some facts holds. It is nil if one is the grounder's own.
func (r atomReader) noneOf(facts []fdr.Fact, task *fdr.Task) *ast.Condition {
	none := &ast.Condition{Kind: ast.And, Pos: r.pos}
	for _, fact := range facts {
		atoms := task.Variables[fact.Var].Atoms
		if atoms[fact.Value] != "" {
			none.Parts = append(none.Parts, not(r.read(atoms[fact.Value])))
			continue
		}
		others := &ast.Condition{Kind: ast.Or, Pos: r.pos}
		for _, atom := range atoms {
			if atom != "" {
				others.Parts = append(others.Parts, r.read(atom))
			}
		}
		if len(others.Parts) < len(atoms)-1 {
			return nil
		}
		none.Parts = append(none.Parts, alone(others))
	}
	return alone(none)
}

// alone unwraps a conjunction or a disjunction of one part.
func alone(c *ast.Condition) *ast.Condition {
	if len(c.Parts) == 1 {
		return c.Parts[0]
	}
	return c
}

// read takes an atom as grounding spells it.
func (r atomReader) read(text string) *ast.Condition {
	words := strings.Split(text[1:len(text)-1], " ")
	atom := ast.Atom{Predicate: r.predicates[words[0]]}
	for _, word := range words[1:] {
		atom.Args = append(atom.Args, ast.Term(r.objects[word]))
	}
	return &ast.Condition{Kind: ast.Holds, Atom: atom, Pos: r.pos}
}

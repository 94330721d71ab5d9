package replay

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/pddl/ast"
)

// evaluator answers questions about one state. Once its context has ended,
// its answers come at once and mean nothing.
type evaluator struct {
	*Machine
	ctx     context.Context
	state   State
	binding []ast.Term
	// A durative step has a duration, and a past: the states from before its start until now.
	duration *big.Rat
	past     []State
	// supplied has the step's own Values.
	supplied map[string]*big.Rat
	// scratch holds the arguments of the latest result of instantiate.
	scratch   []ast.Term
	steps     int
	cancelled bool
}

func (m *Machine) evaluator(ctx context.Context, state State, slots int) *evaluator {
	return &evaluator{Machine: m, ctx: ctx, state: state, binding: make([]ast.Term, slots)}
}

func (e *evaluator) object(term ast.Term) ast.Term {
	if term.IsVariable() {
		return e.binding[term.Slot()]
	}
	return term
}

// instantiate returns a ground atom that is valid until the next call.
func (e *evaluator) instantiate(atom ast.Atom) ast.Atom {
	e.scratch = e.scratch[:0]
	for _, term := range atom.Args {
		e.scratch = append(e.scratch, e.object(term))
	}
	return ast.Atom{Predicate: atom.Predicate, Args: e.scratch}
}

// bit returns the place in a State of an atom under the binding.
func (e *evaluator) bit(atom ast.Atom) int {
	atom = e.instantiate(atom)
	number := e.known.Find(atom)
	if number < 0 {
		number = e.number(ast.Atom{Predicate: atom.Predicate, Args: slices.Clone(atom.Args)})
	}
	return number - e.staticCount
}

func (e *evaluator) isTrue(number int) bool {
	return number >= 0 && (number < e.staticCount || e.state.has(number-e.staticCount))
}

func (e *evaluator) holds(f *formula) bool {
	switch f.kind {
	case ast.Holds:
		return e.isTrue(e.known.Find(e.instantiate(f.atom))) != f.negated
	case ast.Equal:
		return (e.object(f.atom.Args[0]) == e.object(f.atom.Args[1])) != f.negated
	case ast.Compare:
		return e.compares(f) != f.negated
	case ast.Exists:
		return e.exists(f.query()) != f.negated
	case ast.AtStart, ast.OverAll:
		return e.heldEarlier(f)
	case ast.Or:
		return slices.ContainsFunc(f.parts, e.holds)
	default:
		return e.allHold(f.parts)
	}
}

func (e *evaluator) allHold(parts []*formula) bool {
	return !slices.ContainsFunc(parts, func(part *formula) bool { return !e.holds(part) })
}

// exists leaves the first answer to a query in the binding.
func (e *evaluator) exists(q query) bool { return e.search(q, func() bool { return true }) }

func (e *evaluator) forEach(q query, visit func()) {
	e.search(q, func() bool { visit(); return false })
}

// forEachOnce is forEach without repeats of the same objects for the variables.
func (e *evaluator) forEachOnce(variables []ast.Variable, q query, visit func()) {
	var seen atomset.Set
	e.forEach(q, func() {
		objects := make([]ast.Term, len(variables))
		for i, variable := range variables {
			objects[i] = e.binding[variable.Slot]
		}
		if _, isNew := seen.Add(ast.Atom{Args: objects}); isNew {
			visit()
		}
	})
}

// search calls done with each answer in the binding, until it returns true.
func (e *evaluator) search(q query, done func() bool) bool {
	if len(q) == 0 {
		return done()
	}
	l := &q[0]
	descend := func() bool { return e.allHold(l.tests) && e.search(q[1:], done) }
	switch {
	case l.pattern != nil && l.known != 0:
		for _, number := range e.similar(e.instantiate(*l.pattern), l.known) {
			if e.stopped() || e.match(l, number) && descend() {
				return true
			}
		}
	case l.pattern != nil:
		// The list may grow on the way, which spares recursive rules many rounds.
		for i := 0; i < len(e.byPredicate[l.pattern.Predicate]); i++ {
			if e.stopped() || e.match(l, e.byPredicate[l.pattern.Predicate][i]) && descend() {
				return true
			}
		}
	case l.branches != nil:
		return slices.ContainsFunc(l.branches, func(branch query) bool { return e.search(branch, descend) })
	case len(l.variables) > 0:
		for _, object := range e.task.Types[l.variables[0].Type].Objects {
			if e.binding[l.variables[0].Slot] = ast.Term(object); e.stopped() || descend() {
				return true
			}
		}
	default:
		return descend()
	}
	return false
}

// match binds a loop's variables so that its pattern is a given true atom.
func (e *evaluator) match(l *loop, number int) bool {
	if !e.isTrue(number) {
		return false
	}
	args := e.known.Atoms[number].Args
	for i, variable := range l.variables {
		e.binding[variable.Slot] = args[l.positions[i]]
	}
	for i, term := range l.pattern.Args {
		if e.object(term) != args[i] {
			return false
		}
	}
	for _, variable := range l.variables {
		if !e.task.Types[variable.Type].Has(e.binding[variable.Slot]) {
			return false
		}
	}
	return true
}

func (e *evaluator) stopped() bool {
	if e.steps++; e.steps%1024 == 0 && e.ctx.Err() != nil {
		e.cancelled = true
	}
	return e.cancelled
}

func (e *evaluator) fail(reason string) error {
	if err := e.ctx.Err(); err != nil {
		return err
	}
	return &Failure{reason}
}

func (e *evaluator) printer() ast.Printer { return ast.Printer{Task: e.task, Binding: e.binding} }

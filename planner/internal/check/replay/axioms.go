package replay

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// rule is an axiom: it makes its head true for every answer to its query.
type rule struct {
	head  ast.Atom
	slots int
	query query
	// queued is set while the rule waits to be fired.
	queued bool
}

// rules holds the axioms by stratum and, for each predicate, those of its own
// stratum that read it.
type rules struct{ strata, readers [][]*rule }

func compileAxioms(task *ast.Task) rules {
	all := rules{readers: make([][]*rule, len(task.Predicates))}
	for _, axiom := range task.Axioms {
		r := &rule{
			head: ast.Atom{Predicate: axiom.Predicate}, slots: axiom.Slots,
			query: newQuery(mergeExists(axiom.Parameters, compile(axiom.Body, false))),
		}
		for _, parameter := range axiom.Parameters {
			r.head.Args = append(r.head.Args, ast.VariableTerm(parameter.Slot))
		}
		stratum := task.Predicates[axiom.Predicate].Stratum
		for len(all.strata) <= stratum {
			all.strata = append(all.strata, nil)
		}
		all.strata[stratum] = append(all.strata[stratum], r)
		axiom.Body.Literals(func(holds *ast.Condition, _ bool) {
			if read := holds.Atom.Predicate; task.Predicates[read].Stratum == stratum {
				all.readers[read] = append(all.readers[read], r)
			}
		})
	}
	return all
}

// derive replaces the derived atoms of a new state by the least fixed point of
// the rules, stratum by stratum.
func (m *Machine) derive(ctx context.Context, state State) (State, error) {
	for i, predicate := range m.task.Predicates {
		if predicate.Derived {
			for _, number := range m.byPredicate[i] {
				state.remove(number - m.staticCount)
			}
		}
	}
	e := m.evaluator(ctx, state, 0)
	for _, stratum := range m.strata {
		for _, r := range stratum {
			r.queued = true
		}
		for queue := slices.Clone(stratum); len(queue) > 0 && !e.stopped(); queue = queue[1:] {
			r := queue[0]
			if r.queued = false; !e.fire(r) {
				continue
			}
			for _, reader := range m.readers[r.head.Predicate] {
				if !reader.queued {
					reader.queued, queue = true, append(queue, reader)
				}
			}
		}
	}
	return e.state, ctx.Err()
}

// fire reports whether a rule made a new atom true.
func (e *evaluator) fire(r *rule) (changed bool) {
	if len(e.binding) < r.slots {
		e.binding = make([]ast.Term, r.slots)
	}
	e.forEach(r.query, func() {
		if bit := e.bit(r.head); !e.state.has(bit) {
			e.state.add(bit)
			changed = true
		}
	})
	return changed
}

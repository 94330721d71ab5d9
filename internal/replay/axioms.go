package replay

import (
	"context"

	"github.com/plandem-go/plandem/internal/lifted"
)

// rule is an axiom: it makes its head true for every answer to its query.
type rule struct {
	head  lifted.Atom
	slots int
	query query
}

// compileAxioms returns the rules of each stratum.
func compileAxioms(task *lifted.Task) [][]rule {
	var strata [][]rule
	for _, axiom := range task.Axioms {
		head := lifted.Atom{Predicate: axiom.Predicate}
		for _, parameter := range axiom.Parameters {
			head.Args = append(head.Args, lifted.VariableTerm(parameter.Slot))
		}
		stratum := task.Predicates[axiom.Predicate].Stratum
		for len(strata) <= stratum {
			strata = append(strata, nil)
		}
		body := newQuery(mergeExists(axiom.Parameters, compile(axiom.Body, false)))
		strata[stratum] = append(strata[stratum], rule{head, axiom.Slots, body})
	}
	return strata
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
	for _, rules := range m.strata {
		for changed := true; changed && !e.stopped(); {
			changed = false
			for _, r := range rules {
				changed = e.fire(r) || changed
			}
		}
	}
	return e.state, ctx.Err()
}

// fire reports whether a rule made a new atom true.
func (e *evaluator) fire(r rule) (changed bool) {
	if len(e.binding) < r.slots {
		e.binding = make([]lifted.Term, r.slots)
	}
	e.forEach(r.query, func() {
		if bit := e.bit(r.head); !e.state.has(bit) {
			e.state.add(bit)
			changed = true
		}
	})
	return changed
}

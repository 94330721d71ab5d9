package oracle

import (
	"fmt"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// PDDL writes a RandomTask as a domain and a problem with the same states. A
// basic fact is the atom (is vVARIABLE xVALUE).
func PDDL(task *fdr.Task) (domain, problem string) {
	w := writer{task}
	var constants, predicates, structure, init []string
	for v, variable := range task.Variables {
		if !variable.Derived {
			constants = append(constants, fmt.Sprintf("v%d", v))
			init = append(init, w.fact(fdr.Fact{Var: int32(v), Value: task.Init[v]}))
			continue
		}
		var bodies []string
		for _, axiom := range task.Axioms {
			if int(axiom.Head) == v {
				bodies = append(bodies, w.all(axiom.Body))
			}
		}
		predicates = append(predicates, variable.Atoms[1])
		structure = append(structure, list(":derived", variable.Atoms[1], list("or", bodies...)))
	}
	for action := range task.Actions {
		structure = append(structure, w.action(int32(action)))
	}
	domain = list("define (domain random)", list(":constants x0 x1 x2 x3", constants...),
		list(":predicates (is ?v ?x)", predicates...), "(:functions (total-cost))", strings.Join(structure, "\n"))
	problem = list("define (problem random) (:domain random)", list(":init", init...),
		list(":goal", w.all(task.Goal)), "(:metric minimize (total-cost))")
	return domain, problem
}

// BasicAtoms lists a state's basic facts, sorted, as PDDL spells them.
func BasicAtoms(task *fdr.Task, state []int32) (atoms []string) {
	for v, value := range state {
		if !task.Variables[v].Derived {
			atoms = append(atoms, writer{task}.fact(fdr.Fact{Var: int32(v), Value: value}))
		}
	}
	return atoms
}

type writer struct{ task *fdr.Task }

func list(head string, items ...string) string {
	return "(" + head + " " + strings.Join(items, " ") + ")"
}

func (w writer) fact(fact fdr.Fact) string {
	switch variable := w.task.Variables[fact.Var]; {
	case !variable.Derived:
		return fmt.Sprintf("(is v%d x%d)", fact.Var, fact.Value)
	case fact.Value == 0:
		return list("not", variable.Atoms[1])
	default:
		return variable.Atoms[1]
	}
}

func (w writer) all(facts []fdr.Fact) string {
	var parts []string
	for _, fact := range facts {
		parts = append(parts, w.fact(fact))
	}
	return list("and", parts...)
}

func (w writer) action(index int32) string {
	var preconditions []string
	var writes []fdr.ConditionalEffect
	for _, operator := range w.task.Operators {
		if operator.Action == index {
			preconditions, writes = append(preconditions, w.all(operator.Pre)), nil
			for _, effect := range operator.Effects {
				writes = append(writes, fdr.ConditionalEffect{Set: effect})
			}
			writes = append(writes, operator.Conditional...)
		}
	}
	action := w.task.Actions[index]
	effects := []string{fmt.Sprintf("(increase (total-cost) %d)", action.Cost)}
	for _, surcharge := range action.Surcharges {
		effects = append(effects, list("when", w.all(surcharge.When), fmt.Sprintf("(increase (total-cost) %d)", surcharge.Amount)))
	}
	for i, write := range writes {
		when, change := []string{w.all(write.When)}, []string{w.fact(write.Set)}
		for _, later := range writes[i+1:] {
			if later.Set.Var == write.Set.Var {
				when = append(when, list("not", w.all(later.When)))
			}
		}
		for value := range int32(len(w.task.Variables[write.Set.Var].Atoms)) {
			if value != write.Set.Value {
				change = append(change, list("not", w.fact(fdr.Fact{Var: write.Set.Var, Value: value})))
			}
		}
		effects = append(effects, list("when", list("and", when...), list("and", change...)))
	}
	return list(":action", action.Name, ":parameters () :precondition", list("or", preconditions...), ":effect", list("and", effects...))
}

package pddl

import (
	"slices"

	"github.com/plandem-go/plandem/internal/digraph"
	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// declareDerived marks the predicate of a rule, declaring it if need be.
func (f *file) declareDerived(section sexpr.Node, _ []sexpr.Node) {
	operands, ok := f.operands(section, 2, "(:derived (NAME VARIABLES) CONDITION)")
	if !ok {
		return
	}
	if f.Head(operands[0]) == "=" {
		f.errorf(operands[0], "equality cannot be derived")
	} else if predicate := f.declarePredicate(operands[0]); predicate >= 0 {
		f.task.Predicates[predicate].Derived = true
	}
}

func (f *file) axiom(section sexpr.Node, body []sexpr.Node) {
	if len(body) != 2 {
		return
	}
	predicate, declared := f.predicates[f.Head(body[0])]
	if !declared {
		return
	}
	f.resetScope()
	axiom := ast.Axiom{Predicate: predicate, Parameters: f.bind(f.Items(body[0])[1:]), Pos: f.pos(section.Token)}
	axiom.Body = f.condition(body[1])
	axiom.Slots = f.slots
	f.task.Axioms = append(f.task.Axioms, axiom)
}

// stratify gives each derived predicate the lowest stratum that it can have.
func (b *builder) stratify() {
	predicates := b.task.Predicates
	uses := make([][]int, len(predicates))
	for _, axiom := range b.task.Axioms {
		axiom.Body.Literals(func(holds *ast.Condition, _ bool) {
			uses[axiom.Predicate] = append(uses[axiom.Predicate], holds.Atom.Predicate)
		})
	}
	component := digraph.Components(uses)
	axioms := slices.SortedStableFunc(slices.Values(b.task.Axioms), func(x, y ast.Axiom) int {
		return component[x.Predicate] - component[y.Predicate]
	})
	strata := make([]int, len(predicates)) // by component
	for _, axiom := range axioms {
		own := component[axiom.Predicate]
		axiom.Body.Literals(func(holds *ast.Condition, negated bool) {
			switch used := holds.Atom.Predicate; {
			case !predicates[used].Derived:
			case !negated:
				strata[own] = max(strata[own], strata[component[used]])
			case component[used] != own:
				strata[own] = max(strata[own], strata[component[used]]+1)
			default:
				b.report(Invalid, holds.Pos, "the derived predicates cannot be stratified: "+spelling.Show(predicates[used].Name)+
					" depends on its own negation, through this rule for "+spelling.Show(predicates[axiom.Predicate].Name))
			}
		})
	}
	for i := range predicates {
		predicates[i].Stratum = strata[component[i]]
	}
}

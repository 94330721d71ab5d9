package pddl

import (
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// checkArgumentTypes warns of arguments that cannot have the type that their
// predicate declares, which mostly means that they are in the wrong order.
// The atom keeps its meaning: a predicate's types restrict nothing.
func (f *file) checkArgumentTypes(predicate int, args []ast.Term, nodes []sexpr.Node) {
	for i, t := range f.signatures[predicate] {
		if t != objectType && !f.canBe(args[i], nodes[i], t) {
			f.warnf(nodes[i], "%s is not of type %s, which argument %d of %s is declared to be", f.show(nodes[i]),
				spelling.Show(f.types.sets[t].Name), i+1, spelling.Show(f.task.Predicates[predicate].Name))
		}
	}
}

func (f *file) canBe(term ast.Term, n sexpr.Node, t int) bool {
	if term.IsVariable() {
		v, _ := f.variable(f.Word(n))
		return v.Type == t || f.types.overlap(v.Type, t)
	}
	declared := f.types.ofObject[term]
	return len(declared) == 0 || declared[0] == t || f.types.sets[t].Has(term)
}

// overlap reports whether an object can be of both types.
func (h *hierarchy) overlap(a, b int) bool {
	answer, known := h.overlapping[[2]int{a, b}]
	if !known {
		belowA, belowB := h.subtypes(a), h.subtypes(b)
		answer = belowA[objectType] || belowB[objectType] ||
			slices.ContainsFunc(h.sets[a].Objects, func(object int32) bool { return h.sets[b].Has(ast.Term(object)) })
		for t := range belowA {
			answer = answer || belowB[t]
		}
		h.overlapping[[2]int{a, b}] = answer
	}
	return answer
}

// subtypes returns the declared types at or below a type.
func (h *hierarchy) subtypes(t int) map[int]bool {
	pending := slices.Clone(h.alternatives[t])
	if len(pending) == 0 {
		pending = []int{t}
	}
	found := map[int]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		if next := pending[0]; !found[next] {
			found[next] = true
			pending = append(pending, h.children[next]...)
		}
	}
	return found
}

package relax

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// addNegations adds the rules that make derived variables false: each of the
// variable's axioms must be blocked by a condition that fails. Variables on a
// cycle can all be false with no first one among them, so an axiom on a cycle
// counts as blocked already.
func (d *draft) addNegations() {
	if !slices.ContainsFunc(d.task.Variables, func(v fdr.Variable) bool { return v.Derived }) {
		return
	}
	bodies := make([][][]fdr.Fact, len(d.task.Variables))
	for _, axiom := range d.task.Axioms {
		bodies[axiom.Head] = append(bodies[axiom.Head], axiom.Body)
	}
	component := components(bodies)
	opposites := map[fdr.Fact]int32{}
	for v, variable := range d.task.Variables {
		if !variable.Derived {
			continue
		}
		var allBlocked []int32
		for _, body := range bodies[v] {
			cyclic := false
			for _, condition := range body {
				cyclic = cyclic || component[condition.Var] == component[v]
			}
			if cyclic {
				continue
			}
			blocked := d.newFact()
			for _, condition := range body {
				d.addFree([]int32{d.opposite(condition, opposites)}, blocked)
			}
			allBlocked = append(allBlocked, blocked)
		}
		d.addFree(allBlocked, d.offsets[v])
	}
}

// opposite returns a fact that is reached when the variable has another value.
func (d *draft) opposite(f fdr.Fact, known map[fdr.Fact]int32) int32 {
	values := int32(len(d.task.Variables[f.Var].Atoms))
	if values == 2 {
		return d.offsets[f.Var] + 1 - f.Value
	}
	if _, ok := known[f]; !ok {
		known[f] = d.newFact()
		for value := range values {
			if value != f.Value {
				d.addFree([]int32{d.offsets[f.Var] + value}, known[f])
			}
		}
	}
	return known[f]
}

// components gives variables the same number if their axioms depend on each
// other, by Tarjan's algorithm.
func components(bodies [][][]fdr.Fact) []int {
	component, low := make([]int, len(bodies)), make([]int, len(bodies))
	var stack []int32
	var visit func(v int32)
	visit = func(v int32) {
		stack = append(stack, v)
		depth := len(stack)
		low[v] = depth
		for _, body := range bodies[v] {
			for _, condition := range body {
				if low[condition.Var] == 0 {
					visit(condition.Var)
				}
				if component[condition.Var] == 0 {
					low[v] = min(low[v], low[condition.Var])
				}
			}
		}
		if low[v] == depth {
			for _, member := range stack[depth-1:] {
				component[member] = int(v) + 1
			}
			stack = stack[:depth-1]
		}
	}
	for v := range int32(len(bodies)) {
		if low[v] == 0 {
			visit(v)
		}
	}
	return component
}

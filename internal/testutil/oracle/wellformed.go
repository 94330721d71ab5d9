package oracle

import (
	"slices"
	"testing"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// RequireWellFormed checks what the doc comments of package fdr promise.
func RequireWellFormed(tb testing.TB, task *fdr.Task) {
	tb.Helper()
	check := func(ok bool, fault string) {
		if !ok {
			tb.Fatal(fault)
		}
	}
	checkFacts := func(facts ...fdr.Fact) {
		for i, fact := range facts {
			check(i == 0 || facts[i-1].Var < fact.Var, "facts are out of order, or repeat a variable")
			check(fact.Value >= 0 && int(fact.Value) < len(task.Variables[fact.Var].Atoms), "a value is out of range")
		}
	}
	checkFacts(task.Goal...)
	for v, variable := range task.Variables {
		checkFacts(fdr.Fact{Var: int32(v), Value: task.Init[v]})
		check(len(variable.Atoms) > 1, "a variable has one value")
		check(!variable.Derived || len(variable.Atoms) == 2 && task.Init[v] == 0, "a derived variable is not binary and false")
		check(v == 0 || variable.Derived || !task.Variables[v-1].Derived, "a derived variable is not last")
		check(variable.Comparison == nil || variable.Derived && variable.Layer == 0 && len(task.Fluents) > 0, "a comparison is misplaced")
	}
	for _, action := range task.Actions {
		for _, surcharge := range action.Surcharges {
			checkFacts(surcharge.When...)
		}
	}
	check(slices.IsSortedFunc(task.Operators, func(a, b fdr.Operator) int { return int(a.Action - b.Action) }), "operators are out of order")
	for _, op := range task.Operators {
		checkFacts(op.Pre...)
		checkFacts(op.Effects...)
		for _, effect := range op.Conditional {
			check(len(effect.When) > 0, "a conditional effect has no condition")
			checkFacts(effect.When...)
			checkFacts(effect.Set)
		}
		for i, update := range op.Updates {
			checkFacts(update.When...)
			check(int(update.Fluent) < len(task.Fluents) && (i == 0 || op.Updates[i-1].Fluent <= update.Fluent), "updates are out of order")
		}
	}
	layer := 0
	for _, axiom := range task.Axioms {
		head := task.Variables[axiom.Head]
		check(head.Derived && head.Layer >= layer, "axioms are out of order")
		layer = head.Layer
		checkFacts(axiom.Body...)
		for _, fact := range axiom.Body {
			used := task.Variables[fact.Var]
			check(!used.Derived || used.Layer < layer+int(fact.Value), "an axiom uses a layer that is not settled")
		}
	}
}

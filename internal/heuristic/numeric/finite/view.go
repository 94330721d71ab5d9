// Package finite views a numeric task as a classical one, so that abstractions
// apply to it. Fluents with few values, or few that conditions tell apart, become
// variables. An operator is copied for each joint value of those that it
// involves, and the other numbers are ignored.
// Every plan is a plan of the view.
package finite

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// View is a classical task and the way to its states.
type View struct {
	// Task has the basic variables, one variable per chosen fluent, and the derived variables.
	Task *fdr.Task
	// Prices has one entry for each of its actions.
	Prices []Price

	clamps  []linear.Range // by fluent
	basic   int32
	fluents []int32
	// frozen lists the basic variables that the view never changes, although the task may.
	frozen []int32
}

// New builds the view. The error is that of the context.
func New(ctx context.Context, task *linear.Task) (*View, error) {
	c := choose(task)
	b := builder{choice: c, View: &View{clamps: c.windows}, variableOf: make([]int32, len(task.Fluents)), counts: make([]int64, len(task.Fluents))}
	b.actions, b.numbers = map[Price]int32{}, make([]*big.Rat, len(task.Fluents))
	b.addVariables()
	b.addAxioms()
	b.addGoal()
	for i := range task.Operators {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		b.addCopies(i)
	}
	for _, mutex := range task.Mutexes {
		b.result.Mutexes = append(b.result.Mutexes, b.moved(mutex))
	}
	b.result.Actions = make([]fdr.Action, len(b.Prices))
	v := b.View
	v.Task = b.result.WithoutNumbers()
	v.Task.Operators = slices.DeleteFunc(v.Task.Operators, func(o fdr.Operator) bool { return len(o.Effects)+len(o.Conditional) == 0 })
	v.listFrozen()
	return v, nil
}

// Project sets the view's variables, but for derived ones that are always 0.
func (v *View) Project(state *linear.State, values []int32) {
	state.Derive()
	v.ProjectBasic(state, values)
	for _, axiom := range v.Task.Axioms {
		values[axiom.Head] = state.Values[int(axiom.Head)-len(v.fluents)]
	}
}

// ProjectBasic leaves the derived variables as they are.
func (v *View) ProjectBasic(state *linear.State, values []int32) {
	copy(values, state.Values[:v.basic])
	for i, fluent := range v.fluents {
		values[int(v.basic)+i] = v.valueOf(fluent, state.Counts[fluent])
	}
	for _, variable := range v.frozen {
		values[variable] = v.Task.Init[variable]
	}
}

func (v *View) valueOf(fluent int32, count int64) int32 {
	window := v.clamps[fluent]
	return int32(min(max(count, window.Least), window.Most) - window.Least)
}

func (v *View) listFrozen() {
	written := make([]bool, len(v.Task.Variables))
	for _, operator := range v.Task.Operators {
		for _, fact := range operator.Effects {
			written[fact.Var] = true
		}
		for _, effect := range operator.Conditional {
			written[effect.Set.Var] = true
		}
	}
	for variable := range written {
		if !written[variable] && !v.Task.Variables[variable].Derived {
			v.frozen = append(v.frozen, int32(variable))
		}
	}
}

// builder makes a task in which only the comparisons that the chosen fluents
// do not decide are left.
type builder struct {
	*choice
	*View
	result     fdr.Task
	variableOf []int32 // by chosen fluent
	counts     []int64 // by fluent: the joint value being visited
	numbers    []*big.Rat
	actions    map[Price]int32
}

func (b *builder) addVariables() {
	source, r := b.choice.Task, &b.result
	for _, variable := range source.Variables {
		if !variable.Derived {
			b.basic++
		}
	}
	r.Fluents, r.Variables, r.Init = source.Fluents, slices.Clone(source.Variables[:b.basic]), slices.Clone(source.Init[:b.basic])
	for f := range int32(len(source.Fluents)) {
		if b.chosen[f] {
			b.variableOf[f], b.fluents = int32(len(r.Variables)), append(b.fluents, f)
			r.Variables = append(r.Variables, fdr.Variable{Atoms: make([]string, b.size(f))})
			r.Init = append(r.Init, b.valueOf(f, source.InitialCount(f)))
		}
	}
	for _, variable := range source.Variables[b.basic:] {
		if variable.Comparison == nil {
			variable.Layer++
		}
		r.Variables, r.Init = append(r.Variables, variable), append(r.Init, 0)
	}
}

func (b *builder) move(fact fdr.Fact) fdr.Fact {
	if fact.Var >= b.basic {
		fact.Var += int32(len(b.fluents))
	}
	return fact
}

func (b *builder) moved(facts []fdr.Fact, more ...fdr.Fact) []fdr.Fact {
	all := append(make([]fdr.Fact, 0, len(facts)+len(more)), more...)
	for _, fact := range facts {
		all = append(all, b.move(fact))
	}
	slices.SortFunc(all, func(p, q fdr.Fact) int { return cmp.Compare(p.Var, q.Var) })
	return all
}

func (b *builder) factOf(fluent int32, count int64) fdr.Fact {
	return fdr.Fact{Var: b.variableOf[fluent], Value: b.valueOf(fluent, count)}
}

// enumerate visits the joint values of some fluents under which no condition is known to fail.
func (b *builder) enumerate(fluents []int32, conditions []fdr.Fact, visit func(values []fdr.Fact)) {
	limits, values := b.Limits(conditions), make([]fdr.Fact, len(fluents))
	var fill func(i int)
	fill = func(i int) {
		if i == len(fluents) {
			if !slices.ContainsFunc(conditions, b.fails) {
				visit(values)
			}
			return
		}
		counts := b.allowed(limits, fluents[i])
		for count := counts.Least; count <= counts.Most; count++ {
			b.counts[fluents[i]], values[i] = count, b.factOf(fluents[i], count)
			fill(i + 1)
		}
	}
	fill(0)
}

func (b *builder) isDecided(fact fdr.Fact) bool {
	threshold, ok := b.ThresholdOf(fact)
	return ok && b.decides(threshold)
}

func (b *builder) fails(fact fdr.Fact) bool {
	threshold, _ := b.ThresholdOf(fact)
	return b.isDecided(fact) && threshold.Sign*linear.Sum(b.Quantities[threshold.Quantity].Terms, b.counts) < threshold.Least
}

package phases

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/pruning/parts"
)

// rewriter adds a variable for the phase of the latest step. An operator that may
// be the first of its phase gets a copy for each earlier one, which needs the goals
// that it is now too late for, and resets the parts that no longer matter.
type rewriter struct {
	*linear.Task
	phaseOf []int32
	count   int32
	// phase is the new variable, which comes after the basic ones.
	phase int32

	// firstWritten and lastUsed are phases, by part. The goal uses a part to the end.
	firstWritten, lastUsed []int32
	// lastHelped has, by fact of the goal, the last phase that may bring it about.
	lastHelped []int32
	start      []*big.Rat
}

func newRewriter(task *linear.Task, phaseOf []int32, count int32) *rewriter {
	r := &rewriter{Task: task, phaseOf: phaseOf, count: count}
	for _, variable := range task.Variables {
		if !variable.Derived {
			r.phase++
		}
	}
	for _, fluent := range task.Fluents {
		r.start = append(r.start, fluent.Init)
	}
	r.findUses()
	r.findHelp()
	return r
}

func (r *rewriter) findUses() {
	sources := parts.Sources(r.Task.Task)
	r.firstWritten = slices.Repeat([]int32{r.count}, len(sources))
	r.lastUsed = slices.Repeat([]int32{-1}, len(sources))
	phase := r.count
	var use func(part int)
	use = func(part int) {
		if r.lastUsed[part] < phase {
			r.lastUsed[part] = phase
			for _, source := range sources[part] {
				use(source)
			}
		}
	}
	parts.InFacts(r.Goal, use)
	for i := range r.Operators {
		operator := &r.Operators[i]
		phase = r.phaseOf[operator.Action]
		parts.InFacts(operator.Pre, use)
		parts.Inputs(r.Task.Task, operator, use)
		parts.Written(r.Task.Task, operator, func(part int) {
			use(part)
			r.firstWritten[part] = min(r.firstWritten[part], phase)
		})
	}
}

// findHelp takes a derived goal for one that is never due. Needing a comparison would
// tie each first step to its fluents, which the heuristics pay for.
func (r *rewriter) findHelp() {
	lastMade := map[fdr.Fact]int32{}
	for i := range r.Operators {
		operator := &r.Operators[i]
		phase := r.phaseOf[operator.Action]
		for _, fact := range operator.Effects {
			lastMade[fact] = max(lastMade[fact], phase)
		}
		for _, effect := range operator.Conditional {
			lastMade[effect.Set] = max(lastMade[effect.Set], phase)
		}
	}
	for _, fact := range r.Goal {
		if r.Variables[fact.Var].Derived {
			lastMade[fact] = r.count
		}
		r.lastHelped = append(r.lastHelped, lastMade[fact])
	}
}

// rewrite returns nil if the copies are too many.
func (r *rewriter) rewrite() *fdr.Task {
	sorted := *r.Task.Task
	sorted.Variables = slices.Insert(slices.Clone(r.Variables), int(r.phase), fdr.Variable{Atoms: make([]string, r.count)})
	sorted.Init = slices.Insert(slices.Clone(r.Init), int(r.phase), 0)
	sorted.Goal = r.moved(r.Goal)
	sorted.Axioms, sorted.Mutexes, sorted.Operators = nil, nil, nil
	sorted.Fluents = slices.Clone(r.Fluents)
	for f, fluent := range r.Fluents {
		sorted.Fluents[f].Defined = r.moved(fluent.Defined)
	}
	for _, axiom := range r.Axioms {
		sorted.Axioms = append(sorted.Axioms, fdr.Axiom{Head: axiom.Head + 1, Body: r.moved(axiom.Body)})
	}
	for _, mutex := range r.Mutexes {
		if kept := slices.DeleteFunc(slices.Clone(mutex), r.mayComeByReset); len(kept) > 1 {
			sorted.Mutexes = append(sorted.Mutexes, r.moved(kept))
		}
	}
	for i := range r.Operators {
		sorted.Operators = append(sorted.Operators, r.copies(&r.Operators[i])...)
		if len(sorted.Operators) > mostGrowth*len(r.Operators) {
			return nil
		}
	}
	return &sorted
}

func (r *rewriter) mayComeByReset(fact fdr.Fact) bool {
	return r.Variables[fact.Var].Derived || fact.Value == r.Init[fact.Var] && r.lastUsed[fact.Var] < r.count-1
}

// isReset reports whether a part stops to matter on the way from one phase to another.
func (r *rewriter) isReset(part int, from, to int32) bool {
	return r.firstWritten[part] <= from && from <= r.lastUsed[part] && r.lastUsed[part] < to
}

// moved renumbers facts for the new task.
func (r *rewriter) moved(facts []fdr.Fact) []fdr.Fact {
	facts = slices.Clone(facts)
	for i := range facts {
		if facts[i].Var >= r.phase {
			facts[i].Var++
		}
	}
	return facts
}

func (r *rewriter) copies(source *fdr.Operator) []fdr.Operator {
	phase := r.phaseOf[source.Action]
	operator := fdr.Operator{Action: source.Action, Pre: r.moved(source.Pre), Effects: source.Effects}
	for _, effect := range source.Conditional {
		operator.Conditional = append(operator.Conditional, fdr.ConditionalEffect{When: r.moved(effect.When), Set: effect.Set})
	}
	for _, update := range source.Updates {
		update.When = r.moved(update.When)
		operator.Updates = append(operator.Updates, update)
	}
	within := operator
	within.Pre = joined(operator.Pre, fdr.Fact{Var: r.phase, Value: phase})
	copies := []fdr.Operator{within}
	for from := range phase {
		if slices.ContainsFunc(source.Pre, func(fact fdr.Fact) bool { return r.isFalseThrough(fact, from) }) {
			continue
		}
		if first := r.leadingOn(operator, from, phase); first.Pre != nil {
			copies = append(copies, first)
		}
	}
	return copies
}

// isFalseThrough reports whether a fact is sure to be false until a phase has ended.
func (r *rewriter) isFalseThrough(fact fdr.Fact, phase int32) bool {
	variable := &r.Variables[fact.Var]
	if variable.Comparison == nil {
		return !variable.Derived && r.firstWritten[fact.Var] > phase && r.Init[fact.Var] != fact.Value
	}
	isUntouched := true
	parts.InValue(r.Task.Task, variable.Comparison.Value, func(part int) { isUntouched = isUntouched && r.firstWritten[part] > phase })
	return isUntouched && variable.Comparison.Holds(r.start) != (fact.Value == 1)
}

// leadingOn is an operator as the first step after one of an earlier phase. It has no Pre if it cannot be.
func (r *rewriter) leadingOn(operator fdr.Operator, from, to int32) fdr.Operator {
	var due []fdr.Fact
	for i, fact := range r.Goal {
		if from <= r.lastHelped[i] && r.lastHelped[i] < to {
			due = append(due, fact)
		}
	}
	operator.Pre = joined(operator.Pre, append(due, fdr.Fact{Var: r.phase, Value: from})...)
	effects := []fdr.Fact{{Var: r.phase, Value: to}}
	for v := range r.phase {
		if r.isReset(int(v), from, to) {
			effects = append(effects, fdr.Fact{Var: v, Value: r.Init[v]})
		}
	}
	operator.Effects = joined(operator.Effects, effects...)
	operator.Updates = slices.Clone(operator.Updates)
	for f := range int32(len(r.Fluents)) {
		if isFinite(r.Task, int(f)) && r.isReset(parts.OfFluent(r.Task.Task, f), from, to) {
			operator.Updates = append(operator.Updates, fdr.Update{Fluent: f, Value: &fdr.Expression{Constant: r.start[f]}, Assigns: true})
		}
	}
	slices.SortStableFunc(operator.Updates, func(a, b fdr.Update) int { return cmp.Compare(a.Fluent, b.Fluent) })
	return operator
}

// joined returns all the facts in order, or nil if two contradict each other.
func joined(facts []fdr.Fact, more ...fdr.Fact) []fdr.Fact {
	all := slices.Concat(facts, more)
	slices.SortFunc(all, func(a, b fdr.Fact) int { return cmp.Compare(a.Var, b.Var) })
	all = slices.Compact(all)
	for i := 1; i < len(all); i++ {
		if all[i].Var == all[i-1].Var {
			return nil
		}
	}
	return all
}

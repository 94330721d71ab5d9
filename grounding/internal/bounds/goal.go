package bounds

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// GuardGoal finds the goal's comparisons that no operator brings closer, such as a
// deadline. A state that fails one is a dead end, so each becomes a precondition of the
// operators that move away from it, which often leaves finitely many states. It follows
// Simplify, and reports whether it changed anything.
func GuardGoal(task *propositional.Task, poll *interrupt.Poll) (changed bool) {
	a := &analysis{task: task, poll: poll}
	goals := a.comparisonsIn(task.Goal)
	if goals == nil {
		return false
	}
	a.listConstraints()
	writers := lists.NewIndex(len(task.Fluents), func(add func(int32, *propositional.Operator)) {
		for i := range task.Operators {
			for _, update := range task.UpdatesOf(task.Operators[i].Action) {
				add(update.Fluent, &task.Operators[i])
			}
		}
	})
	initial := a.initialNumbers()
	for _, goal := range goals {
		c := task.ComparisonOf(goal.Atom())
		if len(c.Value.Products) > 0 || slices.ContainsFunc(c.Value.Terms, func(t fdr.Term) bool { return initial[t.Fluent] == nil }) {
			continue
		}
		lowering, mayRise := a.loweringOf(c.Value, &writers)
		if !mayRise && !c.Holds(initial) {
			task.Unsolvable = "the goal " + c.Text + " is unreachable: it is false initially, and no action brings it closer"
			return true
		}
		for _, op := range lowering {
			if !slices.Contains(op.Pre, goal) {
				op.Pre = append(slices.Clip(op.Pre), goal)
				changed = true
			}
		}
	}
	return changed
}

func (a *analysis) initialNumbers() (numbers []*big.Rat) {
	for _, fluent := range a.task.Fluents {
		numbers = append(numbers, fluent.Init)
	}
	return numbers
}

// loweringOf lists, perhaps repeatedly, the operators that may lower a linear expression, unless one may raise it.
func (a *analysis) loweringOf(e *fdr.Expression, writers *lists.Index[*propositional.Operator]) (lowering []*propositional.Operator, mayRise bool) {
	for _, term := range e.Terms {
		for _, op := range writers.At(term.Fluent) {
			change := a.changeOf(e, op)
			if change.Upper.Sign() > 0 {
				return nil, true
			}
			if change.Lower.Sign() < 0 {
				lowering = append(lowering, op)
			}
		}
	}
	return lowering, false
}

// changeOf encloses what an operator adds to a linear expression.
func (a *analysis) changeOf(e *fdr.Expression, op *propositional.Operator) algebra.Interval {
	nothing := algebra.Interval{}
	change, updates := nothing, a.task.UpdatesOf(op.Action)
	var certain []*fdr.Expression
	for i, update := range updates {
		coefficient := algebra.Coefficient(e, update.Fluent)
		a.poll.Step(1)
		switch {
		case coefficient.Sign() == 0:
		case len(update.When) == 0 && !mayRepeat(updates, i):
			certain = append(certain, algebra.Scaled(stepOf(update), coefficient))
		default:
			change = change.Plus(a.rangeWhere(stepOf(update), op.Pre, update.When).Scaled(coefficient).Hull(nothing))
		}
	}
	return change.Plus(a.rangeWhere(algebra.Sum(certain...), op.Pre))
}

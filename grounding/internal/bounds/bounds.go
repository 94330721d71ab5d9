// Package bounds finds the values that each fluent of a propositional task can
// take, by abstract interpretation over intervals (Cousot and Cousot 1977). With
// them it folds constants, decides comparisons and shows that no cost is negative.
package bounds

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/pddl/ast"
)

type literal = propositional.Literal

const (
	// maxRounds bounds how often numbers and atoms may simplify each other in turn.
	maxRounds = 8
	// A round over a task of largeTask's size takes long, so it is repeated only if
	// it took off one part in worthwhileShare.
	largeTask, worthwhileShare = 50_000, 4
)

type analysis struct {
	task        *propositional.Task
	poll        *interrupt.Poll
	transitions []transition
	// constraints is by comparison.
	constraints []constraint
	// abandoned has the quantities that a long search has failed to bound.
	abandoned map[quantity]bool
	region    region
}

// Simplify follows the task's own Simplify. It goes on with the help of the numbers, and sets each fluent's Range and Unit.
func Simplify(task *propositional.Task, poll *interrupt.Poll) {
	a := &analysis{task: task, poll: poll, abandoned: map[quantity]bool{}}
	for round, progress := 0, len(task.Fluents) > 0; progress && round < maxRounds && task.Unsolvable == ""; round++ {
		a.mergeUpdates()
		a.listTransitions()
		a.findUnits()
		a.listConstraints()
		a.findRanges()
		before := a.size()
		conserved := a.conserve()
		a.decideComparisons()
		a.dropOperators()
		folded := a.foldConstants()
		task.Simplify(poll)
		if a.size() < before && task.Unsolvable == "" && task.Unfold(poll) {
			task.Simplify(poll)
		}
		progress = conserved || folded || a.size() != before && (before < largeTask || a.size() < before-before/worthwhileShare)
		if task.Unsolvable == "" && a.where(task.Goal) == nil {
			task.Unsolvable = "the goal's comparisons cannot all hold at once"
		}
	}
}

// size counts the operators and what they do.
func (a *analysis) size() int {
	size := len(a.task.Operators) + len(a.task.Rules)
	for _, op := range a.task.Operators {
		size += len(op.Effects) + len(a.task.UpdatesOf(op.Action))
	}
	return size
}

// constraint is what a comparison says of the numbers.
type constraint struct {
	// value is at least 0 where it holds and, if it is still strict, above 0.
	value  *fdr.Expression
	strict bool
	// Most comparisons are thresholds, which only limit one fluent to some values.
	isThreshold bool
	narrowing
}

func (c *constraint) relates() bool { return !c.isThreshold }

func (a *analysis) listConstraints() {
	a.constraints = slices.Grow(a.constraints[:0], len(a.task.Comparisons))
	for _, comparison := range a.task.Comparisons {
		a.poll.Step(16)
		c := constraint{value: comparison.Value, strict: comparison.Strict}
		if c.strict {
			if unit := a.task.UnitOf(c.value); unit != nil && unit.Sign() > 0 {
				c = constraint{value: algebra.Difference(c.value, algebra.Number(unit))}
			}
		}
		if len(c.value.Terms) == 1 && len(c.value.Products) == 0 {
			c.isThreshold = true
			c.narrowing = a.atLeast(c.value.Terms[0], algebra.At(c.value.Constant).Neg())
		}
		a.constraints = append(a.constraints, c)
	}
}

// comparisonsIn lists those that a condition asserts.
func (a *analysis) comparisonsIn(condition []literal) (asserted []literal) {
	a.poll.Step(len(condition))
	for _, l := range condition {
		if !l.Negated() && a.task.ComparisonOf(l.Atom()) != nil {
			asserted = append(asserted, l)
		}
	}
	return asserted
}

// decideComparisons makes constants of those that always hold or never.
func (a *analysis) decideComparisons() {
	everywhere := &region{analysis: a}
	for i := range a.task.Comparisons {
		c := &a.task.Comparisons[i]
		switch atom := &a.task.Atoms[c.Atom]; {
		case atom.Constant:
		case a.where([]literal{propositional.Positive(c.Atom)}) == nil:
			atom.Constant = true
			c.WhyNever = a.describeRanges(c.Value)
		default:
			if sign := everywhere.rangeOf(c.Value).Lower.Sign(); sign > 0 || sign == 0 && !c.Strict {
				atom.Constant, atom.Initial = true, true
			}
		}
	}
}

// describeRanges says what the first few fluents of an expression can be.
func (a *analysis) describeRanges(e *fdr.Expression) string {
	const shown = 3
	var parts []string
	reads := slices.Compact(slices.Sorted(slices.Values(algebra.Reads(nil, e))))
	for _, f := range reads[:min(shown, len(reads))] {
		name, values := a.task.Fluents[f].Name, a.task.Fluents[f].Range
		switch lower, upper := values.Lower.Rat(), values.Upper.Rat(); {
		case values.IsEmpty():
			return name + " never has a value"
		case values.Only() != nil:
			parts = append(parts, name+" is always "+ast.FormatNumber(lower))
		case lower != nil && upper != nil:
			parts = append(parts, name+" stays between "+ast.FormatNumber(lower)+" and "+ast.FormatNumber(upper))
		case lower != nil:
			parts = append(parts, name+" is never below "+ast.FormatNumber(lower))
		case upper != nil:
			parts = append(parts, name+" is never above "+ast.FormatNumber(upper))
		}
	}
	return strings.Join(parts, " and ")
}

// dropOperators removes those whose comparisons exclude each other.
func (a *analysis) dropOperators() {
	possible := map[string]bool{}
	a.task.Operators = slices.DeleteFunc(a.task.Operators, func(op propositional.Operator) bool {
		// A comparison that fails by itself is left to Simplify, which can explain that.
		pre := slices.DeleteFunc(a.comparisonsIn(op.Pre), func(l literal) bool { return a.task.Atoms[l.Atom()].Constant })
		if len(pre) < 2 {
			return false
		}
		key := string(appendLiterals(nil, pre))
		if _, known := possible[key]; !known {
			possible[key] = a.where(pre) != nil
		}
		return !possible[key]
	})
}

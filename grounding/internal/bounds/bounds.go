// Package bounds finds the values that each fluent of a propositional task can
// take, by abstract interpretation over intervals (Cousot and Cousot 1977). With
// them it folds constants, decides comparisons and shows that no cost is negative.
package bounds

import (
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/pddl/ast"
)

type literal = propositional.Literal

// maxRounds bounds how often numbers and atoms may simplify each other in turn.
const maxRounds = 8

type analysis struct {
	task        *propositional.Task
	poll        *interrupt.Poll
	transitions []transition
	// constraints has, by comparison, an expression that is at least 0 where it holds.
	constraints []*fdr.Expression
}

// Simplify follows the task's own Simplify. It goes on with the help of the numbers, and sets each fluent's Range and Unit.
func Simplify(task *propositional.Task, poll *interrupt.Poll) {
	a := &analysis{task: task, poll: poll}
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
		if task.Simplify(poll); a.size() < before && task.Unsolvable == "" && task.Unfold(poll) {
			task.Simplify(poll)
		}
		progress = conserved || folded || a.size() != before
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

func (a *analysis) listConstraints() {
	a.constraints = make([]*fdr.Expression, len(a.task.Comparisons))
	for i, c := range a.task.Comparisons {
		if a.constraints[i] = c.Value; c.Strict {
			a.poll.Step(16)
			if unit := a.task.UnitOf(c.Value); unit != nil && unit.Sign() > 0 {
				a.constraints[i] = algebra.Difference(c.Value, algebra.Number(unit))
			}
		}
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
	everywhere := a.where()
	for i := range a.task.Comparisons {
		c := &a.task.Comparisons[i]
		switch atom := &a.task.Atoms[c.Atom]; {
		case atom.Constant:
		case a.where([]literal{propositional.Positive(c.Atom)}) == nil:
			atom.Constant, c.WhyNever = true, a.describeRanges(c.Value)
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
		switch lower, upper := values.Lower.Value, values.Upper.Value; {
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

// foldConstants puts the fluents that have one value, or none, out of all
// expressions and updates. It reports whether any was still in use.
func (a *analysis) foldConstants() (found bool) {
	task, folded := a.task, map[*fdr.Expression]*fdr.Expression{}
	isFixed := make([]bool, len(task.Fluents))
	for f, fluent := range task.Fluents {
		isFixed[f] = !fluent.Varies()
	}
	fold := func(e *fdr.Expression) *fdr.Expression {
		if a.poll.Step(4); !slices.ContainsFunc(algebra.Reads(nil, e), func(f int32) bool { return isFixed[f] }) {
			return e
		}
		if found = true; folded[e] == nil {
			folded[e] = algebra.Substitute(e, a.replacement)
		}
		return folded[e]
	}
	for i := range task.Comparisons {
		c := &task.Comparisons[i]
		atom := &task.Atoms[c.Atom]
		if atom.Constant {
			continue
		}
		if value := fold(c.Value); value == nil || algebra.IsNumber(value) {
			atom.Constant, atom.Initial = true, value != nil && (&fdr.Comparison{Value: value, Strict: c.Strict}).Holds(nil)
		} else {
			c.Value = value
		}
	}
	for _, op := range task.Operators {
		a.foldAction(op.Action, fold)
	}
	if found {
		a.listConstraints()
	}
	return found
}

// foldAction drops what has no value, which the preconditions never let be due.
func (a *analysis) foldAction(action int32, fold func(*fdr.Expression) *fdr.Expression) {
	if updates := a.task.UpdatesOf(action); updates != nil {
		for i := range updates {
			updates[i].Value = fold(updates[i].Value)
		}
		a.task.Updates[action] = slices.DeleteFunc(updates, func(u propositional.Update) bool { return u.Value == nil })
	}
	surcharges := a.task.Actions[action].Surcharges
	for i, surcharge := range surcharges {
		if surcharge.Extra != nil {
			surcharges[i].Extra = fold(surcharge.Extra)
		}
	}
}

func (a *analysis) replacement(fluent int32) *fdr.Expression {
	switch values := a.task.Fluents[fluent].Range; {
	case values.IsEmpty():
		return nil
	case values.Only() != nil:
		return algebra.Number(values.Only())
	}
	return algebra.Fluent(fluent)
}

// mergeUpdates adds up each action's unconditional additions to a fluent, and restates x := x+e as an addition.
func (a *analysis) mergeUpdates() {
	for action, updates := range a.task.Updates {
		a.poll.Step(4 * len(updates))
		rank := func(u propositional.Update) int {
			if u.Assigns {
				return 2
			}
			return min(len(u.When), 1)
		}
		slices.SortStableFunc(updates, func(u, v propositional.Update) int { return 3*int(u.Fluent-v.Fluent) + rank(u) - rank(v) })
		merged := updates[:0]
		for i, update := range updates {
			last := len(merged) - 1
			follows := last >= 0 && merged[last].Fluent == update.Fluent
			if follows && rank(update) == 0 {
				merged[last].Value = algebra.Sum(merged[last].Value, update.Value)
				continue
			}
			isAlone := !follows && (i+1 == len(updates) || updates[i+1].Fluent != update.Fluent)
			if isAlone && update.Assigns && algebra.Coefficient(update.Value, update.Fluent).Cmp(algebra.One) == 0 {
				update.Value, update.Assigns = algebra.Difference(update.Value, algebra.Fluent(update.Fluent)), false
			}
			merged = append(merged, update)
		}
		a.task.Updates[action] = slices.DeleteFunc(merged, func(u propositional.Update) bool { return !u.Assigns && isZero(u.Value) })
	}
}

func isZero(e *fdr.Expression) bool { return algebra.IsNumber(e) && e.Constant.Sign() == 0 }

func negated(x *big.Rat) *big.Rat { return new(big.Rat).Neg(x) }

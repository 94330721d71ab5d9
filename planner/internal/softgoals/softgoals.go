// Package softgoals turns preferences and rewards into plain goals and costs of
// 0 or more, as in Keyder and Geffner, "Soft Goals Can Be Compiled Away". One
// action ends the plan proper. Then each optional goal, in a fixed order, is
// collected for nothing or forgone at its weight.
package softgoals

import (
	"context"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Mark begins every internal name. It starts a comment in PDDL, so no name of the user's has it.
const Mark = ";"

// IsInternal reports whether a name, or an atom or a fluent such as "(at van a)",
// belongs to an encoding. No user or estimator may see those.
func IsInternal(text string) bool { return strings.HasPrefix(strings.TrimPrefix(text, "("), Mark) }

// Encoding is a task restated. Its plans are those of the original, each followed by internal steps.
type Encoding struct {
	// Task has no preferences and is fit only for grounding.
	Task *ast.Task
	// Unrewarded is the original with steps that cost what they do in Task. It is
	// the original itself where that has no rewards.
	Unrewarded *ast.Task
	// Offset is what every plan costs more in Task than in the original.
	Offset *big.Rat
}

// optionalGoal costs its weight where its condition fails at the end.
type optionalGoal struct {
	condition *ast.Condition
	weight    *big.Rat
	// count, unless nil, rises by 1 in that case.
	count *ast.Expression
}

// encoder builds an Encoding on a copy of the task.
type encoder struct {
	Encoding
	goals []optionalGoal
	// bounds are paid off at the end, one after another.
	bounds []bound
	// counts has a number for each name of a preference that is counted, not weighed.
	counts map[string]*ast.Expression
}

// bound says that a number is never above its most. The difference is a cost.
type bound struct {
	value *ast.Expression
	most  *big.Rat
}

// Preferences encodes a task's preferences. Where none counts, the Encoding's
// Task is the original. The error is that of the context.
func Preferences(ctx context.Context, task *ast.Task) (*Encoding, error) {
	if len(task.Preferences) == 0 || task.Metric == nil || task.Metric.NoOptimum != "" {
		return &Encoding{Task: task, Unrewarded: task, Offset: new(big.Rat)}, nil
	}
	return newEncoder(task).finish(ctx)
}

func newEncoder(unrewarded *ast.Task) *encoder {
	return &encoder{Encoding: Encoding{Task: copyOf(unrewarded), Unrewarded: unrewarded, Offset: new(big.Rat)}}
}

// copyOf returns a task whose lists may be changed.
func copyOf(original *ast.Task) *ast.Task {
	task := *original
	task.Actions, task.Axioms = slices.Clone(task.Actions), slices.Clone(task.Axioms)
	task.Predicates, task.Functions = slices.Clone(task.Predicates), slices.Clone(task.Functions)
	task.Preferences = nil
	return &task
}

// finish adds the preferences to the optional goals, and writes the actions that settle them all.
func (e *encoder) finish(ctx context.Context) (*Encoding, error) {
	if err := e.addPreferences(ctx); err != nil {
		return nil, err
	}
	if len(e.goals)+len(e.bounds) > 0 {
		e.addEpilogue()
	}
	return &e.Encoding, nil
}

func (e *encoder) addEpilogue() {
	task := e.Task
	ended := e.newAtom("ended")
	for i, action := range task.Actions {
		task.Actions[i].Precondition = all(action.Precondition, not(ended))
	}
	e.addAction("end", all(task.Goal, not(ended)), ended, nil)

	goals, previous := []*ast.Condition{task.Goal}, ended
	// settle starts the next turn, and returns its name, what it needs and what it achieves.
	settle := func() (string, *ast.Condition, *ast.Condition) {
		number := strconv.Itoa(len(goals))
		settled := e.newAtom("settled-" + number)
		isDue := all(ended, previous, not(settled))
		goals, previous = append(goals, settled), settled
		return number, isDue, settled
	}
	for _, goal := range e.goals {
		number, isDue, settled := settle()
		met := e.decidable(goal.condition, number)
		var toCollect, toForgo *ast.Expression
		switch {
		case goal.count != nil:
		case goal.weight.Sign() > 0:
			toForgo = e.number(goal.weight)
		default:
			toCollect = e.number(new(big.Rat).Neg(goal.weight))
			e.Offset.Sub(e.Offset, goal.weight)
		}
		e.addAction("collect-"+number, all(isDue, met), settled, toCollect)
		e.addAction("forgo-"+number, all(isDue, not(met)), settled, toForgo)
		if goal.count != nil {
			forgo := &task.Actions[len(task.Actions)-1]
			forgo.Updates = []ast.Update{{Operation: ast.Increase, Target: goal.count, Amount: e.number(big.NewRat(1, 1)), Pos: forgo.Pos}}
		}
	}
	for _, bound := range e.bounds {
		number, isDue, settled := settle()
		missed := &ast.Expression{Kind: ast.Difference, Parts: []*ast.Expression{e.number(bound.most), bound.value}, Pos: task.Metric.Pos}
		// This always holds. It shows the grounder that the cost is not negative.
		isWithin := &ast.Condition{Kind: ast.Compare, Relation: ast.AtLeast, Left: missed, Right: e.number(new(big.Rat)), Pos: task.Metric.Pos}
		e.addAction("miss-"+number, all(isDue, isWithin), settled, missed)
	}
	task.Goal = all(goals...)
}

// decidable returns a condition whose negation holds wherever it does not. That
// is untrue of a comparison with no value, so such a one is put behind a rule.
func (e *encoder) decidable(c *ast.Condition, number string) *ast.Condition {
	if !e.mayLackValue(c) {
		return c
	}
	met := e.newAtom("met-" + number)
	predicate := &e.Task.Predicates[met.Atom.Predicate]
	predicate.Derived = true
	for _, other := range e.Unrewarded.Predicates {
		predicate.Stratum = max(predicate.Stratum, other.Stratum+1)
	}
	e.Task.Axioms = append(e.Task.Axioms, ast.Axiom{Predicate: met.Atom.Predicate, Slots: e.Task.GoalSlots, Body: c, Pos: c.Pos})
	return met
}

func (e *encoder) mayLackValue(c *ast.Condition) bool {
	if c.Kind == ast.Compare {
		return e.mayBeUndefined(c.Left) || e.mayBeUndefined(c.Right)
	}
	return slices.ContainsFunc(c.Parts, e.mayLackValue)
}

func (e *encoder) mayBeUndefined(x *ast.Expression) bool {
	if x.Kind == ast.Call {
		return initialValue(e.Task, x) == nil
	}
	return x.Kind == ast.Quotient || slices.ContainsFunc(x.Parts, e.mayBeUndefined)
}

// initialValue is nil for a call that has none, or has variables.
func initialValue(task *ast.Task, call *ast.Expression) *big.Rat {
	for _, entry := range task.Functions[call.Function].Values {
		if slices.EqualFunc(entry.Args, call.Args, func(object int32, arg ast.Term) bool { return ast.Term(object) == arg }) {
			return entry.Value
		}
	}
	return nil
}

func (e *encoder) newAtom(name string) *ast.Condition {
	pos := e.Task.Metric.Pos
	e.Task.Predicates = append(e.Task.Predicates, ast.Predicate{Name: Mark + name, Pos: pos})
	return &ast.Condition{Kind: ast.Holds, Atom: ast.Atom{Predicate: len(e.Task.Predicates) - 1}, Pos: pos}
}

// addAction takes a nil cost for none.
func (e *encoder) addAction(name string, precondition, effect *ast.Condition, cost *ast.Expression) {
	action := ast.Action{
		Name: Mark + name, Slots: e.Task.GoalSlots, Precondition: precondition,
		Effects: []ast.Effect{{Add: []ast.Atom{effect.Atom}}}, Pos: e.Task.Metric.Pos,
	}
	if cost != nil {
		action.Costs = []ast.CostEffect{{Amount: cost}}
	}
	e.Task.Actions = append(e.Task.Actions, action)
}

func (e *encoder) number(value *big.Rat) *ast.Expression {
	return &ast.Expression{Kind: ast.Number, Value: value, Pos: e.Task.Metric.Pos}
}

// all is a conjunction, with no other directly inside.
func all(parts ...*ast.Condition) *ast.Condition {
	c := &ast.Condition{Kind: ast.And, Pos: parts[0].Pos}
	for _, part := range parts {
		if part.Kind == ast.And {
			c.Parts = append(c.Parts, part.Parts...)
		} else {
			c.Parts = append(c.Parts, part)
		}
	}
	return c
}

func not(c *ast.Condition) *ast.Condition {
	if c.Kind == ast.Not {
		return c.Parts[0]
	}
	return &ast.Condition{Kind: ast.Not, Parts: []*ast.Condition{c}, Pos: c.Pos}
}

func (e *encoder) addPreferences(ctx context.Context) error {
	expander := NewExpander(e.Unrewarded)
	for _, preference := range e.Unrewarded.Preferences {
		count := e.counts[preference.Name]
		if preference.Weight.Sign() == 0 && count == nil {
			continue
		}
		err := expander.Instances(ctx, preference.ForAll, preference.Condition, func(instance *ast.Condition) {
			e.goals = append(e.goals, optionalGoal{instance, preference.Weight, count})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

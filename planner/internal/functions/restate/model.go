// Package restate turns a task with estimated functions into ordinary ones, which any
// solver takes: a sketch in which the values are free, and one for each table of values.
package restate

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Model is a task whose expensive numbers are all functions: an action that the
// estimator prices reads its cost from one of its own.
type Model struct {
	*ast.Task
	// IsEstimated is by function.
	IsEstimated []bool
	// priced has, for the function that is an action's cost, that action as it was.
	priced map[int]*ast.Action
	// reads is by action. Those of the goal, the preferences, the metric and the axioms are in others.
	reads  [][]read
	others []read
}

// read is a call of an estimated function. Equal calls of one action are one read.
type read struct {
	*ast.Expression
	// free has the variables among its arguments that are no parameters of an action.
	free []ast.Variable
	// isNeeded tells that the step never applies without its value, and chooses that
	// something else may come of the step if the value is undefined.
	isNeeded, chooses bool
}

func (r read) is(other *ast.Expression) bool {
	return r.Function == other.Function && slices.Equal(r.Args, other.Args)
}

func find(reads []read, e *ast.Expression) int {
	return slices.IndexFunc(reads, func(r read) bool { return r.is(e) })
}

// NewModel returns a *pddl.Error for a use of a function that is not supported,
// and any other for a description that does not fit the task.
func NewModel(task *ast.Task, description estimators.Description) (*Model, error) {
	d := newDraft(task)
	m := &Model{Task: d.Task, IsEstimated: make([]bool, len(task.Functions)), priced: map[int]*ast.Action{}}
	for _, name := range description.Functions {
		if err := m.estimate(strings.ToLower(name), description); err != nil {
			return nil, err
		}
	}
	seesStates := slices.Contains(description.Levels, estimators.PerEdge)
	if err := m.reweigh(seesStates); err != nil {
		return nil, err
	}
	if err := m.checkTime(description); err != nil {
		return nil, err
	}
	m.price(description.Actions)
	for i := range m.Actions {
		m.reads = append(m.reads, m.readsOf(&m.Actions[i]))
	}
	others := reader{Model: m}
	for _, axiom := range m.Axioms {
		others.condition(axiom.Body, axiom.Parameters, read{chooses: true})
	}
	if len(others.reads) > 0 && seesStates {
		return nil, m.unsupported(others.reads[0].Pos, "a derived predicate is part of the state that an \"edge\" level is sent, so it cannot read the estimated "+
			m.Functions[others.reads[0].Function].Name+"; move the comparison into the actions")
	}
	others.condition(m.Goal, nil, read{})
	for _, preference := range m.Preferences {
		others.condition(preference.Condition, preference.ForAll, read{chooses: preference.Weight.Sign() < 0})
	}
	if m.Metric != nil {
		others.expression(m.Metric.Value, nil, read{})
	}
	m.others = others.reads
	return m, nil
}

func (m *Model) estimate(name string, description estimators.Description) error {
	names := map[string]int{}
	for i, function := range m.Functions {
		names[function.Name] = i
	}
	function, exists := names[name]
	if !exists {
		return fmt.Errorf("the estimator supplies the function %s, which the domain does not have%s", spelling.Show(name), spelling.Hint(name, maps.Keys(names)))
	}
	if action := m.changer(function); action != nil {
		return fmt.Errorf("the estimator supplies the function %s, but the action %s changes it; only a function that no action changes can be estimated", name, action.Name)
	}
	if slices.ContainsFunc(description.Actions, func(action string) bool { return strings.EqualFold(action, name) }) {
		return fmt.Errorf("the estimator lists %s both as an action and as a function; give them different names", name)
	}
	m.IsEstimated[function] = true
	return nil
}

// changer returns an action that changes a function, or nil.
func (m *Model) changer(function int) *ast.Action {
	for action := range m.Snaps() {
		if slices.ContainsFunc(slices.Concat(action.Updates, action.Tallies), func(u ast.Update) bool { return u.Target.Function == function }) {
			return action
		}
	}
	return nil
}

func (m *Model) unsupported(at ast.Pos, message string) error {
	return &pddl.Error{Diagnostics: []pddl.Diagnostic{{
		Severity: pddl.Unsupported, File: at.File, Line: at.Line, Column: at.Column, Excerpt: m.Excerpt(at), Message: message,
	}}}
}

// price gives the actions of some names a function for their cost.
func (m *Model) price(names []string) {
	isPriced := func(action ast.Action) bool {
		return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, action.Name) })
	}
	if !slices.ContainsFunc(m.Actions, isPriced) {
		return
	}
	if m.Metric == nil {
		m.Metric = &ast.Metric{Value: &ast.Expression{Kind: ast.TotalTime}, Pos: m.Goal.Pos}
		for i := range m.Actions {
			m.Actions[i].Costs = []ast.CostEffect{{Amount: number(big.NewRat(1, 1))}}
		}
	}
	functions := map[string]int{}
	for i, action := range m.Actions {
		if !isPriced(action) {
			continue
		}
		name := fmt.Sprintf("cost of %s%s%d", action.Name, Mark, len(action.Parameters))
		if _, exists := functions[name]; !exists {
			functions[name] = draft{m.Task}.addFunction(ast.Function{Name: name, Arity: len(action.Parameters)})
			m.IsEstimated = append(m.IsEstimated, true)
			m.priced[functions[name]] = &action
		}
		costs := []ast.CostEffect{{Amount: call(functions[name], termsOf(action.Parameters)...)}}
		for _, cost := range action.Costs {
			if isReward(cost) {
				costs = append(costs, cost)
			} else if cost.Amount.Kind != ast.Number { // it still rules the step out where it has no value
				costs = append(costs, ast.CostEffect{ForAll: cost.ForAll, When: cost.When, Amount: combine(ast.Product, zero, cost.Amount)})
			}
		}
		m.Actions[i].Costs = costs
	}
}

// isReward tells a gain, which an estimator's cost does not stand for.
func isReward(cost ast.CostEffect) bool {
	factor := cost.Amount
	if factor.Kind == ast.Product {
		factor = factor.Parts[0]
	}
	return factor.Kind == ast.Number && factor.Value.Sign() < 0
}

// WithGoal returns a Model that differs only in its goal, which reads no other values.
func (m *Model) WithGoal(goal *ast.Condition) *Model {
	model, task := *m, *m.Task
	model.Task, task.Goal = &task, goal
	return &model
}

// IsCost reports whether a function stands for the cost of an action.
func (m *Model) IsCost(function int) bool { return m.priced[function] != nil }

// reader lists the reads of one action, or of what belongs to none.
type reader struct {
	*Model
	reads []read
}

func (m *Model) readsOf(action *ast.Action) []read {
	r := reader{Model: m}
	r.snap(action)
	r.afterStart(action.Durative)
	return r.reads
}

func (r *reader) snap(action *ast.Action) {
	if action.Durative != nil {
		for _, constraint := range action.Durative.Constraints {
			r.expression(constraint.Value, nil, read{isNeeded: true})
		}
	}
	r.precondition(action.Precondition)
	for _, effect := range action.Effects {
		r.condition(effect.When, effect.ForAll, read{chooses: true})
	}
	change := func(forAll []ast.Variable, when *ast.Condition, amount *ast.Expression) {
		r.condition(when, forAll, read{chooses: true})
		r.expression(amount, forAll, read{isNeeded: when == nil && len(forAll) == 0})
	}
	for _, update := range slices.Concat(action.Updates, action.Tallies) {
		change(update.ForAll, update.When, update.Amount)
	}
	for _, cost := range action.Costs {
		change(cost.ForAll, cost.When, cost.Amount)
	}
}

func (r *reader) precondition(c *ast.Condition) {
	if c.Kind != ast.And {
		r.condition(c, nil, read{isNeeded: c.Kind == ast.Compare || c.Kind == ast.Not && c.Parts[0].Kind == ast.Compare})
		return
	}
	for _, part := range c.Parts {
		r.precondition(part)
	}
}

func (r *reader) condition(c *ast.Condition, bound []ast.Variable, role read) {
	if c == nil {
		return
	}
	if c.Kind == ast.Compare {
		r.expression(c.Left, bound, role)
		r.expression(c.Right, bound, role)
	}
	for _, part := range c.Parts {
		r.condition(part, slices.Concat(bound, c.Variables), role)
	}
}

func (r *reader) expression(e *ast.Expression, bound []ast.Variable, role read) {
	e.Calls(func(call *ast.Expression) {
		if call.Kind != ast.Call || !r.IsEstimated[call.Function] {
			return
		}
		free := slices.DeleteFunc(slices.Clone(bound), func(v ast.Variable) bool { return !slices.Contains(call.Args, ast.VariableTerm(v.Slot)) })
		at := slices.IndexFunc(r.reads, func(other read) bool { return other.is(call) && slices.Equal(other.free, free) })
		if at < 0 {
			at = len(r.reads)
			r.reads = append(r.reads, read{Expression: call, free: free})
		}
		r.reads[at].isNeeded = r.reads[at].isNeeded || role.isNeeded
		r.reads[at].chooses = r.reads[at].chooses || role.chooses
	})
}

// Reads reports whether an action, by its index, reads an estimated value.
func (m *Model) Reads(action int) bool { return len(m.reads[action]) > 0 }

// AllowsOverlap reports whether a step chooses one region for each read of a function, so that those of a Table may overlap.
func (m *Model) AllowsOverlap(function int) bool {
	isQuantified := func(r read) bool { return r.Function == function && len(r.free) > 0 }
	return !m.HasTime() && !slices.ContainsFunc(m.reads, func(reads []read) bool { return slices.ContainsFunc(reads, isQuantified) })
}

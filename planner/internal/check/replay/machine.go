// Package replay runs plans on a lifted task by the plain meaning of PDDL, with
// states as sets of atoms. It shares nothing with the grounder, so that each
// checks the other.
package replay

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Machine steps through the states of a task. It is not safe for concurrent use.
type Machine struct {
	task *ast.Task
	facts
	rules
	// values has the initial value, or nil, of each use of a function in valueKeys.
	valueKeys atomset.Set
	values    []*big.Rat

	// actions are compiled when they are first applied.
	actions map[*ast.Action]*action
	goal    *formula
	// counterexamples has a query for each preference, once one is needed.
	counterexamples []query
	// branch is set only while a Bounded works on a step.
	branch *branch
}

// Step is an action, by index, with its arguments.
type Step struct {
	Action int
	Args   []ast.Term
}

// Failure says why a step cannot be applied or the goal is not met.
type Failure struct{ Reason string }

func (f *Failure) Error() string { return f.Reason }

// action is a compiled ast.Action: its effects and costs each have a query
// for the bindings under which they fire.
type action struct {
	precondition *formula
	// invariant is nil unless the action is durative.
	invariant      *formula
	effects, costs []query
	// updates has the Updates, then the Tallies.
	updates []update
}

// New prepares a task.
func New(task *ast.Task) *Machine {
	m := &Machine{
		task: task, facts: newFacts(task), actions: map[*ast.Action]*action{},
		rules: compileAxioms(task), goal: compile(task.Goal, false),
	}
	for function := range task.Functions {
		entries := task.Functions[function].Values
		m.valueKeys.Reserve(len(entries))
		for _, entry := range entries {
			args := make([]ast.Term, len(entry.Args))
			for i, object := range entry.Args {
				args[i] = ast.Term(object)
			}
			m.valueKeys.Add(ast.Atom{Predicate: function, Args: args})
			m.values = append(m.values, entry.Value)
		}
	}
	return m
}

// Initial returns the initial state. Its error is that of the context.
func (m *Machine) Initial(ctx context.Context) (State, error) {
	var state State
	for _, atom := range m.task.Init {
		if !m.static[atom.Predicate] {
			state.add(m.number(atom) - m.staticCount)
		}
	}
	return m.derive(ctx, state)
}

// Apply returns the state after a step, and the step's cost, which may be
// negative. The error is a *Failure or that of the context.
func (m *Machine) Apply(ctx context.Context, state State, step Step) (State, *big.Rat, error) {
	schema := &m.task.Actions[step.Action]
	if err := m.checkTypes(schema, step.Args); err != nil {
		return State{}, nil, err
	}
	e := m.evaluator(ctx, state, schema.Slots)
	copy(e.binding, step.Args)
	return e.apply(schema)
}

func (m *Machine) checkTypes(schema *ast.Action, args []ast.Term) error {
	for i, parameter := range schema.Parameters {
		if t := &m.task.Types[parameter.Type]; !t.Has(args[i]) {
			return &Failure{m.task.Objects[args[i]] + " is not of type " + t.Name + ", as " + parameter.Name + " must be"}
		}
	}
	return nil
}

func (e *evaluator) apply(schema *ast.Action) (State, *big.Rat, error) {
	compiled := e.compiled(schema)
	if !e.holds(compiled.precondition) {
		return State{}, nil, e.fail("the precondition " + e.explain(schema.Precondition))
	}
	cost, err := e.cost(schema, compiled)
	if err != nil {
		return State{}, nil, err
	}
	next := e.successor(schema, compiled)
	if next.numbers, next.tallies, err = e.updateNumbers(compiled.updates); err != nil {
		return State{}, nil, err
	}
	next, err = e.derive(e.ctx, next)
	return next, cost, err
}

// CheckGoal returns nil in a goal state, and otherwise a *Failure or the error
// of the context.
func (m *Machine) CheckGoal(ctx context.Context, state State) error {
	e := m.evaluator(ctx, state, m.task.GoalSlots)
	if !e.holds(m.goal) {
		return e.fail("the goal " + e.explain(m.task.Goal))
	}
	return ctx.Err()
}

// Candidates lists the steps whose precondition holds in a state, in a fixed
// order. Apply still refuses one whose cost or numeric effects have no value.
func (m *Machine) Candidates(ctx context.Context, state State) ([]Step, error) {
	var steps []Step
	for i := range m.task.Actions {
		schema := &m.task.Actions[i]
		e := m.evaluator(ctx, state, schema.Slots)
		first := len(steps)
		e.forEachOnce(schema.Parameters, newQuery(schema.Parameters, m.compiled(schema).precondition), func() {
			steps = append(steps, Step{i, slices.Clone(e.binding[:len(schema.Parameters)])})
		})
		slices.SortFunc(steps[first:], func(a, b Step) int { return slices.Compare(a.Args, b.Args) })
	}
	return steps, ctx.Err()
}

// Atoms lists, sorted, the true atoms of all predicates that are derived or
// appear in an effect.
func (m *Machine) Atoms(state State) []string {
	atoms := []string{}
	for i, atom := range m.known.Atoms[m.staticCount:] {
		if state.has(i) {
			atoms = append(atoms, ast.Printer{Task: m.task}.Atom(atom))
		}
	}
	slices.Sort(atoms)
	return atoms
}

// Spell writes a step as "(name args)".
func (m *Machine) Spell(step Step) string {
	return ast.Printer{Task: m.task}.Apply(m.task.Actions[step.Action].Name, step.Args)
}

func (m *Machine) compiled(schema *ast.Action) *action {
	if m.actions[schema] == nil {
		compiled := &action{precondition: compile(schema.Precondition, false)}
		if schema.Durative != nil {
			compiled.invariant = compile(schema.Durative.Invariant, false)
		}
		for _, effect := range schema.Effects {
			compiled.effects = append(compiled.effects, newQuery(effect.ForAll, compile(effect.When, false)))
		}
		for _, cost := range schema.Costs {
			compiled.costs = append(compiled.costs, newQuery(cost.ForAll, compile(cost.When, false)))
		}
		for _, source := range slices.Concat(schema.Updates, schema.Tallies) {
			compiled.updates = append(compiled.updates, update{source, newQuery(source.ForAll, compile(source.When, false))})
		}
		m.actions[schema] = compiled
	}
	return m.actions[schema]
}

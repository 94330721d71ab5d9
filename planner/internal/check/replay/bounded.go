package replay

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// maxBranches bounds the ways in which one step is followed. Past it, a plan is in doubt.
const maxBranches = 1024

// Bounded runs plans on a task of whose estimated functions only bounds are known.
// Where those leave a comparison open, it follows both outcomes. It may doubt a
// plan that is valid for every value, but never passes one that is not.
type Bounded struct {
	*Machine
	isEstimated []bool
	// HasFixedValues tells that each value is the same in every state, so that it cancels between steps too.
	HasFixedValues bool
	// fixed has the last symbol of each such value, by its index in valueKeys.
	fixed map[int]form
	// changing lists the places in valueKeys, of the first so many, that are part of the state.
	changing []int
	listed   int
}

// Supply bounds an estimated value, whose Predicate is a function, or reports that it has none.
type Supply func(value ast.Atom, before *Situation) (span Span, isDefined bool)

// NewBounded takes one entry for each of the task's functions.
func NewBounded(task *ast.Task, isEstimated []bool) *Bounded {
	return &Bounded{Machine: New(task), isEstimated: isEstimated, fixed: map[int]form{}}
}

// Situation is a set of atoms, with bounds on each number.
type Situation struct {
	bounded *Bounded
	state   State
	// cost is that of the steps so far.
	cost form
}

// Atoms is as Machine.Atoms.
func (s *Situation) Atoms() []string { return s.bounded.Atoms(s.state) }

// Numbers is Machine.Values with bounds.
func (s *Situation) Numbers() map[string]Span {
	b := s.bounded
	for ; b.listed < len(b.valueKeys.Atoms); b.listed++ {
		if b.task.Functions[b.valueKeys.Atoms[b.listed].Predicate].Changes {
			b.changing = append(b.changing, b.listed)
		}
	}
	numbers := map[string]Span{}
	for _, index := range b.changing {
		if value, key := b.formAt(s.state, index), b.valueKeys.Atoms[index]; value.isDefined() {
			numbers[ast.Printer{Task: b.task}.Apply(b.task.Functions[key.Predicate].Name, key.Args)] = value.span()
		}
	}
	return numbers
}

// Belief has every state that some steps may have led to. It never changes.
type Belief struct {
	Situations []*Situation
	steps      int
	// makespan is set once a schedule is over.
	makespan form
	// cause names the value that has last split a situation.
	cause string
	// Doubt is nil while the steps apply for every value.
	Doubt *Doubt
}

// Doubt is the first failure that some of the values may bring.
type Doubt struct {
	// Step counts from 0. For the goal it is the number of steps.
	Step int
	// Value names the one whose bounds are too wide.
	Value, Reason string
}

// Cost encloses that of the steps.
func (b Belief) Cost() Span {
	span := b.Situations[0].cost.span()
	for _, s := range b.Situations[1:] {
		span = span.Hull(s.cost.span())
	}
	return span
}

// outcome is where one branch has led.
type outcome struct {
	*branch
	state State
	// paid is the branch's own cost.
	paid form
}

// follow runs an attempt once for each branch of each situation, and returns those that
// have succeeded. The error is a *Failure if none has, or that of the context.
func (b *Bounded) follow(ctx context.Context, belief *Belief, supply Supply, attempt func(*evaluator) (State, form, error)) (outcomes []outcome, _ error) {
	defer func() { b.branch = nil }()
	var failure error
	branches := 0
	for _, situation := range belief.Situations {
		read := map[int]form{}
		for pending := [][]bool{nil}; len(pending) > 0; branches++ {
			choices := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			b.branch = &branch{Bounded: b, supply: supply, before: situation, read: read, choices: choices}
			state, paid, err := attempt(b.evaluator(ctx, situation.state, 0))
			fault, isFailure := errors.AsType[*Failure](err)
			switch {
			case err == nil:
				outcomes = append(outcomes, outcome{b.branch, state, paid})
			case !isFailure:
				return nil, err
			default:
				failure = cmp.Or(failure, err)
				belief.doubt(cmp.Or(b.branch.cause(), belief.cause), fault.Reason)
			}
			for at := len(choices); at < len(b.branch.choices); at++ {
				pending = append(pending, append(slices.Clone(b.branch.choices[:at]), false))
			}
			if branches >= maxBranches && len(pending) > 0 {
				belief.doubt(b.branch.cause(), "too many conditions are open")
				break
			}
		}
	}
	if len(outcomes) == 0 {
		return nil, failure
	}
	return outcomes, ctx.Err()
}

func (b *Belief) doubt(value, reason string) {
	if b.Doubt == nil {
		b.Doubt = &Doubt{b.steps, value, reason}
	}
}

// Start returns the belief before any step. The error is that of the context.
func (b *Bounded) Start(ctx context.Context, supply Supply) (Belief, error) {
	belief := Belief{Situations: []*Situation{{bounded: b, cost: form{constant: new(big.Rat)}}}}
	outcomes, err := b.follow(ctx, &belief, supply, func(*evaluator) (State, form, error) {
		state, err := b.Initial(ctx)
		return state, form{constant: new(big.Rat)}, err
	})
	if err == nil {
		b.adopt(&belief, outcomes)
	}
	return belief, err
}

// Step returns the belief after a step, and the step's cost. The error is
// a *Failure if no value lets it apply, or that of the context.
func (b *Bounded) Step(ctx context.Context, belief Belief, step Step, supply Supply) (Belief, Span, error) {
	schema := &b.task.Actions[step.Action]
	if err := b.checkTypes(schema, step.Args); err != nil {
		return belief, Span{}, err
	}
	outcomes, err := b.follow(ctx, &belief, supply, func(e *evaluator) (State, form, error) {
		e.binding = make([]ast.Term, schema.Slots)
		copy(e.binding, step.Args)
		return e.applyToForms(schema)
	})
	if err != nil {
		return belief, Span{}, err
	}
	b.adopt(&belief, outcomes)
	belief.steps++
	return belief, hull(outcomes, func(o outcome) form { return o.paid }), nil
}

func (e *evaluator) applyToForms(schema *ast.Action) (next State, cost form, err error) {
	compiled := e.compiled(schema)
	if !e.holds(compiled.precondition) {
		return next, cost, e.fail("the precondition " + e.explain(schema.Precondition))
	}
	cost, fault := e.costForm(schema, compiled)
	if fault != "" {
		return next, cost, e.fail(fault)
	}
	next = e.successor(schema, compiled)
	if next.forms, fault = e.updateForms(compiled.updates); fault != "" {
		return next, cost, e.fail(fault)
	}
	next, err = e.derive(e.ctx, next)
	return next, cost, err
}

// adopt makes one situation of the outcomes that have the same atoms, and the same numbers defined.
func (b *Bounded) adopt(belief *Belief, outcomes []outcome) {
	var groups [][]outcome
	for _, o := range outcomes {
		at := slices.IndexFunc(groups, func(group []outcome) bool { return b.areAlike(group[0].state, o.state) })
		if at < 0 {
			at = len(groups)
			groups = append(groups, nil)
		}
		groups[at] = append(groups[at], o)
	}
	if len(groups) > len(belief.Situations) {
		belief.cause = groups[len(groups)-1][0].cause()
	}
	belief.Situations = nil
	for _, group := range groups {
		joined := &Situation{bounded: b, state: group[0].state}
		joined.cost = join(group, func(o outcome) form { return o.before.cost.plus(one, o.paid) })
		if len(group) > 1 || len(groups) > 1 {
			joined.state.forms = b.joinNumbers(group)
		}
		belief.Situations = append(belief.Situations, joined)
	}
}

func (b *Bounded) areAlike(x, y State) bool {
	for _, state := range [...]State{x, y} {
		for index := range state.forms {
			if b.formAt(x, index).isDefined() != b.formAt(y, index).isDefined() {
				return false
			}
		}
	}
	return bytes.Equal(bytes.TrimRight(x.bits, "\x00"), bytes.TrimRight(y.bits, "\x00"))
}

func (b *Bounded) joinNumbers(group []outcome) map[int]form {
	joined := map[int]form{}
	for _, member := range group {
		maps.Copy(joined, member.state.forms)
	}
	for index := range joined {
		joined[index] = join(group, func(o outcome) form { return b.formAt(o.state, index) })
	}
	return joined
}

// join keeps a form on which all outcomes agree, and else encloses theirs.
func join(outcomes []outcome, pick func(outcome) form) form {
	first := pick(outcomes[0])
	if !slices.ContainsFunc(outcomes[1:], func(o outcome) bool { return !pick(o).equals(first) }) {
		return first
	}
	last := outcomes[len(outcomes)-1]
	return formOf(hull(outcomes, pick), cmp.Or(last.cause(), pick(last).cause(), first.cause()))
}

func hull(outcomes []outcome, pick func(outcome) form) Span {
	span := outcomes[0].span(pick(outcomes[0]))
	for _, o := range outcomes[1:] {
		span = span.Hull(o.span(pick(o)))
	}
	return span
}

// Ending is what a plan comes to, for the values that let it reach the goal.
type Ending struct {
	// Cost is that of the steps and the Penalty, which is the weights of what is Forgone for some value.
	Cost, Penalty Span
	Forgone       []string
	// Metric is nil if the task has none, or it may have no value.
	Metric *Span
	Doubt  *Doubt
}

// End judges the goal. The error is a *Failure if no value meets it, or that of the context.
func (b *Bounded) End(ctx context.Context, belief Belief, supply Supply) (ending Ending, _ error) {
	var metrics []form
	isForgone := map[string]bool{}
	outcomes, err := b.follow(ctx, &belief, supply, func(e *evaluator) (State, form, error) {
		if err := b.CheckGoal(ctx, e.state); err != nil {
			return State{}, form{}, err
		}
		trace := &Trace{Machine: b.Machine, Cost: new(big.Rat)}
		trace.forgo(ctx, e.state)
		for _, name := range trace.Forgone {
			isForgone[name] = true
		}
		metrics = append(metrics, e.metricForm(belief))
		return e.state, form{constant: trace.Cost}, nil
	})
	if err != nil {
		return ending, err
	}
	ending.Doubt = belief.Doubt
	ending.Penalty = hull(outcomes, func(o outcome) form { return o.paid })
	ending.Cost = hull(outcomes, func(o outcome) form { return o.before.cost.plus(one, o.paid) })
	for _, preference := range b.task.Preferences {
		if isForgone[preference.Name] && !slices.Contains(ending.Forgone, preference.Name) {
			ending.Forgone = append(ending.Forgone, preference.Name)
		}
	}
	if !slices.ContainsFunc(metrics, func(metric form) bool { return !metric.isDefined() }) {
		for i := range outcomes {
			outcomes[i].paid = metrics[i]
		}
		ending.Metric = new(hull(outcomes, func(o outcome) form { return o.paid }))
	}
	return ending, nil
}

// metricForm is Machine.Metric for forms.
func (e *evaluator) metricForm(belief Belief) form {
	if e.task.Metric == nil {
		return form{}
	}
	violations := e.Violations(e.ctx, e.state)
	return e.form(e.task.Metric.Value, func(call *ast.Expression) form {
		switch call.Kind {
		case ast.TotalTime:
			if belief.makespan.isDefined() {
				return belief.makespan
			}
			return form{constant: big.NewRat(int64(belief.steps), 1)}
		case ast.Violations:
			return form{constant: big.NewRat(violations[e.task.Preferences[call.Function].Name], 1)}
		}
		return e.formOfCall(call)
	})
}

package restate

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// ErrPricesInTime refuses an estimator that prices the actions of a task with time.
var ErrPricesInTime = errors.New("the estimator prices actions, but in a task with time it must supply functions: " +
	`write the duration or the cost as one, as in (= ?duration (travel ?a ?b)), and list that under "functions", with no "actions" (see docs/time.md)`)

// checkTime refuses what a task with time cannot have.
func (m *Model) checkTime(description estimators.Description) error {
	if !m.HasTime() {
		return nil
	}
	if len(description.Actions) > 0 {
		return ErrPricesInTime
	}
	later := reader{Model: m}
	for _, action := range m.Actions {
		later.afterStart(action.Durative)
	}
	at := slices.IndexFunc(later.reads, func(r read) bool { return len(r.free) > 0 })
	if at < 0 || !slices.Contains(description.Levels, estimators.PerEdge) {
		return nil
	}
	return m.unsupported(later.reads[at].Pos, `with an "edge" level, `+m.Functions[later.reads[at].Function].Name+
		" has its value at the start of a step, so under a quantifier it can be read only at start")
}

// afterStart adds the reads that a durative action, which may be nil, has over all and at its end.
func (r *reader) afterStart(d *ast.Durative) {
	if d != nil {
		r.precondition(d.Invariant)
		r.snap(&d.End)
	}
}

// durative restates what an action has beyond its start.
func (s scope) durative(action *ast.Action) {
	d := action.Durative
	s.snap(&d.End)
	d.Invariant = s.condition(d.Invariant)
	for i := range d.Constraints {
		constraint := &d.Constraints[i]
		constraint.Value = s.expression(constraint.Value, new(binder))
		if reader := readerOf(action, *constraint); s.table.HasIntervals { // which may drop the constraint
			reader.Precondition = all(reader.Precondition, s.haveValues(constraint.Value, true))
		}
	}
	d.End.Parameters, d.End.Slots = action.Parameters, action.Slots
}

// readerOf is the start or the end, whichever reads a constraint.
func readerOf(action *ast.Action, constraint ast.DurationConstraint) *ast.Action {
	if constraint.AtEnd {
		return &action.Durative.End
	}
	return action
}

// withoutTime returns a Model with every sequence of events that a schedule has. Starts keep
// their places among the actions, and ?duration is one more estimated function.
func (m *Model) withoutTime() *Model {
	d, changing := newDraft(m.Task), model.NewChanging(m.Task)
	d.Timed, d.Metric, d.Preferences, d.InitialCost = nil, nil, nil, new(big.Rat)
	anyDuration := renamer{duration: call(d.addFunction(ast.Function{Name: "duration"}))}
	for i, action := range m.Actions {
		if action.Durative == nil {
			continue
		}
		start := anyDuration.action(action)
		end := start.Durative.End
		start.Precondition = all(start.Precondition, changing.StaticPart(start.Durative.Invariant), changing.StaticPart(end.Precondition))
		for _, constraint := range start.Durative.Constraints {
			if !constraint.AtEnd && !constraint.Relation.Holds(1) {
				start.Precondition = all(start.Precondition, compare(constraint.Value, ast.AtLeast, zero))
			}
		}
		running := []ast.Atom{{Predicate: d.addPredicate(fmt.Sprint("running-", i), len(action.Parameters)), Args: termsOf(action.Parameters)}}
		start.Effects = append(start.Effects, ast.Effect{Add: running})
		start.Durative = nil
		end.Name = fmt.Sprint(softgoals.Mark, "end-", i)
		end.Precondition = all(holds(running[0].Predicate, running[0].Args...), end.Precondition)
		end.Effects = append(end.Effects, ast.Effect{Drop: running})
		d.forgetRecalls(&end)
		d.Actions[i] = start
		d.Actions = append(d.Actions, end)
	}
	for i, change := range m.Timed {
		change.Name = fmt.Sprint(softgoals.Mark, "timed-", i)
		d.Actions = append(d.Actions, change.Action)
	}
	flat := &Model{Task: d.Task, IsEstimated: append(slices.Clip(m.IsEstimated), true)}
	for i := range flat.Actions {
		action := &flat.Actions[i]
		action.Costs, action.Tallies = nil, nil
		flat.reads = append(flat.reads, flat.readsOf(action))
	}
	return flat
}

// forgetRecalls lets each question of an end about the past turn out either way.
func (d draft) forgetRecalls(end *ast.Action) {
	open := func(c *ast.Condition, forAll []ast.Variable) *ast.Condition {
		if !recalls(c) {
			return c
		}
		flag := []ast.Atom{{Predicate: d.addPredicate(fmt.Sprint("recalled-", len(d.Predicates)), len(forAll))}}
		parameters := slices.Clone(forAll)
		for slot := range parameters {
			parameters[slot].Slot = slot
		}
		flag[0].Args = termsOf(parameters)
		for _, effect := range []ast.Effect{{Add: flag}, {Drop: flag}} {
			d.Actions = append(d.Actions, ast.Action{
				Name: fmt.Sprint(softgoals.Mark, "recall-", len(d.Actions)), Parameters: parameters, Slots: len(parameters),
				Precondition: always, Effects: []ast.Effect{effect},
			})
		}
		return holds(flag[0].Predicate, termsOf(forAll)...)
	}
	for i, effect := range end.Effects {
		end.Effects[i].When = open(effect.When, effect.ForAll)
	}
	for i, u := range end.Updates {
		end.Updates[i].When = open(u.When, u.ForAll)
	}
}

func recalls(c *ast.Condition) bool {
	return slices.ContainsFunc(model.Conjuncts(c), func(part *ast.Condition) bool { return part.Kind == ast.AtStart || part.Kind == ast.OverAll })
}

// Schedule returns the steps of the Model for those of a Restated with time.
func (r *Restated) Schedule(steps []replay.TimedStep) []replay.TimedStep {
	return append([]replay.TimedStep{}, mapped(steps, func(step replay.TimedStep) replay.TimedStep {
		step.Action = r.actions[r.Actions[step.Action].Name]
		step.Args = step.Args[:len(r.model.Actions[step.Action].Parameters)]
		return step
	})...)
}

// Start is the reverse of Schedule, for a solver that repairs what it starts from. It has
// each step in all its variants, and leaves out those that would have to choose a region.
func (r *Restated) Start(steps []replay.TimedStep) []replay.TimedStep {
	start := []replay.TimedStep{}
	for _, step := range steps {
		for index, action := range r.Actions {
			if r.actions[action.Name] == step.Action && len(action.Parameters) == len(step.Args) {
				start = append(start, replay.TimedStep{Step: replay.Step{Action: index, Args: step.Args}, Start: step.Start, Duration: step.Duration})
			}
		}
	}
	return start
}

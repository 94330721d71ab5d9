package functions

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// Judge replays plans on what is known of the values, and asks for more. It knows
// nothing of how plans are found. Call Release when done.
type Judge struct {
	*values.Book
	Model *restate.Model
	// Timing judges the schedules of a task with time.
	Timing  replay.Timing
	outline *restate.Outline
	machine *replay.Bounded
	// pauses are the steps that change only numbers and read no value, such as waiting.
	pauses []replay.Step
	// width is how many calls are in flight at once.
	width int
	// Refusal is the first of the budget, which has closed the levels from its own on.
	Refusal *ledger.BudgetError
	// latest is the guesser of the last round, or nil.
	latest *values.Guesser
	// replayed counts the steps.
	replayed int64
}

// NewJudge asks nothing. Extra has steps that may be replayed although they cannot be reached.
func NewJudge(ctx context.Context, model *restate.Model, outline *restate.Outline, external costing.External, extra []replay.Step) (*Judge, error) {
	subjects, err := model.Subjects(ctx, slices.Concat(outline.Steps, extra))
	if err != nil {
		return nil, err
	}
	j := &Judge{Model: model, outline: outline, machine: replay.NewBounded(model.Task, model.IsEstimated), width: max(external.Concurrency, 1)}
	if j.Book, err = values.Open(ctx, external, subjects, outline.Task); err != nil {
		return nil, err
	}
	j.machine.HasFixedValues = !j.SeesStates()
	for _, step := range outline.Steps {
		if j.isPause(step) {
			j.pauses = append(j.pauses, step)
		}
	}
	return j, nil
}

func (j *Judge) isPause(step replay.Step) bool {
	changesAtoms := func(effect ast.Effect) bool { return len(effect.Add)+len(effect.Drop) > 0 }
	return !j.Model.Reads(step.Action) && !slices.ContainsFunc(j.Model.Actions[step.Action].Effects, changesAtoms)
}

// Spell writes a step as "(name args)".
func (j *Judge) Spell(step replay.Step) string { return j.machine.Spell(step) }

func (j *Judge) forecast() *values.Guesser {
	if j.latest == nil {
		j.latest = j.NewGuesser(nil)
	}
	return j.latest
}

func (j *Judge) lastLevel() int32 { return int32(len(j.Calls)) }

// isClosed reports whether no more will be learnt of a value.
func (j *Judge) isClosed(known values.Known) bool {
	return known.IsFinal() || j.Refusal != nil && int(known.Next) >= j.Refusal.Level
}

// ask notes a refusal and goes on, as it does after an answer was overruled.
func (j *Judge) ask(ctx context.Context, edges []ledger.Edge) error {
	err := j.Asker.Refine(ctx, edges, ledger.Next)
	if refusal, isRefused := errors.AsType[*ledger.BudgetError](err); isRefused {
		if j.Refusal == nil || refusal.Level < j.Refusal.Level {
			j.Refusal = refusal
		}
		return nil
	}
	return unlessOverruled(err)
}

func unlessOverruled(err error) error {
	if errors.Is(err, ledger.ErrOverruled) && !costing.IsEstimatorFailure(err) {
		return nil
	}
	return err
}

// Plan is what a replay has shown. It never changes.
type Plan struct {
	Steps []Step
	// Failure is nil unless no value lets the step after the Steps apply, or the goal hold.
	Failure *replay.Failure
	// Misfit is the Failure of a schedule, which has no Steps then.
	Misfit *replay.ScheduleFailure
	// The rest is set only without a Failure. Times is nil for a task without time.
	Times []replay.TimedStep
	replay.Ending
	incumbent.Worth
	// GoalReads are those of the goal, the preferences and the metric.
	GoalReads []values.Reading
}

// Step is one that applies for some values.
type Step struct {
	replay.Step
	Cost  replay.Span
	Reads []values.Reading
}

func (p *Plan) actions() (steps []replay.TimedStep) {
	if p.Times != nil {
		return p.Times
	}
	for _, step := range p.Steps {
		steps = append(steps, replay.TimedStep{Step: step.Step})
	}
	return steps
}

// Reads lists all that the plan reads.
func (p *Plan) Reads() (all []values.Reading) {
	for _, step := range p.Steps {
		all = append(all, step.Reads...)
	}
	return append(all, p.GoalReads...)
}

// IsSure reports whether a value is known to be defined wherever it is taken to be.
func IsSure(read values.Reading) bool {
	return !read.IsDefined() || read.IsChecked && !read.MayBeUndefined
}

func (p *Plan) weigh(maximizes bool) {
	p.Worth = incumbent.Worth{Lower: p.Cost.Lower, Upper: p.Cost.Upper, Checked: p.Doubt == nil, Tight: true}
	for _, read := range p.Reads() {
		p.Checked = p.Checked && IsSure(read)
		p.Tight = p.Tight && read.IsFinal() && !read.IsUndecided
	}
	if metric := p.Ending.Metric; metric != nil && maximizes {
		p.Worth.Metric = metric.Lower
	} else if metric != nil {
		p.Worth.Metric = metric.Upper
	}
}

// narrowToSteps takes the sum of the steps' bounds where that is tighter: those leave out the values at which a step fails.
func (p *Plan) narrowToSteps() {
	if least := p.rests(lowerOf)[0]; p.Lower == nil || reaches(least, p.Lower) {
		p.Lower = least
	}
	if most := p.rests(upperOf)[0]; p.Upper == nil || reaches(p.Upper, most) {
		p.Upper = most
	}
}

// Replay asks nothing. The error is that of the context.
func (j *Judge) Replay(ctx context.Context, steps []replay.TimedStep) (*Plan, error) {
	return (&walk{Judge: j}).run(ctx, steps)
}

// Tighten asks all that the steps read, as far as they apply. Its error may be the Refusal.
func (j *Judge) Tighten(ctx context.Context, steps []replay.TimedStep) (plan *Plan, err error) {
	for version := int64(-1); version != j.Version(); {
		version = j.Version()
		for level := int32(1); level <= j.lastLevel(); level++ {
			if plan, err = (&walk{Judge: j, level: level, keepsTimes: true}).run(ctx, steps); err != nil {
				return nil, err
			}
		}
	}
	if j.Refusal != nil && plan.Failure == nil {
		return plan, j.Refusal
	}
	return plan, nil
}

// rests has, for each step and the end, the cost of the steps from there on by one of their bounds. Nil is infinite.
func (p *Plan) rests(bound func(replay.Span) *big.Rat) []*big.Rat {
	rests := make([]*big.Rat, len(p.Steps)+1)
	rests[len(p.Steps)] = new(big.Rat)
	if p.Failure == nil {
		rests[len(p.Steps)] = bound(p.Penalty)
	}
	for i, step := range slices.Backward(p.Steps) {
		rests[i] = sum(rests[i+1], bound(step.Cost))
	}
	return rests
}

func lowerOf(span replay.Span) *big.Rat { return span.Lower }
func upperOf(span replay.Span) *big.Rat { return span.Upper }

// sum is nil if either is.
func sum(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return nil
	}
	return new(big.Rat).Add(a, b)
}

// reaches reports whether a number is at least a limit, where both are known.
func reaches(number, limit *big.Rat) bool {
	return number != nil && limit != nil && number.Cmp(limit) >= 0
}

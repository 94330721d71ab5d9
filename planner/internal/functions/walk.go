package functions

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
)

// walk is one replay of a plan. Each question is asked in the state that the answers before it lead to.
type walk struct {
	*Judge
	// level is the last that is asked, so 0 asks nothing.
	level int32
	// onlyChecks leaves alone the values that have an upper bound.
	onlyChecks bool
	// guesser, unless nil, gives each value a single number.
	guesser *values.Guesser
	// mends lets pauses be left out or put in, where answers have moved the numbers.
	mends bool
	// isOver, unless nil, is called after each step that has brought answers, with the number of the given steps that are left.
	isOver func(left int, belief replay.Belief) (bool, error)
	// costsTooMuch, unless nil, tells that the plan is of no use after such a beginning.
	costsTooMuch func(left int, belief replay.Belief) bool
	// keepsTimes leaves the starts of a schedule as they are, and isEnough, unless nil, is its isOver.
	keepsTimes bool
	isEnough   func(known *Plan) (bool, error)

	plan   Plan
	belief replay.Belief
	// reads are those of the attempt at hand, and ahead the steps from its own on.
	reads []values.Reading
	ahead []replay.TimedStep
}

func (w *walk) supply(value ast.Atom, before *replay.Situation) (replay.Span, bool) {
	read, exists := w.Read(value, before)
	if !exists {
		return replay.Span{}, false
	}
	w.reads = append(w.reads, read)
	if w.guesser != nil && read.IsDefined() {
		return replay.Point(w.guesser.Guess(read.Edge.Label, read.Known, 0)), true
	}
	return read.Span, read.IsDefined()
}

// run returns nil if the walk was over before the end.
func (w *walk) run(ctx context.Context, steps []replay.TimedStep) (*Plan, error) {
	if w.Model.HasTime() {
		return w.runInTime(ctx, steps)
	}
	err := w.attempt(ctx, func() (err error) {
		w.belief, err = w.machine.Start(ctx, w.supply)
		return err
	})
	if err != nil {
		return nil, err
	}
	w.plan.GoalReads = w.reads
	plan, err := w.goOn(ctx, steps, true)
	if err == nil && plan != nil && plan.Failure == nil {
		plan.narrowToSteps()
	}
	return plan, err
}

// goOn takes steps from the belief, and then perhaps judges the goal.
func (w *walk) goOn(ctx context.Context, steps []replay.TimedStep, ends bool) (_ *Plan, err error) {
	for i := 0; i < len(steps) && err == nil; i++ {
		w.ahead = steps[i:]
		version := w.Version()
		err = w.take(ctx, steps[i].Step)
		if err == nil && w.isOver != nil && version != w.Version() {
			if isOver, err := w.isOver(len(steps)-i-1, w.belief); isOver || err != nil {
				return nil, err
			}
		}
	}
	w.ahead = nil
	if err == nil && ends {
		err = w.mending(ctx, w.end)
	}
	if failure, isFailure := errors.AsType[*replay.Failure](err); isFailure {
		w.plan.Failure = failure
		return &w.plan, nil
	}
	return &w.plan, err
}

func isFailure(err error) bool { return errors.As(err, new(*replay.Failure)) }

func (w *walk) take(ctx context.Context, step replay.Step) error {
	apply := func(ctx context.Context) error { return w.apply(ctx, step) }
	if !w.mends || !w.isPause(step) {
		return w.mending(ctx, apply)
	}
	if err := apply(ctx); !isFailure(err) {
		return err
	}
	return nil
}

func (w *walk) apply(ctx context.Context, step replay.Step) error {
	var next replay.Belief
	var cost replay.Span
	err := w.attempt(ctx, func() (err error) {
		w.replayed++
		next, cost, err = w.machine.Step(ctx, w.belief, step, w.supply)
		return err
	})
	if err == nil {
		w.belief = next
		w.plan.Steps = append(w.plan.Steps, Step{step, cost, w.reads})
	}
	return err
}

func (w *walk) end(ctx context.Context) error {
	err := w.attempt(ctx, func() (err error) {
		w.plan.Ending, err = w.machine.End(ctx, w.belief, w.supply)
		return err
	})
	if err == nil {
		w.plan.GoalReads = append(w.plan.GoalReads, w.reads...)
		w.plan.weigh(w.Model.Metric != nil && w.Model.Metric.Maximize)
	}
	return err
}

// mostPauses is how many are tried before a step that fails.
const mostPauses = 500

// mending tries something again after the pause that lets it succeed and moves the numbers least.
func (w *walk) mending(ctx context.Context, try func(context.Context) error) error {
	failure := try(ctx)
	if !w.mends || !isFailure(failure) {
		return failure
	}
	before, steps, level := w.belief, slices.Clip(w.plan.Steps), w.level
	var best *replay.Step
	least := math.Inf(1)
	w.level = 0
	for _, pause := range w.pauses[:min(len(w.pauses), mostPauses)] {
		if w.apply(ctx, pause) == nil {
			moved := distance(before, w.belief)
			if moved < least && try(ctx) == nil {
				best, least = &pause, moved
			}
		}
		w.belief, w.plan.Steps = before, steps
	}
	w.level = level
	if best == nil {
		return failure
	}
	if err := w.apply(ctx, *best); err != nil {
		return err
	}
	return try(ctx)
}

func distance(from, to replay.Belief) (total float64) {
	before := from.Situations[0].Numbers()
	moved := new(big.Rat)
	for name, span := range to.Situations[0].Numbers() {
		if span.Lower != nil && before[name].Lower != nil {
			change := new(big.Rat).Sub(span.Lower, before[name].Lower)
			moved.Add(moved, change.Abs(change))
		}
	}
	return fixed.ToFloat(moved)
}

// question is an edge at a level.
type question struct {
	ledger.Edge
	level int32
}

// attempt does something again after each answer to what it reads. What fails whatever
// the answers are is asked about all the same, since an undefined value may change that.
func (w *walk) attempt(ctx context.Context, do func() error) error {
	var asked []question
	for {
		w.reads = nil
		err := do()
		if err != nil && !isFailure(err) {
			return err
		}
		open := slices.DeleteFunc(w.questions(w.reads), func(q question) bool { return slices.Contains(asked, q) })
		if len(open) == 0 {
			w.settle()
			return err
		}
		asked = append(asked, open[0])
		edges, err := w.companions(ctx, open)
		if err == nil {
			err = w.ask(ctx, edges)
		}
		if err != nil {
			return err
		}
	}
}

// settle counts the answers that were reused for a step of a plan that is being checked.
func (w *walk) settle() {
	for _, read := range w.reads {
		if w.level == w.lastLevel() {
			w.Asker.Settle([]ledger.Edge{read.Edge})
		}
	}
}

func (w *walk) questions(reads []values.Reading) (open []question) {
	for _, read := range reads {
		for _, edge := range read.Open {
			if known := w.Known(edge); known.Next <= w.level && (!w.onlyChecks || !known.IsChecked()) {
				open = append(open, question{edge, known.Next})
			}
		}
	}
	return open
}

// companions fills the calls that can be made at once with the questions that the next steps are likely to have,
// as far as the plan is likely to get.
func (w *walk) companions(ctx context.Context, open []question) ([]ledger.Edge, error) {
	general, particular := w.Generality()
	scout := &walk{Judge: w.Judge, guesser: w.forecast(), mends: true, belief: w.belief}
	for i, step := range w.ahead[:min(len(w.ahead), lookAhead)] {
		if w.width == 1 || particular > general {
			break
		}
		err := scout.take(ctx, step.Step)
		if err != nil && !isFailure(err) {
			return nil, err
		}
		if i > 0 {
			open = append(open, w.questions(scout.reads)...)
		}
		if err != nil || w.costsTooMuch != nil && w.costsTooMuch(len(w.ahead)-i-1, scout.belief) {
			break
		}
	}
	return w.atOnce(open), nil
}

// atOnce has the first questions that can be asked together, but for those that another's answer may settle.
func (w *walk) atOnce(open []question) (edges []ledger.Edge) {
	for _, q := range open {
		mayServe := func(other ledger.Edge) bool { return w.mayServe(other, q) }
		if len(edges) < w.width && !slices.ContainsFunc(edges, mayServe) {
			edges = append(edges, q.Edge)
		}
	}
	return edges
}

// mayServe guesses whether one answer will bring another, as the way back or a second function of the same places.
func (w *walk) mayServe(asked ledger.Edge, q question) bool {
	mayVolunteer := w.Volunteered[q.level-1] > 0 || w.Calls[q.level-1] == 0
	objects := func(edge ledger.Edge) []ast.Term {
		return slices.Sorted(slices.Values(w.Subjects[edge.Label].Value.Args))
	}
	return asked == q.Edge || mayVolunteer && slices.Equal(objects(asked), objects(q.Edge))
}

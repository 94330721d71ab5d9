package functions

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// runInTime is run for a task with time. An answer may move any step, so the schedule is replayed as a whole.
func (w *walk) runInTime(ctx context.Context, steps []replay.TimedStep) (*Plan, error) {
	var asked []question
	wasAsked := func(q question) bool { return slices.Contains(asked, q) }
	for {
		plan, err := w.schedule(ctx, steps)
		if err != nil {
			return nil, err
		}
		open := slices.DeleteFunc(w.questions(w.reads), wasAsked)
		if len(open) == 0 {
			w.settle()
			return plan, nil
		}
		if len(asked) > 0 && w.isEnough != nil {
			if isOver, err := w.isEnough(plan); isOver || err != nil {
				return nil, err
			}
		}
		for goal := len(asked) + w.callsPerReplay(len(open)); len(asked) < goal && len(open) > 0; {
			edges := w.together(open)
			if err := w.ask(ctx, edges); err != nil {
				return nil, err
			}
			asked = append(asked, slices.DeleteFunc(open, func(q question) bool { return !slices.Contains(edges, q.Edge) })...)
			open = slices.DeleteFunc(w.questions(w.reads), wasAsked)
		}
	}
}

// callsPerReplay keeps the replays of a long schedule few, unless answers change the states of later questions.
func (w *walk) callsPerReplay(open int) int {
	if w.SeesStates() {
		return 1
	}
	return 1 + open/questionsPerCall
}

func (w *walk) together(open []question) []ledger.Edge {
	if general, particular := w.Generality(); particular > general {
		open = open[:1]
	}
	return w.atOnce(open)
}

// schedule asks nothing, and leaves all that was read in reads.
func (w *walk) schedule(ctx context.Context, steps []replay.TimedStep) (*Plan, error) {
	if w.keepsTimes {
		return w.carryOut(ctx, steps, w.Timing, false)
	}
	exactly := replay.Timing{Epsilon: w.Timing.Epsilon, Tolerance: new(big.Rat)}
	isTimed := !slices.ContainsFunc(steps, func(step replay.TimedStep) bool { return step.Start == nil })
	if !isTimed {
		steps = inTurn(steps)
	}
	moved, err := w.carryOut(ctx, steps, exactly, true)
	isOffered := w.level == 0 && w.guesser == nil
	if err == nil && moved.Failure == nil && (isOffered || w.SeesStates()) { // the events now have another order
		moved, err = w.carryOut(ctx, moved.Times, exactly, false)
	}
	if err != nil || !isOffered || !isTimed || !w.SeesStates() {
		return moved, err
	}
	// The answers at hand may be about the states of the given times, which may also need fewer gaps.
	given, err := w.carryOut(ctx, steps, exactly, false)
	if err != nil || given.Checked && (!moved.Checked || !reaches(given.Upper, moved.Upper)) {
		return given, err
	}
	return moved, nil
}

// inTurn gives steps times at which each ends before the next starts.
func inTurn(steps []replay.TimedStep) []replay.TimedStep {
	steps = slices.Clone(steps)
	for i := range steps {
		steps[i].Start, steps[i].Duration = big.NewRat(int64(2*i), 1), big.NewRat(1, 1)
	}
	return steps
}

func (w *walk) carryOut(ctx context.Context, steps []replay.TimedStep, timing replay.Timing, moves bool) (*Plan, error) {
	plan, readsOf := &Plan{}, make([][]values.Reading, len(steps))
	w.reads = nil
	w.replayed += int64(len(steps))
	schedule, err := w.machine.Schedule(ctx, steps, replay.Terms{
		Timing: timing, Tick: w.tick(), Moves: moves, RestsOn: w.RestsOn,
		Supply: func(step int, value ast.Atom, before *replay.Situation) (replay.Span, bool) {
			earlier := len(w.reads)
			span, isDefined := w.supply(value, before)
			if step < 0 {
				plan.GoalReads = append(plan.GoalReads, w.reads[earlier:]...)
			} else {
				readsOf[step] = append(readsOf[step], w.reads[earlier:]...)
			}
			return span, isDefined
		},
	})
	if failure, isFailure := errors.AsType[*replay.ScheduleFailure](err); isFailure {
		return &Plan{Failure: &replay.Failure{Reason: failure.Reason}, Misfit: failure}, nil
	}
	if err != nil {
		return nil, err
	}
	plan.Times, plan.Ending = append([]replay.TimedStep{}, schedule.Times...), schedule.Ending
	for i, step := range schedule.Times {
		plan.Steps = append(plan.Steps, Step{step.Step, schedule.Costs[i], readsOf[i]})
	}
	plan.weigh(w.Model.Metric != nil && w.Model.Metric.Maximize)
	return plan, nil
}

// tick is no finer than that of any round, whose bound a schedule could otherwise miss by rounding.
func (j *Judge) tick() *big.Rat {
	return big.NewRat(1, model.NewClock(j.Model.Task, j.Timing.Epsilon).PerUnit)
}

// watchInTime is watch for a task with time.
func (e *examination) watchInTime(ctx context.Context, w *walk) {
	w.isEnough = func(known *Plan) (bool, error) {
		if e.isSpoilt(known) || known.Checked && e.isWithinFactor(known.Upper) {
			return true, nil
		}
		if e.guesser == nil || e.limit == nil {
			return false, nil
		}
		guessed, err := (&walk{Judge: e.Judge, guesser: e.guesser}).run(ctx, e.steps)
		return err == nil && reaches(guessed.Lower, e.limit), err
	}
}

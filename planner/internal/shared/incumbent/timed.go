package incumbent

import (
	"context"
	"fmt"
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

// Timed is the Incumbent of a task with time, whose plans are schedules with known costs.
type Timed struct {
	problem.Objective
	task    *ast.Task
	machine *replay.Machine
	// onChange hears that the best plan is another.
	onChange func()

	best *replay.Schedule
	// proven is nil while no bound is known.
	proven     *big.Rat
	isComplete bool
	// Reason says why the task is unsolvable.
	Reason string
}

// NewTimed returns an incumbent with no plan.
func NewTimed(objective problem.Objective, task *ast.Task, onChange func()) *Timed {
	return &Timed{Objective: objective, task: task, machine: replay.New(task), onChange: onChange}
}

// Plan returns the best plan, or nil.
func (in *Timed) Plan() *replay.Schedule { return in.best }

// Offer replays some steps, and keeps them if they are the best. No cancellation
// stops that, since a plan that was found must be reported. The error wraps ErrInvalidPlan.
func (in *Timed) Offer(steps []replay.TimedStep, timing replay.Timing) error {
	schedule, err := in.machine.RunSchedule(context.Background(), steps, timing)
	if err != nil {
		return fmt.Errorf("%w: %s", ErrInvalidPlan, err.Error())
	}
	if in.isBetter(schedule) {
		in.best = schedule
		in.onChange()
	}
	return nil
}

func (in *Timed) isBetter(schedule *replay.Schedule) bool {
	if in.best == nil {
		return true
	}
	order := schedule.Cost.Cmp(in.best.Cost)
	if metric := in.task.Metric; metric != nil && metric.NoOptimum != "" && schedule.Metric != nil && in.best.Metric != nil {
		order = schedule.Metric.Cmp(in.best.Metric)
		if metric.Maximize {
			order = -order
		}
	}
	return order < 0 || order == 0 && schedule.Makespan.Cmp(in.best.Makespan) < 0
}

// Prove notes that no plan costs less than a bound, unless it is the best one.
func (in *Timed) Prove(bound *big.Rat) {
	if in.proven == nil || bound.Cmp(in.proven) > 0 {
		in.proven = bound
	}
}

// ProveComplete notes that there is no plan better than the best. The reason serves if there is none at all.
func (in *Timed) ProveComplete(reason string) {
	in.isComplete, in.Reason = true, reason
	if in.best != nil {
		in.Prove(in.best.Cost)
	}
}

// IsUnsolvable reports that there is no plan.
func (in *Timed) IsUnsolvable() bool { return in.isComplete && in.best == nil }

// Bound is what every plan costs at least, or nil if nothing is known.
func (in *Timed) Bound() *big.Rat {
	if in.IsOptimal() {
		return in.best.Cost
	}
	return in.proven
}

// IsOptimal reports whether the best plan is proven best.
func (in *Timed) IsOptimal() bool {
	return in.best != nil && in.proven != nil && in.best.Cost.Cmp(in.proven) <= 0
}

// IsMet reports whether the best plan is all that was asked for.
func (in *Timed) IsMet() bool {
	switch {
	case in.best == nil:
		return false
	case in.FirstPlan || in.IsOptimal():
		return true
	case in.Within == 0 || in.proven == nil:
		return false
	}
	return in.best.Cost.Cmp(new(big.Rat).Mul(in.proven, fixed.Decimal(in.Within))) <= 0
}

// IsMetAtALimit is IsMet for a run that cannot go on.
func (in *Timed) IsMetAtALimit() bool {
	return in.IsMet() || in.Anytime && in.Within == 0 && in.best != nil
}

// IsSettled reports whether no search can add anything.
func (in *Timed) IsSettled() bool { return in.IsMet() || in.IsUnsolvable() }

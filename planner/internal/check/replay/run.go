package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Trace is the run of a valid plan.
type Trace struct {
	Machine *Machine
	Steps   []Transition
	// Cost is the task's InitialCost plus the costs of the steps and the weights of what is forgone.
	Cost *big.Rat
	// Metric is the metric's value at the end, or nil if it has none.
	Metric *big.Rat
	// Forgone names the preferences that are not met at the end, in the task's order.
	Forgone []string

	file *planFile
}

// Transition is a step that was applied.
type Transition struct {
	Step
	Before State
	Cost   *big.Rat
}

// Run reads a plan and replays it. The error is that of the context, or a
// *pddl.Error with places in the plan file: of all the steps that cannot be
// read, or of the first that cannot be applied, or of the last if the goal is
// not met after it.
func Run(ctx context.Context, task *ast.Task, plan pddl.Source) (*Trace, error) {
	file, err := readPlan(ctx, task, plan, reading{})
	if err != nil {
		return nil, err
	}
	trace, err := file.run(ctx)
	if err != nil && file.hasSeveralPlans { // they may be the legs of one plan
		if joined, err := readPlan(ctx, task, plan, reading{joinsPlans: true}); err == nil {
			if trace, err := joined.run(ctx); err == nil {
				return trace, nil
			}
		}
	}
	return trace, cmp.Or(ctx.Err(), err)
}

func (p *planFile) run(ctx context.Context) (*Trace, error) {
	m := New(p.task)
	trace := &Trace{Machine: m, Cost: new(big.Rat).Set(p.task.InitialCost), file: p}
	state, err := m.Initial(ctx)
	if err != nil {
		return nil, err
	}
	for i, step := range p.steps {
		next, cost, err := m.Apply(ctx, state, step.Step)
		if err != nil {
			return nil, trace.locateStep(err, i)
		}
		trace.Steps = append(trace.Steps, Transition{step.Step, state, cost})
		trace.Cost.Add(trace.Cost, cost)
		state = next
	}
	if err := m.CheckGoal(ctx, state); err != nil {
		return nil, p.locateGoal(err)
	}
	trace.Metric = m.Metric(ctx, state, len(trace.Steps))
	trace.forgo(ctx, state)
	return trace, nil
}

// Refuse returns a *pddl.Error for a step, by its index, that fails for a
// reason outside the PDDL.
func (t *Trace) Refuse(index int, reason string) error {
	return t.locateStep(&Failure{Reason: reason}, index)
}

func (t *Trace) locateStep(err error, index int) error {
	step := t.file.steps[index]
	return t.file.locate(err, step, fmt.Sprintf("step %d, %s, cannot be applied", index+1, t.Machine.Spell(step.Step)))
}

func (p *planFile) locateGoal(err error) error {
	if len(p.steps) == 0 {
		return p.locate(err, writtenStep{}, "the plan is empty and does not reach the goal")
	}
	return p.locate(err, p.steps[len(p.steps)-1], "the plan ends here without reaching the goal")
}

// locate turns a *Failure into an error at a step.
func (p *planFile) locate(err error, step writtenStep, summary string) error {
	if failure, ok := errors.AsType[*Failure](err); ok {
		p.errorf(step.at, "%s: %s", summary, failure.Reason)
		return p.err()
	}
	return err
}

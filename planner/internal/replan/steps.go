package replan

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// Step is a step of a plan, or one that was carried out.
type Step struct {
	// Name is spelt "(name args)".
	Name string
	// Start and Duration are nil where they are not known.
	Start, Duration *big.Rat
	// Values has the estimated values that it reads, by names such as "(travel a b)".
	Values map[string]Bounds
}

// Bounds enclose a value. Upper may be infinite.
type Bounds struct{ Lower, Upper float64 }

// String spells the step as a line of a plan file.
func (s Step) String() string {
	line := s.Name
	if s.Start != nil {
		line = exactly(s.Start) + ": " + line
	}
	if s.Duration != nil {
		line += " [" + exactly(s.Duration) + "]"
	}
	return line
}

// ReadSteps checks the names of steps. An error other than the context's says what is wrong with one.
func ReadSteps(ctx context.Context, task *ast.Task, texts []string) ([]Step, error) {
	steps := make([]Step, len(texts))
	for i, text := range texts {
		step, err := replay.ReadStep(ctx, task, text)
		if err != nil {
			return nil, refusal(text, err)
		}
		steps[i].Name = ast.Printer{Task: task}.Apply(task.Actions[step.Action].Name, step.Args)
		if task.HasTime() {
			steps[i].Start, steps[i].Duration = step.Start, step.Duration
		}
	}
	return steps, nil
}

func refusal(step string, err error) error {
	if failure, ok := errors.AsType[*replay.Failure](err); ok {
		return fmt.Errorf("the step %.200s cannot have been carried out: %s", step, failure.Reason)
	}
	return err
}

// Cross takes each step that was carried out off a plan, where that has it first.
// It returns the rest, and the steps with the plan's times where they have none.
func Cross(plan, done []Step) (rest, placed []Step) {
	rest, placed = slices.Clone(plan), slices.Clone(done)
	for i := range placed {
		step := &placed[i]
		at := slices.IndexFunc(rest, func(planned Step) bool { return planned.Name == step.Name })
		if at < 0 {
			continue
		}
		if step.Start == nil {
			step.Start = rest[at].Start
		}
		if step.Duration == nil {
			step.Duration = rest[at].Duration
		}
		rest = slices.Delete(rest, at, at+1)
	}
	return rest, placed
}

// Advance returns the task after some steps. It must have no time. An estimated value
// counts at its upper bound, and at its lower one where there is none or the step does not apply then.
func Advance(ctx context.Context, task *ast.Task, steps []Step) (*ast.Task, error) {
	if !slices.ContainsFunc(steps, func(step Step) bool { return len(step.Values) > 0 }) {
		return advance(ctx, task, task, steps...)
	}
	for _, step := range steps {
		next, err := advance(ctx, task, supplied(task, step.Values, true), step)
		if err != nil {
			next, err = advance(ctx, task, supplied(task, step.Values, false), step)
		}
		if err != nil {
			return nil, err
		}
		task = next
	}
	return task, nil
}

// supplied returns a task with one end of each bound as an initial value.
func supplied(task *ast.Task, values map[string]Bounds, atUpper bool) *ast.Task {
	next := new(*task)
	names, editor := namesOf(task), newValueEditor(next)
	for name, value := range endsOf(values, atUpper) {
		call, _ := names.call(name) // the task reads it, though perhaps against its declared types
		editor.set(call, value)
	}
	return next
}

// endsOf takes the lower bound of a value that has no upper one.
func endsOf(values map[string]Bounds, atUpper bool) map[string]*big.Rat {
	ends := map[string]*big.Rat{}
	for name, bounds := range values {
		ends[name] = fixed.Decimal(bounds.Lower)
		if atUpper && !math.IsInf(bounds.Upper, 1) {
			ends[name] = fixed.Decimal(bounds.Upper)
		}
	}
	return ends
}

// advance runs the steps on a copy of the task that may have more static values.
func advance(ctx context.Context, task, withValues *ast.Task, steps ...Step) (*ast.Task, error) {
	machine := replay.New(withValues)
	state, err := machine.Initial(ctx)
	if err != nil {
		return nil, err
	}
	for _, step := range steps {
		read, err := replay.ReadStep(ctx, task, step.Name)
		if err == nil {
			state, _, err = machine.Apply(ctx, state, read.Step)
		}
		if err != nil {
			return nil, refusal(step.Name, err)
		}
	}
	return machine.Restate(task, state), nil
}

// WithoutGoal returns the task in which any steps that apply are a plan, and pay no penalty.
func WithoutGoal(task *ast.Task) *ast.Task {
	next := *task
	next.Goal = &ast.Condition{Pos: task.Goal.Pos}
	next.Preferences = slices.Clone(task.Preferences)
	for i := range next.Preferences {
		next.Preferences[i].Weight = new(big.Rat)
	}
	return &next
}

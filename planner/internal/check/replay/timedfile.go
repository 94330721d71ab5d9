package replay

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

var (
	// timeText is short enough to be read at once.
	timeText = regexp.MustCompile(`^-?(\d{1,40}\.?\d{0,60}|\.\d{1,60})(e[-+]?\d{1,2}|/\d{1,40})?$`)
	// jsonSteps ends where the list of a result's steps begins.
	jsonSteps = regexp.MustCompile(`"steps"\s*:\s*`)
)

// RunTimed is Run for a task with time.
func RunTimed(ctx context.Context, task *ast.Task, plan pddl.Source, timing Timing) (*Schedule, error) {
	file, err := readPlan(ctx, task, plan, reading{})
	if err != nil {
		return nil, err
	}
	return file.runTimed(ctx, timing)
}

// ReadTimedSteps is ReadSteps and Misfit for a task with time. The steps are in
// the order of their starts or, if one has no Start, as written. A Duration may be nil too.
func ReadTimedSteps(ctx context.Context, task *ast.Task, plan pddl.Source, timing Timing) (steps []TimedStep, skipped []pddl.Diagnostic, misfit *pddl.Diagnostic, err error) {
	file, err := readPlan(ctx, task, plan, reading{skipsUnknown: true})
	if err != nil {
		return nil, nil, nil, err
	}
	if schedule, err := file.runTimed(ctx, timing); err == nil {
		return schedule.Times, file.skipped, nil, nil
	}
	if ctx.Err() != nil {
		return nil, nil, nil, ctx.Err()
	}
	return file.timedSteps(), file.skipped, &file.faults[0], nil
}

func (p *planFile) timedSteps() []TimedStep {
	steps := make([]TimedStep, len(p.steps))
	for i, step := range p.steps {
		steps[i] = TimedStep{Step: step.Step, Start: step.start, Duration: step.duration}
	}
	return steps
}

// Times has the steps as ReadTimedSteps does.
func (w *Written) Times() []TimedStep { return w.file.timedSteps() }

// CheckTimes returns a *pddl.Error if a step has no start.
func (w *Written) CheckTimes() error { return w.file.checkTimes() }

// RefuseSchedule returns a *pddl.Error for a failure of the Times.
func (w *Written) RefuseSchedule(failure *ScheduleFailure) error {
	return w.file.locateFailure(failure)
}

func (p *planFile) checkTimes() error {
	if i := slices.IndexFunc(p.steps, func(step writtenStep) bool { return step.start == nil }); i >= 0 {
		p.errorf(p.steps[i].at, "this step has no time: in a task with time, write it as START: (name a b) [DURATION]; "+
			"in JSON or Python, a result has the times in its steps, not in its plan")
		return p.err()
	}
	return nil
}

func (p *planFile) runTimed(ctx context.Context, timing Timing) (*Schedule, error) {
	if err := p.checkTimes(); err != nil {
		return nil, err
	}
	schedule, err := New(p.task).RunSchedule(ctx, p.timedSteps(), timing)
	failure, isInvalid := errors.AsType[*ScheduleFailure](err)
	switch {
	case err == nil:
		schedule.file = p
		return schedule, nil
	case !isInvalid:
		return nil, err
	}
	return nil, p.locateFailure(failure)
}

func (p *planFile) locateFailure(failure *ScheduleFailure) error {
	switch {
	case failure.Step >= 0:
		p.errorf(p.steps[failure.Step].at, "%s", failure.Reason)
	case len(p.steps) == 0:
		p.errorf(writtenStep{}.at, "the plan is empty and does not reach the goal: %s", failure.Reason)
	case len(p.task.Timed) > 0:
		p.errorf(p.steps[len(p.steps)-1].at, "the goal is not reached once the plan and the timed changes in :init are over: %s", failure.Reason)
	default:
		p.errorf(p.steps[len(p.steps)-1].at, "the plan ends here without reaching the goal: %s", failure.Reason)
	}
	return p.err()
}

// parseTime reads a decimal or a fraction exactly, or returns nil.
func parseTime(text string) *big.Rat {
	if !timeText.MatchString(text) {
		return nil
	}
	// With a slash, big.Rat would read a leading 0 as octal.
	dividend, divisor, _ := strings.Cut(text, "/")
	time, _ := new(big.Rat).SetString(dividend)
	parts, _ := new(big.Rat).SetString(cmp.Or(divisor, "1"))
	if time == nil || parts.Sign() == 0 {
		return nil
	}
	return time.Quo(time, parts)
}

// setDuration gives the latest step what follows it in brackets: "[1.5]", or LPG's "[d:1.5".
func (s *planScanner) setDuration(bracket token, text string) {
	if !s.isTimed || !s.lastWasAdded {
		return
	}
	step := &s.planFile.steps[len(s.planFile.steps)-1]
	step.duration = parseTime(strings.TrimPrefix(strings.Trim(text, "[] "), "d:"))
	if step.duration == nil {
		s.errorf(bracket.Token, "expected a duration such as [1.5]")
	}
}

// scheduleOfJSON rewrites, as a plan file, the steps that follow the "plan" of a result in JSON.
func scheduleOfJSON(rest string) (text string, found bool) {
	place := jsonSteps.FindStringIndex(rest)
	if place == nil {
		return "", false
	}
	var steps []struct {
		Action          string
		Start, Duration json.Number
	}
	if json.NewDecoder(strings.NewReader(rest[place[1]:])).Decode(&steps) != nil {
		return "", false
	}
	var plan strings.Builder
	for _, step := range steps {
		if step.Start != "" {
			plan.WriteString(step.Start.String() + ": ")
		}
		plan.WriteString(step.Action)
		if step.Duration != "" {
			plan.WriteString(" [" + step.Duration.String() + "]")
		}
		plan.WriteByte('\n')
	}
	return plan.String(), true
}

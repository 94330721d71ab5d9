package runner

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// planFile is a plan as a planner left it.
type planFile struct {
	text []byte
	// mayBeTorn says that the planner may have been stopped while writing it.
	mayBeTorn bool
}

// validate replays a run's plans against the PDDL and records the cheapest, whose steps
// it returns. One plan that is whole and invalid makes the run invalid, unless a valid schedule follows it.
func validate(ctx context.Context, record *results.Record, run suite.Run, files []planFile) (steps []byte) {
	if len(files) == 0 {
		return nil
	}
	task, err := planner.Load(ctx, run.Task.Domain, run.Task.Problem)
	for i := 0; i < len(files) && task != nil; i++ {
		plan, text, fault := replay(ctx, task, run, files[i].text)
		switch {
		case fault == nil:
			if plan.Makespan != nil {
				err = nil // Kairos writes some first schedules that are invalid, and then valid ones.
			}
			if record.Plan == nil || plan.Cost < record.Plan.Cost {
				record.Plan, steps = plan, text
			}
		case files[i].mayBeTorn:
		case errors.Is(fault, errBlocked) && record.Reported.Unchecked(): // It promised nothing.
		default:
			err = cmp.Or(err, fault)
		}
	}
	if err != nil {
		record.Plan = nil
		record.Outcome = results.Invalid
		record.Message = err.Error()
	}
	return steps
}

// stepsOf spells a plan as VAL and the jobs read it.
func stepsOf(plan *planner.Plan) (steps []byte) {
	for i, step := range plan.Steps {
		if plan.Schedule != nil {
			steps = append(strconv.AppendFloat(steps, plan.Schedule[i].Start, 'f', -1, 64), ": "...)
		}
		steps = append(steps, step.Action...)
		if plan.Schedule != nil && !plan.Schedule[i].Instant {
			steps = fmt.Appendf(steps, " [%s]", strconv.FormatFloat(plan.Schedule[i].Duration, 'f', -1, 64))
		}
		steps = append(steps, '\n')
	}
	return steps
}

func replay(ctx context.Context, task *planner.Task, run suite.Run, text []byte) (*results.Plan, []byte, error) {
	if run.Task.EstimatesFunctions() {
		valid, err := replayInWorld(ctx, run.Task.Job, text)
		return valid, text, err
	}
	var options planner.Options
	algorithm := run.Algorithm
	options.Epsilon = algorithm.Number("epsilon")
	if algorithm.Seeded() {
		options.Hash = &estimators.Hash{
			Seed:        run.Seed,
			FirstFactor: int64(algorithm.Number("first-factor")),
			Intervals:   algorithm.Estimator() == "hash-intervals",
		}
	}
	plan, err := planner.Validate(ctx, task, pddl.Source{Name: "plan", Data: text}, options)
	if err != nil {
		return nil, nil, err
	}
	steps := stepsOf(plan)
	valid := planOf(steps)
	if plan.Schedule != nil {
		valid.Makespan = &plan.Makespan
	}
	if job := run.Task.Job; job != nil {
		cost, err := trueCost(ctx, job, steps)
		if err != nil {
			return nil, nil, err
		}
		valid.Lower, valid.Upper = &cost, &cost
	} else if algorithm.Seeded() || algorithm.Estimator() == "pddl" {
		valid.Lower, valid.Upper = known(plan.Lower), known(plan.Upper)
	}
	valid.Cost, err = strconv.ParseFloat(plan.Cost, 64)
	return valid, steps, err
}

// replayInWorld judges a plan whose PDDL has no values for the estimated functions.
func replayInWorld(ctx context.Context, job *suite.Job, steps []byte) (*results.Plan, error) {
	cost, err := trueCost(ctx, job, steps)
	if err != nil {
		return nil, err
	}
	valid := planOf(steps)
	valid.Cost = cost
	valid.Lower, valid.Upper = &cost, &cost
	return valid, nil
}

// planOf takes a step on each line.
func planOf(steps []byte) *results.Plan {
	digest := sha256.Sum256(steps)
	return &results.Plan{Steps: bytes.Count(steps, []byte("\n")), Digest: hex.EncodeToString(digest[:8])}
}

func known(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return &value
}

package runner

import (
	"context"
	"math"
	"strconv"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// validate replays a plan file against the PDDL and records what it found.
func validate(ctx context.Context, record *results.Record, run suite.Run, plan []byte) {
	var err error
	if record.Plan, err = replay(ctx, run, plan); err != nil {
		record.Outcome, record.Message = results.Invalid, err.Error()
	}
}

func replay(ctx context.Context, run suite.Run, text []byte) (*results.Plan, error) {
	task, err := planner.Load(ctx, run.Task.Domain, run.Task.Problem)
	if err != nil {
		return nil, err
	}
	var options planner.Options
	algorithm := run.Algorithm
	if algorithm.Seeded() {
		options.Hash = &estimators.Hash{
			Seed:        run.Seed,
			FirstFactor: int64(algorithm.Number("first-factor")),
			Intervals:   algorithm.Estimator() == "hash-intervals",
		}
	}
	plan, err := planner.Validate(ctx, task, pddl.Source{Name: "plan", Data: text}, options)
	if err != nil {
		return nil, err
	}
	valid := &results.Plan{Steps: len(plan.Steps)}
	if algorithm.Seeded() || algorithm.Estimator() == "pddl" {
		valid.Lower, valid.Upper = known(plan.Lower), known(plan.Upper)
	}
	valid.Cost, err = strconv.ParseFloat(plan.Cost, 64)
	return valid, err
}

func known(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return &value
}

package planner

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costs/answers"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
)

const defaultAttempts = ledger.DefaultAttempts

// prepared shows the task to the estimator, which may then describe itself
// anew, and returns the options checked and with their defaults.
func (o Options) prepared(ctx context.Context, task *Task) (Options, error) {
	if reader, ok := o.Estimator.(estimators.TaskReader); ok {
		if err := reader.ReadTask(ctx, task.lifted); err != nil && ctx.Err() != nil {
			return o.withDefaults(), ctx.Err()
		} else if err != nil {
			return o.withDefaults(), costing.Fail(err)
		}
	}
	if o = o.withDefaults(); o.Estimator != nil {
		if err := costing.CheckDescription(o.Estimator.Describe()); err != nil {
			return o, err
		}
	}
	return o, o.Check()
}

func (o Options) seesStates() bool {
	return o.Estimator != nil && slices.Contains(o.Estimator.Describe().Levels, estimators.PerEdge)
}

func (o Options) prices() []float64 {
	if len(o.Price) == 0 && o.Estimator != nil {
		return o.Estimator.Describe().Price
	}
	return o.Price
}

func (o Options) isBudgeted() bool {
	return slices.ContainsFunc(o.MaxCalls, isBudget) || o.MaxSpend != nil
}

func (o Options) rules() costing.Rules {
	return costing.Rules{
		Budget:      ledger.Budget{Calls: o.MaxCalls, Price: o.prices(), MaxSpend: o.MaxSpend},
		Concurrency: o.Concurrency, Attempts: cmp.Or(o.Attempts, defaultAttempts), TrustLater: o.OnConflict == TrustLater, Eager: o.isLazy(),
	}
}

func (o Options) external(task *Task) costing.External {
	return costing.External{Rules: o.rules(), Task: task.lifted, Estimator: o.Estimator, Cache: o.Cache, Warn: o.OnWarning, NeedsUpper: o.wantsGuarantee()}
}

func (o Options) newCosts(ctx context.Context, task *Task, actions costing.Actions) (*costing.Costs, error) {
	switch {
	case o.Estimator != nil:
		return o.external(task).Costs(ctx, actions)
	case o.Hash != nil:
		return costing.Hash(actions, *o.Hash, o.rules())
	}
	return costing.PDDL(actions), nil
}

func (o Options) newLatency(costs *costing.Costs) *latency.Model {
	isCached := answers.Outlasts(o.Cache)
	model := &latency.Model{
		Costs: costs.Book, Stated: slices.Repeat([]time.Duration{latency.Unknown}, o.levels()), Price: o.prices(),
		// With a cache, a second run must ask the same questions as the first to find them all answered.
		Measures: o.MeasureLatency && o.Algorithm == Auto && !isCached, Cached: isCached, Width: max(o.Concurrency, 1),
	}
	switch {
	case o.Hash != nil:
		model.Source = latency.Hash
	case o.Estimator != nil:
		if model.Source = latency.Program; costing.IsInMemory(o.Estimator) {
			model.Source = latency.Table
		}
		copy(model.Stated, o.Estimator.Describe().Latency)
	}
	if copy(model.Stated, o.LevelLatency); o.Latency != nil {
		model.Stated[len(model.Stated)-1] = *o.Latency
	}
	return model
}

// classify gives an error the type that says whose fault it is.
func (t *Task) classify(err error, options Options) error {
	overflow := errors.Is(err, fixed.ErrOverflow)
	switch {
	case costing.IsEstimatorFailure(err) || overflow && options.Estimator != nil:
		return &EstimatorError{err}
	case overflow:
		return t.fault(pddl.Invalid, err)
	}
	return err
}

func (t *Task) fault(severity pddl.Severity, err error) error {
	return &pddl.Error{Diagnostics: []pddl.Diagnostic{{Severity: severity, File: t.lifted.Goal.Pos.File, Message: err.Error()}}}
}

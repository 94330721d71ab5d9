package planner

import (
	"context"
	"math/big"
	"slices"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/textfile"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/lint"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/plaingraph"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
)

// Task is a checked domain and problem. It never changes, so several runs may
// use it at once.
type Task struct {
	lifted    *ast.Task
	warnings  []pddl.Diagnostic
	parseTime time.Duration
	// parsed counts the warnings that are the parser's own.
	parsed int
	// encoding is nil in a Task as it was parsed. A run has a copy in which it is set.
	encoding *softgoals.Encoding
	// plain is set in the task of ShortestPath, whose lifted only describes the edges.
	plain *plaingraph.Graph
	// provenBefore, unless nil, is a lower bound on L* that a Session has kept.
	provenBefore *big.Rat
}

// Load reads a task from two files. The error is that of the context or, also
// for a file that cannot be read, a *pddl.Error.
func Load(ctx context.Context, domainPath, problemPath string) (*Task, error) {
	start := time.Now()
	sources, err := readSources(ctx, domainPath, problemPath)
	if err != nil {
		return nil, err
	}
	task, err := Parse(ctx, sources[0], sources[1])
	if err != nil {
		return nil, err
	}
	task.parseTime = time.Since(start)
	return task, nil
}

// Parse is Load for files that are already in memory.
func Parse(ctx context.Context, domain, problem pddl.Source) (*Task, error) {
	start := time.Now()
	task, warnings, err := pddl.Parse(ctx, domain, problem)
	if err != nil {
		return nil, err
	}
	unset, err := lint.UnsetFunctions(ctx, task)
	if err != nil {
		return nil, err
	}
	return &Task{lifted: task, warnings: withFindings(warnings, task, unset), parsed: len(warnings), parseTime: time.Since(start)}, nil
}

// Warnings lists what is suspicious in the task's files.
func (t *Task) Warnings() []pddl.Diagnostic { return slices.Clone(t.warnings) }

// WarningsWith is Warnings for a run with an estimator, which may be nil: the
// functions that it supplies need no values. It may show the estimator the task.
func (t *Task) WarningsWith(ctx context.Context, estimator estimators.Estimator) []pddl.Diagnostic {
	if len(t.warnings) == t.parsed {
		return t.Warnings()
	}
	unset, _ := lint.UnsetFunctions(ctx, withSomeValues(t.lifted, describeFor(ctx, t.lifted, estimator)))
	return withFindings(slices.Clone(t.warnings[:t.parsed]), t.lifted, unset)
}

// readSources returns when the context ends, even if a pipe stays silent.
func readSources(ctx context.Context, paths ...string) ([]pddl.Source, error) {
	sources := make([]pddl.Source, len(paths))
	done := make(chan []pddl.Diagnostic, 1)
	go func() {
		var faults []pddl.Diagnostic
		for i, path := range paths {
			if first := slices.Index(paths, path); first < i {
				sources[i] = sources[first] // a pipe can be read only once
				continue
			}
			data, err := textfile.Read(path)
			if err != nil {
				faults = append(faults, pddl.Diagnostic{Severity: pddl.Invalid, File: path, Message: err.Error()})
			}
			sources[i] = pddl.Source{Name: path, Data: data}
		}
		done <- faults
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case faults := <-done:
		if len(faults) > 0 {
			return nil, &pddl.Error{Diagnostics: faults}
		}
		return sources, nil
	}
}

// replayedPlan is a plan that is valid by the PDDL.
type replayedPlan struct {
	steps []replayedStep
	// cost is that of the steps, the initial total-cost and the penalty.
	cost, penalty *big.Rat
	forgone       []string
	// metric is the metric's value at the end as the PDDL states it, or nil.
	metric *big.Rat
	// unitCost is set when every step counts 1: the task has no metric, or that
	// gives no costs of 0 or more.
	unitCost bool
	// refuse returns an error at a step, by its index.
	refuse func(step int, reason string) error
}

func (p *replayedPlan) summary() incumbent.Replayed {
	return incumbent.Replayed{Cost: p.cost, Metric: p.metric, Penalty: p.penalty, Forgone: p.forgone}
}

type replayedStep struct {
	name string
	args []string
	cost *big.Rat
	// state lists, sorted, the true non-static atoms before the step.
	state func() []string
	// values has the state's numbers before the step, by names such as "(fuel van)".
	values func() map[string]*big.Rat
}

// replayPlan checks a plan against the lifted task. The error is that of the
// context, or a *pddl.Error with places in the plan.
func (t *Task) replayPlan(ctx context.Context, plan pddl.Source) (*replayedPlan, error) {
	unrewarded := t.unrewarded()
	trace, err := replay.Run(ctx, unrewarded, plan)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(trace.Steps, func(step replay.Transition) bool { return step.Cost.Sign() < 0 }) {
		return t.withUnitCosts("a step's cost is negative").replayPlan(ctx, plan)
	}
	whole := trace
	if unrewarded != t.lifted {
		if whole, err = replay.Run(ctx, t.lifted, plan); err != nil {
			return nil, err
		}
	}
	replayed := &replayedPlan{
		penalty: new(big.Rat).Sub(whole.Cost, t.lifted.InitialCost), forgone: trace.Forgone,
		steps: make([]replayedStep, len(trace.Steps)), cost: whole.Cost, metric: trace.Metric, refuse: trace.Refuse,
		unitCost: t.lifted.Metric == nil || t.lifted.Metric.NoOptimum != "",
	}
	for i, step := range trace.Steps {
		replayed.penalty.Sub(replayed.penalty, step.Cost)
		args := make([]string, len(step.Args))
		for j, object := range step.Args {
			args[j] = t.lifted.Objects[object]
		}
		replayed.steps[i] = replayedStep{
			name: t.lifted.Actions[step.Action].Name, args: args, cost: step.Cost,
			state:  func() []string { return trace.Machine.Atoms(step.Before) },
			values: func() map[string]*big.Rat { return trace.Machine.Values(step.Before) },
		}
	}
	return replayed, nil
}

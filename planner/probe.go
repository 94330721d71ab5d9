package planner

import (
	"cmp"
	"context"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/probe"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
	forms "github.com/plandem-go/plandem/planner/internal/temporal/restate"
)

const defaultQuestions = 24

// ProbeOptions tune Probe. The zero value has the defaults.
type ProbeOptions struct {
	// Questions is how many actions in sampled states are asked about, 24 by
	// default. Each takes up to about four calls at each level.
	Questions int
	// MaxCalls and OnWarning are as in Options.
	MaxCalls  []int64
	OnWarning func(pddl.Diagnostic)
}

// ProbeReport is what Probe has measured and found.
type ProbeReport struct {
	// Calls and Latency have one entry per level. A latency is the median time of
	// the calls that were made alone, or 0 if there was none.
	Calls   []int64
	Latency []time.Duration
	// Trials counts, by a Finding's Kind, the comparisons that could have given one.
	// A promise with no trials has not been tested.
	Trials map[string]int
	// Findings has at most one entry for each kind, level and action name.
	Findings []Finding
}

// Finding is something that is wrong with an estimator.
type Finding struct {
	// Kind is "protocol" for a call that failed or an answer that is not valid,
	// "description" for a name that the task lacks, "contradiction" for levels that
	// have nothing in common, "repeat" for an answer that changes when it is asked
	// again, and "state" for a PerAction level that reads the state. It is "nested",
	// "floor", "ignores" or "given" for such a promise that is not true, and "also"
	// for a volunteered answer that the question itself contradicts.
	Kind string
	// Level counts from 1, and is 0 for the description.
	Level   int
	Message string
}

// Probe tries an estimator in states that it samples from the task, always the
// same ones. What is wrong with the estimator is in the report, and is no error.
// A report with no findings proves nothing about the questions that were not asked.
//
// The error is a *UsageError, a *pddl.Error from grounding, or that of the context,
// which comes with the report so far.
func Probe(ctx context.Context, task *Task, estimator estimators.Estimator, options ProbeOptions) (*ProbeReport, error) {
	switch {
	case task == nil || task.lifted == nil || estimator == nil:
		return nil, &UsageError{Message: "Probe needs a task from Load or Parse, and an estimator"}
	case options.Questions < 0:
		return nil, &UsageError{Message: "ProbeOptions.Questions cannot be negative"}
	}
	report := &ProbeReport{Trials: map[string]int{}}
	if reader, ok := estimator.(estimators.TaskReader); ok {
		if err := reader.ReadTask(ctx, task.lifted); ctx.Err() != nil {
			return report, ctx.Err()
		} else if err != nil {
			report.Findings = []Finding{{Kind: probe.Protocol, Message: err.Error()}}
			return report, nil
		}
	}
	config := probe.Config{
		Lifted: task.lifted, Estimator: estimator,
		Questions: cmp.Or(options.Questions, defaultQuestions), Budget: options.budget, Warn: options.warn,
	}
	Options{Estimator: estimator, OnWarning: options.diagnose}.warnOfPricedFunctions(task.lifted)
	subjects, err := task.sampleSpace(ctx, &config)
	if costing.IsEstimatorFailure(err) {
		report.Findings = []Finding{{Kind: probe.Description, Message: err.Error()}}
		return report, nil
	} else if err != nil {
		return report, err
	}
	if err := (costing.External{Estimator: estimator, Warn: options.diagnose}).CheckCover(subjects); err != nil {
		report.Findings = []Finding{{Kind: probe.Protocol, Message: err.Error()}}
		return report, nil
	}
	found, err := probe.Run(ctx, config)
	report.Trials = found.Trials
	for _, level := range found.Levels {
		report.Calls, report.Latency = append(report.Calls, level.Calls), append(report.Latency, level.Latency)
	}
	for _, finding := range found.Findings {
		report.Findings = append(report.Findings, Finding(finding))
	}
	return report, err
}

// sampleSpace gives a probe the task to sample states from, and returns what may be asked about.
func (t *Task) sampleSpace(ctx context.Context, config *probe.Config) (subjects []fdr.Action, err error) {
	if err := (Options{Estimator: config.Estimator}).checkPricesInTime(); err != nil && t.lifted.HasTime() {
		return nil, costing.Fail(restate.ErrPricesInTime)
	}
	if suppliesFunctions(config.Estimator) {
		err = t.sampleValues(ctx, config)
		return config.Values, err
	}
	config.Task, _, err = grounding.Ground(ctx, t.pricedAsInSolve(ctx).unrewarded(), grounding.Options{KeepState: true})
	if err != nil {
		return nil, err
	}
	return config.Task.Actions, nil
}

// sampleValues takes a value that :init lacks for 1, which lets the numbers move and rules out few steps.
func (t *Task) sampleValues(ctx context.Context, config *probe.Config) error {
	task, err := t.outline(ctx, config.Estimator.Describe(), false)
	if err != nil {
		return err
	}
	subjects, err := task.model.Subjects(ctx, task.outline.Steps)
	if err != nil || task.outline.Unsolvable != "" {
		config.Task = task.outline.Task
		return err
	}
	var table restate.Table
	var labels atomset.Set
	config.Values = []fdr.Action{}
	for _, subject := range subjects {
		labels.Add(subject.Value)
		table.Entries = append(table.Entries, restate.Entry{Value: subject.Value, Small: cmp.Or(subject.Stated, big.NewRat(1, 1))})
		value := fdr.Action{Name: subject.Name, Exact: subject.Stated}
		for _, object := range subject.Value.Args {
			value.Args = append(value.Args, t.lifted.Objects[object])
		}
		config.Values = append(config.Values, value)
	}
	restated, err := task.model.WithGoal(&ast.Condition{Kind: ast.And}).Restate(table)
	if err != nil {
		return err
	}
	sampled := restated.Task
	if sampled.HasTime() { // whole actions lead only to states that can be reached
		sampled = forms.Sequential(sampled, make([]bool, len(sampled.Actions))).Task
	}
	if config.Task, _, err = grounding.Ground(ctx, softgoals.WithoutCosts(sampled), grounding.Options{KeepState: true}); err != nil {
		return err
	}
	for _, action := range config.Task.Actions {
		if isInternal(action) { // a timed change
			config.Reads = append(config.Reads, nil)
			continue
		}
		step := restated.Step(restate.Words{Name: strings.TrimSpace(action.Name), Args: action.Args})
		var reads []int32
		for _, value := range slices.Concat(task.model.ValuesOf(&step), task.model.ValuesOf(nil)) {
			if label := labels.Find(value); label >= 0 {
				reads = append(reads, int32(label))
			}
		}
		config.Reads = append(config.Reads, reads)
	}
	return nil
}

func (o ProbeOptions) budget(level int) int64 {
	switch {
	case len(o.MaxCalls) == 1:
		return o.MaxCalls[0]
	case level <= len(o.MaxCalls):
		return o.MaxCalls[level-1]
	}
	return -1
}

func (o ProbeOptions) warn(message string) {
	o.diagnose(pddl.Diagnostic{Severity: pddl.Warning, Message: message})
}

func (o ProbeOptions) diagnose(warning pddl.Diagnostic) {
	if o.OnWarning != nil {
		o.OnWarning(warning)
	}
}

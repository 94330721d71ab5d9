package main

import (
	"context"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/internal/text/textfile"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func (r *run) validateCommand() *cli.Command {
	return &cli.Command{
		Name:      "validate",
		Usage:     "replay any planner's plan, and give its cost or its first failing step",
		ArgsUsage: "DOMAIN PROBLEM PLAN",
		Flags:     slices.Concat(estimatorFlags(), answerFlags(), limitFlags(), []cli.Flag{epsilonFlag(), pageFlag()}, reportFlags()),
		Action:    r.validate,
	}
}

func (r *run) validate(c *cli.Context) error {
	files, err := operands(c, 3, "DOMAIN", "PROBLEM", "PLAN")
	if err != nil {
		return err
	}
	f := &flagReader{given: c}
	source := readCostSource(f, planner.Auto)
	budget := readBudget(f)
	pagePath := f.path("report")
	options := planner.Options{OnProgress: r.progress, OnWarning: r.warn, Epsilon: readEpsilon(f)}
	readAnswers(f, &options)
	if f.err != nil {
		return f.err
	}
	if err := r.openPage(pagePath, files[0], files[1], append(source.files(), files...)); err != nil {
		return err
	}
	r.exact, r.replayed = source.isPDDL(), true
	r.verbose = budget.verbose
	return r.guard(budget, func(ctx context.Context) (*planner.Result, error) {
		if err := r.connect(ctx, source, &options); err != nil {
			return nil, err
		}
		task, err := r.load(ctx, files[0], files[1], options.Estimator)
		if err != nil {
			return nil, err
		}
		given := pddl.Source{Name: files[2]}
		if err := readPlan(&given); err != nil {
			return nil, err
		}
		plan, err := planner.Validate(ctx, task, given, options)
		result := *r.snapshot().Result
		result.Status, result.Plan = planner.Solved, plan
		return &result, err
	})
}

// readPlan fills a source from the file that it names.
func readPlan(plan *pddl.Source) (err error) {
	if plan.Data, err = textfile.Read(plan.Name); err != nil {
		return &pddl.Error{Diagnostics: []pddl.Diagnostic{{Severity: pddl.Invalid, File: plan.Name, Message: err.Error()}}}
	}
	return nil
}

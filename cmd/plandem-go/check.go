package main

import (
	"context"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func (r *run) checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "report errors, warnings and lints without searching",
		ArgsUsage: "DOMAIN [PROBLEM]",
		Flags:     slices.Concat(limitFlags(), reportFlags()),
		Action:    r.check,
	}
}

func (r *run) check(c *cli.Context) error {
	files, err := operands(c, 1, "DOMAIN", "PROBLEM")
	if err != nil {
		return err
	}
	f := &flagReader{given: c}
	budget := readBudget(f)
	if f.err != nil {
		return f.err
	}
	r.checking = true
	return r.guard(budget, func(ctx context.Context) (*planner.Result, error) {
		diagnostics, err := planner.Check(ctx, files[0], files[1])
		r.diagnose(diagnostics)
		faults := slices.DeleteFunc(diagnostics, func(d pddl.Diagnostic) bool { return d.Severity == pddl.Warning })
		if len(faults) > 0 {
			err = &pddl.Error{Diagnostics: faults}
		}
		return &planner.Result{Status: statusOK}, err
	})
}

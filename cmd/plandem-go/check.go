package main

import (
	"context"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

const mostQuestions = 1_000_000

func (r *run) checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "report errors, warnings and lints without searching, and try an estimator",
		ArgsUsage: "DOMAIN [PROBLEM]",
		Flags:     slices.Concat(probeFlags(), limitFlags(), reportFlags()),
		Action:    r.check,
	}
}

// probeFlags leave out the cache, which would answer in the estimator's place.
func probeFlags() []cli.Flag {
	return append(slices.DeleteFunc(estimatorFlags(), func(flag cli.Flag) bool {
		return slices.Contains([]string{"seed", "first-factor", "scope", "cache", "cache-ttl"}, flag.Names()[0])
	}),
		accounting.value("questions", "try the estimator on `N` sampled questions, of about 4 calls a level (default: 24)"),
		maxCallsFlag())
}

func (r *run) check(c *cli.Context) error {
	files, err := operands(c, 1, "DOMAIN", "PROBLEM")
	if err != nil {
		return err
	}
	f := &flagReader{given: c}
	source, budget := readCostSource(f, planner.Auto), readBudget(f)
	options := planner.ProbeOptions{Questions: f.count("questions", mostQuestions), MaxCalls: readMaxCalls(f), OnWarning: r.warn}
	switch {
	case source.hash != nil:
		f.fail("check tries a table:, exec: or http(s) estimator, not a synthetic one")
	case source.isPDDL():
		f.refuse("needs --estimator", "questions", "max-calls")
	case files[1] == "":
		f.fail("check --estimator needs a PROBLEM, to sample states from")
	}
	if f.err != nil {
		return f.err
	}
	r.checking = true
	return r.guard(budget, func(ctx context.Context) (*planner.Result, error) {
		result := &planner.Result{Status: statusOK}
		if source.isPDDL() {
			return result, r.lint(ctx, files, nil)
		}
		return result, r.probe(ctx, files, source, options, result)
	})
}

func (r *run) lint(ctx context.Context, files []string, estimator estimators.Estimator) error {
	diagnostics, err := planner.CheckWith(ctx, files[0], files[1], estimator)
	r.diagnose(diagnostics)
	faults := slices.DeleteFunc(diagnostics, func(d pddl.Diagnostic) bool { return d.Severity == pddl.Warning })
	if len(faults) > 0 {
		return &pddl.Error{Diagnostics: faults}
	}
	return err
}

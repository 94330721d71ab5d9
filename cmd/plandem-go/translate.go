package main

import (
	"cmp"
	"errors"
	"regexp"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// optionName matches an option as the library's messages name it, such as
// Options.Within, remote.Options.Timeout or Options.Hash.Scope.
var optionName = regexp.MustCompile(`\b(?:(?:planner|remote|table|cache)\.)?(?:Edge)?Options\.((?:Hash\.)?[A-Z]\w*)`)

// flagOf spells each option as the user of the command sets it.
var flagOf = map[string]string{
	"Algorithm": "--alg", "Heuristic": "--heuristic", "Minimize": "--minimize", "Within": "--within",
	"Anytime": "--anytime", "FirstPlan": "--first-plan", "StartPlan": "--start-plan", "Epsilon": "--epsilon",
	"Iterations": "--iters", "IterationRatio": "--iter-ratio", "EstimateLimit": "--l-est", "PruneLimit": "--l-prune",
	"Threads": "--threads", "MemoryLimit": "--memory-limit",

	"Estimator": "--estimator", "Cache": "--cache", "OnConflict": "--on-conflict", "Attempts": "--attempts",
	"MaxCalls": "--max-calls", "Latency": "--latency", "LevelLatency": "--latency", "Price": "--price", "MaxSpend": "--max-spend",

	"Hash": "--estimator hash", "Hash.Intervals": "--estimator hash-intervals",
	"Hash.Seed": "--seed", "Hash.FirstFactor": "--first-factor", "Hash.Scope": "--scope",

	"Cost": "--table-cost", "For": "--table-for",
	"Ways": "--table-ways", "Zero": "--table-zero", "Unit": "--table-unit", "Sheet": "--table-sheet",

	"table.EdgeOptions.Lower": "--lower", "table.EdgeOptions.Sheet": "--sheet",

	"Concurrency": "--estimator-concurrency", "Timeout": "--estimator-timeout", "Rate": "--estimator-rate",
	"Batch": "--estimator-batch", "Restarts": "--estimator-restarts", "Token": "PLANDEM_ESTIMATOR_TOKEN",
}

// translate rewords a message of the library in terms of flags.
func translate(text string) string {
	return optionName.ReplaceAllStringFunc(text, func(name string) string {
		return cmp.Or(flagOf[name], flagOf[optionName.FindStringSubmatch(name)[1]], name)
	})
}

// message words an error in terms of flags. The lines that an error quotes from
// an input file are the user's, and stay as they are.
func message(err error) string {
	input, ok := errors.AsType[*pddl.Error](err)
	if !ok {
		return translate(err.Error())
	}
	for i, diagnostic := range input.Diagnostics {
		input.Diagnostics[i].Message = translate(diagnostic.Message)
	}
	return err.Error()
}

// inFlagTerms returns a copy of a result whose sentences name flags.
func inFlagTerms(result *planner.Result) *planner.Result {
	worded := *result
	worded.Reason, worded.Caveat = translate(result.Reason), translate(result.Caveat)
	return &worded
}

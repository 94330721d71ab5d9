package main

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// The exit codes are Fast Downward's, because wrappers know them.
const (
	exitSuccess         = 0
	exitPlanOutOfMemory = 1
	exitPlanOutOfTime   = 2
	exitUnsolvable      = 11
	exitNotMet          = 12
	exitOutOfMemory     = 22
	exitOutOfTime       = 23
	exitBadInput        = 31
	exitInternal        = 32
	exitEstimator       = 33
	exitUnsupported     = 34
	exitUsage           = 36
)

// statusOK ends the runs that look for no plan: check and --ground-only.
const statusOK planner.Status = "ok"

func statusCode(result *planner.Result) int {
	switch result.Status {
	case planner.Solved, statusOK:
		if result.Plan != nil && !result.Plan.Checked {
			return exitNotMet
		}
		return exitSuccess
	case planner.Unsolvable:
		return exitUnsolvable
	case planner.NoPlan:
		return exitNotMet
	case planner.OutOfMemory:
		if result.Plan != nil {
			return exitPlanOutOfMemory
		}
		return exitOutOfMemory
	case planner.Timeout, planner.Interrupted:
		if result.Plan != nil {
			return exitPlanOutOfTime
		}
		return exitOutOfTime
	default:
		return exitInternal
	}
}

func errorCode(err error) int {
	if _, ok := errors.AsType[*planner.UsageError](err); ok {
		return exitUsage
	}
	if input, ok := errors.AsType[*pddl.Error](err); ok {
		for _, diagnostic := range input.Diagnostics {
			if diagnostic.Severity == pddl.Unsupported {
				return exitUnsupported
			}
		}
		return exitBadInput
	}
	if _, ok := errors.AsType[*planner.EstimatorError](err); ok {
		return exitEstimator
	}
	if coded, ok := errors.AsType[cli.ExitCoder](err); ok && coded.ExitCode() >= exitUnsolvable {
		return coded.ExitCode()
	}
	return exitInternal
}

func usagef(format string, values ...any) error {
	return &planner.UsageError{Message: fmt.Sprintf(format, values...)}
}

// recovered turns a panic into an error.
func recovered(work func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal error: %v\n%s", fault, debug.Stack())
		}
	}()
	return work()
}

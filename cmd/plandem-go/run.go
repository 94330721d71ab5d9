package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// run gathers what one invocation has to report, and reports it.
type run struct {
	started time.Time
	stdout  *os.File
	console *console
	// These are set before any work starts.
	json, checking bool
	// calledPOPF is set by the program's name, and popf for output in that planner's format.
	calledPOPF, popf bool
	// leavesNoGarbage tells that the phases before the search keep nearly all that they allocate.
	leavesNoGarbage bool
	style
	planFile *outputFile
	page     *page
	events   *eventStream
	patience context.Context
	// session is nil unless the run serves one request of a session.
	session *session
	// result stays nil if no work was started.
	result *planner.Result
	// dispatched is its schedule in POPF's format.
	dispatched []planner.StepTime

	// mutex guards the rest, which work may touch even after it was abandoned.
	mutex    sync.Mutex
	finished bool
	latest   planner.Progress
	warnings []pddl.Diagnostic
	opened   []io.Closer
	probed   *planner.ProbeReport
	// recheck is set before any plan is found.
	recheck func(ctx context.Context, found *planner.Plan, delayed pddl.Source) error
}

func newRun(stdout, stderr *os.File) *run {
	return &run{
		started: time.Now(),
		stdout:  stdout,
		console: &console{file: stderr},
		latest:  planner.Progress{Phase: "reading", Result: &planner.Result{}},
	}
}

func (r *run) closeAtEnd(closer io.Closer) {
	if !r.update(func() { r.opened = append(r.opened, closer) }) {
		_ = closer.Close() // too late to be reported
	}
}

// finish writes the plan file, closes what was opened, writes the report, prints
// the outcome and returns the exit code. No failure on the way keeps the plan from
// being printed.
func (r *run) finish(err error) int {
	r.update(func() { r.finished = true })
	r.console.stop()
	if r.result == nil && err == nil {
		return exitSuccess // help, version and the like
	}
	result := r.result
	if result == nil {
		result = &planner.Result{}
	}
	if err != nil {
		result.Status = planner.Failed
	}
	if r.planFile != nil && result.Plan != nil {
		err = errors.Join(err, r.planFile.write(r.text(result)))
	} else if r.planFile != nil {
		r.planFile.retract()
	}
	if plan := result.Plan; r.popf && plan != nil && plan.Checked {
		r.dispatched = r.dispatchable(plan) // it may need the estimator
	}
	r.closeAll()
	err = errors.Join(err, recovered(func() error { return r.writePage(result, err) }))
	if printErr := r.print(result, err); printErr != nil {
		err = errors.Join(err, fmt.Errorf("cannot write to standard output: %w", printErr))
	}
	if err != nil {
		r.console.say(explain(err))
		return errorCode(err)
	}
	code := statusCode(result)
	if r.popf && code <= exitPlanOutOfTime && result.Plan != nil && result.Plan.Checked {
		code = exitSuccess // PlanSys2 drops the plan of a program that ends otherwise
	}
	onScreen := isTerminal(r.stdout) && isTerminal(r.console.file)
	if code != exitSuccess && !r.json && !onScreen {
		r.console.say(program + ": " + r.verdict(result))
	}
	r.console.recap(result, time.Since(r.started))
	return code
}

func (r *run) closeAll() {
	for _, closer := range slices.Backward(r.opened) {
		// Abandoned work may still be using it.
		if err := recovered(closer.Close); err != nil {
			r.note(pddl.Diagnostic{Severity: pddl.Warning, Message: err.Error()})
		}
	}
}

func (r *run) print(result *planner.Result, failure error) error {
	var output []byte
	switch {
	case r.json:
		o := r.object(result, failure)
		if r.events != nil {
			o.Event = "result"
		}
		o.sessionObject = r.session.object(result, failure)
		r.events.close()
		var err error
		if output, err = jsonLine(o); err != nil {
			return err
		}
	case r.probed != nil && result.Status != statusOK:
		output = probeText(r.probed)
	case r.checking && result.Status == statusOK:
		output = fmt.Appendf(probeText(r.probed), "no errors, %s\n", spelling.Count(len(r.warnings), "warning"))
	case failure != nil && result.Plan == nil:
		return nil
	case r.popf:
		output = r.popfText(result, r.dispatched, time.Since(r.started))
	default:
		output = r.text(result)
	}
	_, err := r.stdout.Write(output)
	return err
}

// explain words an error for standard error. Those of an input file start with
// their position, for editors to find.
func explain(err error) string {
	if _, positioned := errors.AsType[*pddl.Error](err); positioned {
		return message(err)
	}
	if errorCode(err) == exitUsage {
		return fmt.Sprintf("%s: %s\nRun '%s --help' for usage.", program, message(err), program)
	}
	return program + ": " + message(err)
}

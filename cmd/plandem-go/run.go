package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// tidyAfter is how long a search runs before the garbage of the earlier phases
// is handed back. Searches allocate too little to start a collection themselves.
const tidyAfter = 100 * time.Millisecond

// run gathers what one invocation has to report, and reports it.
type run struct {
	started time.Time
	stdout  *os.File
	console *console
	// These are set before any work starts.
	json, checking bool
	style
	planFile *planFile
	patience context.Context
	// result stays nil if no work was started.
	result *planner.Result

	// mutex guards the rest, which work may touch even after it was abandoned.
	mutex    sync.Mutex
	finished bool
	latest   planner.Progress
	warnings []pddl.Diagnostic
	opened   []io.Closer
}

func newRun(stdout, stderr *os.File) *run {
	return &run{
		started: time.Now(),
		stdout:  stdout,
		console: &console{file: stderr},
		latest:  planner.Progress{Phase: "reading", Result: &planner.Result{}},
	}
}

// update runs change under the lock, unless the report is already being written.
func (r *run) update(change func()) (done bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !r.finished {
		change()
	}
	return !r.finished
}

func (r *run) snapshot() planner.Progress {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.latest
}

func (r *run) progress(now planner.Progress) {
	r.update(func() {
		before := r.latest
		now.Result = inFlagTerms(now.Result)
		r.latest = now
		if now.Phase == "searching" && before.Phase != now.Phase {
			time.AfterFunc(tidyAfter, debug.FreeOSMemory)
		}
		if r.planFile != nil && now.Result.Plan == nil {
			r.planFile.retract()
		} else if r.planFile != nil && now.Result.Plan != before.Result.Plan {
			r.planFile.draft(r.text(now.Result))
		}
		r.console.narrate(before, now)
	})
}

func (r *run) warn(warning pddl.Diagnostic) { r.update(func() { r.note(warning) }) }

// diagnose reports the warnings among diagnostics. Errors come with finish.
func (r *run) diagnose(diagnostics []pddl.Diagnostic) {
	for _, diagnostic := range diagnostics {
		if diagnostic.Severity == pddl.Warning {
			r.warn(diagnostic)
		}
	}
}

func (r *run) note(warning pddl.Diagnostic) {
	warning.Message = translate(warning.Message)
	r.warnings = append(r.warnings, warning)
	if warning.File == "" {
		r.console.say(program + ": " + warning.String())
	} else {
		r.console.say(warning.String())
	}
}

func (r *run) closeAtEnd(closer io.Closer) {
	if !r.update(func() { r.opened = append(r.opened, closer) }) {
		_ = closer.Close() // too late to be reported
	}
}

// finish writes the plan file, closes what was opened, prints the outcome and
// returns the exit code. No failure on the way keeps the plan from being printed.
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
	for _, closer := range slices.Backward(r.opened) {
		// Abandoned work may still be using it.
		if closeErr := recovered(closer.Close); closeErr != nil {
			r.note(pddl.Diagnostic{Severity: pddl.Warning, Message: closeErr.Error()})
		}
	}
	if printErr := r.print(result, err); printErr != nil {
		err = errors.Join(err, fmt.Errorf("cannot write to standard output: %w", printErr))
	}
	if err != nil {
		r.console.say(explain(err))
		return errorCode(err)
	}
	code := statusCode(result)
	onScreen := isTerminal(r.stdout) && isTerminal(r.console.file)
	if code != exitSuccess && !r.json && !onScreen {
		r.console.say(program + ": " + r.verdict(result))
	}
	r.console.recap(result, time.Since(r.started))
	return code
}

func (r *run) print(result *planner.Result, failure error) error {
	var output []byte
	switch {
	case r.json:
		var err error
		if output, err = r.object(result, failure).encode(); err != nil {
			return err
		}
	case r.checking && result.Status == statusOK:
		output = fmt.Appendf(nil, "no errors, %s\n", spelling.Count(len(r.warnings), "warning"))
	case failure != nil && result.Plan == nil:
		return nil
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

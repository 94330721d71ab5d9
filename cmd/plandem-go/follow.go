package main

import (
	"runtime/debug"
	"time"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// tidyAfter is how long a search runs before the garbage of the earlier phases
// is handed back. Searches allocate too little to start a collection themselves.
const tidyAfter = 100 * time.Millisecond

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
		if now.Phase == "searching" && before.Phase != now.Phase && !r.leavesNoGarbage {
			time.AfterFunc(tidyAfter, debug.FreeOSMemory)
		}
		if now.Phase != before.Phase {
			r.events.progress(now, time.Since(r.started))
		}
		if plan := now.Result.Plan; plan == nil || !plan.Checked {
			r.events.retract()
		}
		r.keep(now.Result, before.Result.Plan)
		if r.page != nil {
			r.page.history.Record(time.Since(r.started), now.Result)
		}
		r.console.narrate(before, now)
	})
}

// improved hears of each better checked plan.
func (r *run) improved(result *planner.Result) {
	r.progress(planner.Progress{Phase: r.snapshot().Phase, Result: result})
	if r.events != nil {
		brief := inFlagTerms(result)
		brief.Iterations = nil // they would be repeated with every plan
		r.update(func() { r.events.plan(r.object(brief, nil)) })
	}
}

// keep makes the plan file hold the library's best plan, or what it held at first.
func (r *run) keep(result *planner.Result, before *planner.Plan) {
	switch {
	case r.planFile == nil:
	case result.Plan == nil:
		r.planFile.retract()
	case result.Plan != before:
		r.planFile.draft(r.text(result))
	}
}

func (r *run) warn(warning pddl.Diagnostic) {
	if r.session != nil {
		r = r.session.current.Load() // an estimator outlives the run that opened it
	}
	r.update(func() { r.note(warning) })
}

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
	r.events.warning(warning)
	if warning.File == "" {
		r.console.say(program + ": " + warning.String())
	} else {
		r.console.say(warning.String())
	}
}

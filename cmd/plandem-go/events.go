package main

import (
	"context"
	"io"
	"sync"
	"time"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// statusRunning marks a plan that is reported while the search goes on.
const statusRunning planner.Status = "running"

// eventStream writes the lines of --json-lines from a goroutine of its own, so
// that a slow reader holds up neither the search nor its limits. A nil stream
// writes nothing.
type eventStream struct {
	// broken ends once a write has failed, as when the reader is gone.
	broken  context.Context
	drained chan struct{}

	mutex   sync.Mutex
	changed *sync.Cond
	queue   [][]byte
	closed  bool

	// standing, which the run's lock guards, tells that a plan was sent and not taken back.
	standing bool
}

func newEventStream(out io.Writer) *eventStream {
	broken, fail := context.WithCancelCause(context.Background())
	e := &eventStream{broken: broken, drained: make(chan struct{})}
	e.changed = sync.NewCond(&e.mutex)
	go func() {
		defer close(e.drained)
		for line := e.next(); line != nil; line = e.next() {
			if _, err := out.Write(line); err != nil {
				fail(err)
			}
		}
	}()
	return e
}

// next waits for a line, and returns nil after the last.
func (e *eventStream) next() (line []byte) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	for len(e.queue) == 0 && !e.closed {
		e.changed.Wait()
	}
	if len(e.queue) > 0 {
		line = e.queue[0]
		e.queue[0] = nil
		e.queue = e.queue[1:]
	}
	return line
}

// send drops what cannot be encoded: the result will meet the same fault and report it.
func (e *eventStream) send(line []byte, err error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if err == nil {
		e.queue = append(e.queue, line)
		e.changed.Signal()
	}
}

func (e *eventStream) isBehind() bool {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	return len(e.queue) > 0
}

// close returns when all is written, so that the result comes last.
func (e *eventStream) close() {
	if e == nil {
		return
	}
	e.mutex.Lock()
	e.closed = true
	e.changed.Signal()
	e.mutex.Unlock()
	<-e.drained
}

func (e *eventStream) progress(now planner.Progress, elapsed time.Duration) {
	if e != nil {
		e.send(jsonLine(progressEvent{"progress", now.Phase, figuresOf(now.Result, elapsed)}))
	}
}

func (e *eventStream) warning(d pddl.Diagnostic) {
	if e != nil {
		e.send(jsonLine(warningEvent{"warning", d.String(), diagnosticOf(d)}))
	}
}

func (e *eventStream) plan(o object) {
	o.Event = "plan"
	o.Status = statusRunning
	e.standing = true
	e.send(jsonLine(o))
}

// retract takes back the last plan, if that has not been done.
func (e *eventStream) retract() {
	if e != nil && e.standing {
		e.standing = false
		e.send(jsonLine(retractEvent{"retract"}))
	}
}

// beat sends progress at a steady pace, also while the library is silent. A
// reader that lags behind misses some.
func (r *run) beat() {
	for range time.Tick(redrawEvery) {
		if !r.events.isBehind() && !r.update(func() { r.events.progress(r.latest, time.Since(r.started)) }) {
			return
		}
	}
}

package main

import (
	"context"
	"errors"
	"os"
	"runtime/pprof"
	"slices"
	"time"

	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/planner"
)

// grace is how long work may take to return once time is up or a signal came.
const grace = 150 * time.Millisecond

// budget is what a run may use. Zero sets no limit.
type budget struct {
	time    time.Duration
	memory  int64
	verbose bool
	profile string
}

func readBudget(f *flagReader) budget {
	b := budget{
		time:    f.duration("time-limit"),
		memory:  read(f, "memory-limit", "a size with a unit, such as 512MiB or 4GiB", parseSize),
		verbose: f.given.Bool("verbose"),
		profile: f.path("cpuprofile"),
	}
	if b.memory == 0 {
		b.memory = limits.Default()
	}
	return b
}

// guard runs work within the budget, and leaves its result in r. Work that
// does not return in time, such as a read from a stalled pipe, is abandoned,
// and its last snapshot stands for its result.
func (r *run) guard(b budget, work func(context.Context) (*planner.Result, error)) error {
	limits.TuneCollector(b.memory)
	if b.profile != "" {
		if err := r.startProfile(b.profile); err != nil {
			return err
		}
	}
	ctx := r.untilStopped()
	signalled, deadline := ctx, time.Time{}
	if b.time > 0 {
		deadline = r.started.Add(b.time)
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline)
		defer cancel()
	}
	r.patience = patience(signalled, deadline)
	// The planner stops by itself just below the limit. This watch lies a
	// little above, for the code that does not stop, and allows no grace.
	overdrawn, stopWatching := limits.Watch(context.Background(), b.memory+b.memory/16)
	defer stopWatching()
	ctx, abandon := context.WithCancelCause(ctx)
	defer abandon(nil)
	r.console.follow(b.verbose, r.started, r.snapshot)
	if r.events != nil {
		go r.beat()
		context.AfterFunc(r.events.broken, func() { abandon(nil) })
	}

	ended := start(ctx, work)
	stopped, overdue := ctx.Done(), (<-chan time.Time)(nil)
	for {
		select {
		case e := <-ended:
			return r.conclude(e.result, e.err, context.Cause(ctx))
		case <-stopped:
			stopped, overdue = nil, time.After(grace)
		case <-overdue:
			return r.conclude(nil, ctx.Err(), context.Cause(ctx))
		case <-overdrawn.Done():
			abandon(limits.ErrMemory)
			return r.conclude(nil, ctx.Err(), context.Cause(ctx))
		}
	}
}

type ending struct {
	result *planner.Result
	err    error
}

func start(ctx context.Context, work func(context.Context) (*planner.Result, error)) <-chan ending {
	ended := make(chan ending, 1)
	go func() {
		var e ending
		e.err = recovered(func() (err error) {
			e.result, err = work(ctx)
			return err
		})
		ended <- e
	}()
	return ended
}

// conclude settles the result. Where a limit or a signal ended the work, that
// cause becomes the status, and is no error.
func (r *run) conclude(result *planner.Result, err, cause error) error {
	if result == nil {
		result = r.snapshot().Result
	}
	r.result = inFlagTerms(result)
	cutShort := errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) ||
		errors.Is(err, cause) && err != nil || err == nil && result.Status == planner.Interrupted
	if cause != nil && cutShort {
		r.result.Status, err = r.statusAt(cause, result.Plan), nil
	}
	limited := slices.Contains([]planner.Status{planner.Timeout, planner.OutOfMemory, planner.Interrupted}, r.result.Status)
	if phase := r.snapshot().Phase; err == nil && limited && r.result.Reason == "" && (phase == "reading" || phase == "grounding") {
		r.result.Reason = "stopped while " + phase
	}
	return err
}

// statusAt judges work that could not say for itself how a limit or a signal left it.
func (r *run) statusAt(cause error, plan *planner.Plan) planner.Status {
	status := planner.OutOfMemory
	switch {
	case errors.Is(cause, limits.ErrMemory):
	case errors.Is(cause, context.DeadlineExceeded):
		status = planner.Timeout
	default:
		return planner.Interrupted
	}
	if r.anytime && r.within == 0 && plan != nil && plan.Checked {
		return planner.Solved
	}
	return status
}

type profile struct{ file *os.File }

func (r *run) startProfile(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return usagef("--cpuprofile: %v", err)
	}
	r.closeAtEnd(profile{file})
	return pprof.StartCPUProfile(file)
}

func (p profile) Close() error {
	pprof.StopCPUProfile()
	return p.file.Close()
}

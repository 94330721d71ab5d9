package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// lastExit is how long after a signal the process ends whatever happens, such
// as nobody reading its output.
const lastExit = 5 * time.Second

// untilSignal returns a context that a signal cancels. Later signals change
// nothing: wrappers often send one to the process and one to its group.
func untilSignal() context.Context {
	arrived := make(chan os.Signal, 1)
	signal.Notify(arrived, os.Interrupt, syscall.SIGTERM, cpuLimitSignal)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(arrived, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancelCause(context.Background())
	go func() {
		if <-arrived == cpuLimitSignal {
			cancel(context.DeadlineExceeded)
		}
		cancel(nil)
		time.Sleep(lastExit)
		os.Exit(exitOutOfTime)
	}()
	return ctx
}

// catchBrokenPipes makes a write to a closed pipe fail rather than kill us, so
// that it is reported and children are stopped. Children would inherit Ignore.
func catchBrokenPipes() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }

package remote

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/internal/parallel"
)

const flushHint = "does it end each line with a newline and flush its output, as print(..., flush=True) does in Python? If it is just slow, raise --estimator-timeout"

// Child is an estimator in a child process. After a fault it is stopped, and
// every further call returns that fault.
type Child struct {
	process     *process
	options     Options
	limiter     *rate.Limiter
	hidden      secrets
	description estimators.Description

	// busy is held for the length of a call, and guards the rest.
	busy   sync.Mutex
	nextID int64
	// abandoned holds the ids that cancelled waves left unanswered.
	abandoned map[int64]bool
	// unread is output that came together with the description.
	unread []byte
	// ended is set once the process is stopped.
	ended error
}

// Start runs a command, with no shell, and reads its description. The context
// covers only the start.
func Start(ctx context.Context, command string, options Options) (*Child, error) {
	words, err := Words(command)
	if err != nil {
		return nil, fmt.Errorf("cannot start the estimator: %w", err)
	}
	process, err := startProcess(words)
	if err != nil {
		return nil, fmt.Errorf("cannot start the estimator: %w", err)
	}
	c := &Child{
		process: process, options: options.withDefaults(), limiter: options.limiter(),
		hidden: secrets{options.Token}, nextID: 1, abandoned: map[int64]bool{},
	}
	if err := c.readDescription(ctx); err != nil {
		err = c.fail(fmt.Errorf("the estimator %q did not start: %w", c.hidden.excerpt(command), err))
		return nil, cmp.Or(ctx.Err(), err)
	}
	return c, nil
}

func (c *Child) readDescription(ctx context.Context) (err error) {
	overdue := time.After(c.options.Timeout)
	for {
		select {
		case lines, open := <-c.process.output:
			if !open {
				return fmt.Errorf("%w before describing itself", c.process.ending())
			}
			if lines = trimMessage(lines); len(lines) > 0 {
				lines, c.unread, _ = bytes.Cut(lines, []byte("\n"))
				c.description, err = parseDescription(lines, c.hidden)
				return err
			}
		case <-overdue:
			return fmt.Errorf("timed out after %v with no description: %s", c.options.Timeout, flushHint)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Describe returns what the child said of itself.
func (c *Child) Describe() estimators.Description { return c.description }

// Estimate returns one answer per request, in order.
func (c *Child) Estimate(ctx context.Context, requests []estimators.Request) ([]estimators.Answer, error) {
	return parallel.Gather(ctx, requests, c.Stream)
}

// Stream hands over each answer as it arrives, on the caller's goroutine.
func (c *Child) Stream(ctx context.Context, requests []estimators.Request, deliver func(index int, answer estimators.Answer)) error {
	c.busy.Lock()
	defer c.busy.Unlock()
	if err := cmp.Or(c.ended, ctx.Err()); err != nil || len(requests) == 0 {
		return err
	}
	e := newExchange(c.nextID, requests, c.hidden, deliver)
	c.nextID += int64(len(requests))
	err := c.converse(ctx, e)
	if err == nil {
		return nil
	}
	// Answers that are already here have been paid for.
	for range len(c.process.output) {
		err = firstFault(ctx, err, c.receive(e, <-c.process.output))
	}
	if !errors.Is(err, ctx.Err()) {
		err = c.fail(err)
	}
	for i, replied := range e.replied[:e.sent] {
		if !replied {
			c.abandoned[e.firstID+int64(i)] = true
		}
	}
	return cmp.Or(ctx.Err(), err)
}

// firstFault keeps the earlier error, unless that is a mere interruption.
func firstFault(ctx context.Context, earlier, later error) error {
	if later != nil && errors.Is(earlier, ctx.Err()) {
		return later
	}
	return earlier
}

// fail stops the child and adds its last words to the error.
func (c *Child) fail(err error) error {
	c.process.stop(exitGrace / 10)
	c.ended = fmt.Errorf("%w%s", err, c.process.stderrTail.report(c.hidden))
	return c.ended
}

// Close ends the child's input, gives it a moment to exit, and kills whatever
// is left of it. It does not wait for a call under way, which then fails.
func (c *Child) Close() error {
	if !c.busy.TryLock() {
		c.process.stop(0)
		return nil
	}
	defer c.busy.Unlock()
	if c.ended == nil {
		c.ended = errors.New("the estimator is closed")
		if len(c.abandoned) > 0 {
			c.process.stop(0)
		} else {
			c.process.stop(exitGrace)
		}
	}
	return nil
}

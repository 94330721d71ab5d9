// Package engine says what the planner's searches have in common, so that a
// schedule can run any of them in instalments.
package engine

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"time"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// Work is about a nanosecond a unit, and the same on every run.
type Work = heuristic.Work

// Amounts of Work.
const (
	Millisecond = Work(time.Millisecond)
	Second      = Work(time.Second)
)

// Engine is one search. It offers its plans and its bounds to the incumbent.
type Engine interface {
	// Run goes on for about the budget, or less if there is news. After done or
	// an error it must not be run again.
	Run(ctx context.Context, budget Work) (spent Work, done bool, err error)
	// Close frees its memory.
	Close()
}

// Side works beside the leading Engine, in turns of three steps. Prepare reads
// what others have found and Publish tells them, both on the scheduler's goroutine.
type Side interface {
	// IsIndependent reports whether Work would touch nothing that others change.
	// It may then run on another thread, some time before its turn is due.
	IsIndependent() bool
	Prepare(ctx context.Context) error
	Work(ctx context.Context, budget Work) error
	// Publish follows Work, also after an error. It returns the work of all three steps.
	Publish(ctx context.Context) (spent Work, done bool, err error)
	// Close frees its memory.
	Close()
}

// TakeTurn runs the three steps of a side on the caller's goroutine.
func TakeTurn(ctx context.Context, side Side, budget Work) (spent Work, done bool, err error) {
	if err := side.Prepare(ctx); err != nil {
		return 0, false, err
	}
	failure := side.Work(ctx, budget)
	spent, done, err = side.Publish(ctx)
	return spent, done, cmp.Or(err, failure)
}

// Pause is called by a running search every so often, and at once with news. It
// returns when the search is to go on, or with an error to end it.
type Pause func(news bool) error

// errClosed unwinds a search whose engine is closed. No caller sees it.
var errClosed = errors.New("the engine was closed")

// FromSearch makes an Engine of a search that runs to its end. Total
// reads a count of work to which the search adds.
func FromSearch(total func() Work, search func(context.Context, Pause) error) Engine {
	return &coroutine{total: total, search: search}
}

type coroutine struct {
	total  func() Work
	search func(context.Context, Pause) error

	resume  func() (struct{}, bool)
	stop    func()
	pauseAt Work
	err     error
}

func (c *coroutine) Run(ctx context.Context, budget Work) (Work, bool, error) {
	if c.resume == nil {
		c.resume, c.stop = iter.Pull(func(yield func(struct{}) bool) {
			c.err = c.search(ctx, func(news bool) error {
				if (news || c.total() >= c.pauseAt) && !yield(struct{}{}) {
					return errClosed
				}
				return nil
			})
		})
	}
	before := c.total()
	c.pauseAt = before + budget
	_, paused := c.resume()
	return c.total() - before, !paused, c.err
}

func (c *coroutine) Close() {
	if c.stop != nil {
		c.stop()
	}
}

// Package remote talks to estimators outside this process: a child over its
// standard input and output, or a service over HTTP.
package remote

import (
	"cmp"
	"context"
	"time"

	"golang.org/x/time/rate"
)

// The values that stand in for zero Options.
const (
	defaultConcurrency = 16
	defaultTimeout     = time.Minute
	defaultBatch       = 64
	defaultRestarts    = 3
)

// TokenVariable is the environment variable that holds a service's bearer
// token. A child does not inherit it.
const TokenVariable = "PLANDEM_ESTIMATOR_TOKEN"

// Options tune a Child or a Service. The zero value has the defaults.
type Options struct {
	// Concurrency is the most unanswered requests that a child holds, or the
	// most POSTs under way. The default is 16, or a child's own batch or
	// concurrency if that is more.
	Concurrency int
	// Timeout limits the wait for a description, for a child's oldest unanswered
	// request, and for a service's next reply. The default is a minute.
	Timeout time.Duration
	// Rate is the most lines to a child, or POSTs, in a second; 0 sets no limit.
	Rate float64
	// Token is a service's bearer token. No message shows it.
	Token string
	// Batch is the most requests in one POST, or in one line to a child that asks
	// for batches. The default is the description's "batch", or else 64.
	Batch int
	// Restarts is how often one request may outlive its child. The default is 3,
	// and a negative number allows no restart.
	Restarts int
	// Warn, if set, hears of what is amiss but does not end the run, such as the
	// first restart. Calls never overlap.
	Warn func(message string)
}

// withDefaults leaves Concurrency and Batch at 0, since theirs depend on the description.
func (o Options) withDefaults() Options {
	o.Concurrency, o.Batch = max(o.Concurrency, 0), max(o.Batch, 0)
	o.Timeout, o.Restarts = cmp.Or(max(o.Timeout, 0), defaultTimeout), cmp.Or(o.Restarts, defaultRestarts)
	return o
}

// limiter spaces calls evenly. Users reserve and then sleep: Limiter.Wait fails
// ahead of a deadline, which would turn a time limit into a fault.
func (o Options) limiter() *rate.Limiter {
	if o.Rate > 0 {
		return rate.NewLimiter(rate.Limit(o.Rate), 1)
	}
	return rate.NewLimiter(rate.Inf, 1)
}

func sleep(ctx context.Context, duration time.Duration) error {
	if duration > 0 {
		select {
		case <-time.After(duration):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// Package remote talks to estimators outside this process: a child over its
// standard input and output, or a service over HTTP.
package remote

import (
	"context"
	"time"

	"golang.org/x/time/rate"
)

// The values that stand in for zero Options.
const (
	DefaultConcurrency = 16
	DefaultTimeout     = time.Minute
	DefaultBatch       = 64
)

// TokenVariable is the environment variable that holds a service's bearer
// token. A child does not inherit it.
const TokenVariable = "PLANDEM_ESTIMATOR_TOKEN"

// Options tune a Child or a Service.
type Options struct {
	// Concurrency is the most unanswered requests that a child holds, or the
	// most POSTs under way.
	Concurrency int
	// Timeout limits the wait for the description, for a child's oldest
	// unanswered request, and for one POST.
	Timeout time.Duration
	// Rate is the most requests to a child, or POSTs, in a second; 0 sets no limit.
	Rate float64
	// Token is a service's bearer token.
	Token string
	// Batch is the most requests in one POST.
	Batch int
}

func (o Options) withDefaults() Options {
	if o.Concurrency <= 0 {
		o.Concurrency = DefaultConcurrency
	}
	if o.Timeout <= 0 {
		o.Timeout = DefaultTimeout
	}
	if o.Batch <= 0 {
		o.Batch = DefaultBatch
	}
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

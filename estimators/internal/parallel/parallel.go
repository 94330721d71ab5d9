// Package parallel holds what all estimators do with a wave of requests: spread
// it over goroutines, and gather its answers.
package parallel

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Spread runs jobs 0 to n-1, at most width at a time, and returns when none is
// running. The first error cancels the others. If ctx ends first, the error is
// ctx.Err() itself, so that an interruption never looks like a fault.
func Spread(ctx context.Context, n, width int, run func(ctx context.Context, job int) error) error {
	var taken atomic.Int64
	work := func(ctx context.Context) error {
		for job := int(taken.Add(1)) - 1; job < n; job = int(taken.Add(1)) - 1 {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := run(ctx, job); err != nil {
				return err
			}
		}
		return nil
	}
	var err error
	if width = min(width, n); width <= 1 {
		err = work(ctx)
	} else {
		group, shared := errgroup.WithContext(ctx)
		for range width {
			group.Go(func() error { return work(shared) })
		}
		err = group.Wait()
	}
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

// Gather returns, in the order of the requests, the answers that stream delivers.
func Gather[Request, Answer any](
	ctx context.Context, requests []Request,
	stream func(context.Context, []Request, func(int, Answer)) error,
) ([]Answer, error) {
	answers := make([]Answer, len(requests))
	if err := stream(ctx, requests, func(i int, answer Answer) { answers[i] = answer }); err != nil {
		return nil, err
	}
	return answers, nil
}

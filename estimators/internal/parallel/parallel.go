// Package parallel holds what all estimators do with the requests of one call:
// spread them over goroutines, and gather their answers.
package parallel

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// Grace is how long the requests under way have to be answered after another has failed.
const Grace = time.Second

// Spread runs jobs 0 to n-1, at most width at a time, and returns when none is
// running. After the first error no job beyond the first width is begun, and those
// under way are cancelled after Grace. If ctx ends first, the error is ctx.Err()
// itself, so that an interruption never looks like a fault.
func Spread(ctx context.Context, n, width int, run func(ctx context.Context, job int) error) error {
	width = min(max(width, 1), n)
	shared, cancel := context.WithCancel(ctx)
	defer cancel()
	var taken atomic.Int64
	var failing sync.Once
	var err error
	taken.Store(int64(width))
	work := func(job int) {
		for ; job < n; job = int(taken.Add(1)) - 1 {
			fault := shared.Err()
			if fault == nil {
				fault = run(shared, job)
			}
			if fault != nil {
				taken.Store(int64(n))
				failing.Do(func() {
					err = fault
					time.AfterFunc(Grace, cancel)
				})
			}
		}
	}
	var others sync.WaitGroup
	for job := 1; job < width; job++ {
		others.Go(func() { work(job) })
	}
	work(0)
	others.Wait()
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

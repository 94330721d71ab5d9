package estimators

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"

	"github.com/plandem-go/plandem/estimators/internal/parallel"
)

// Func makes an Estimator of a function that answers one request. With a
// concurrency above 1, that many calls may run at once. An error or a panic in
// the function becomes an error that names the question and the level.
func Func(description Description, concurrency int, estimate func(context.Context, Request) (Answer, error)) Estimator {
	return &function{description, concurrency, estimate}
}

type function struct {
	description Description
	concurrency int
	estimate    func(context.Context, Request) (Answer, error)
}

func (f *function) Describe() Description { return f.description }

func (f *function) Estimate(ctx context.Context, requests []Request) ([]Answer, error) {
	return parallel.Gather(ctx, requests, f.Stream)
}

// Stream hands over each answer as it is made. Calls of deliver never overlap.
func (f *function) Stream(ctx context.Context, requests []Request, deliver func(index int, answer Answer)) error {
	var delivering sync.Mutex
	return parallel.Spread(ctx, len(requests), f.concurrency, func(ctx context.Context, i int) error {
		answer, err := f.call(ctx, requests[i])
		if err != nil {
			return fmt.Errorf("the estimator failed on %s: %w", requests[i], err)
		}
		delivering.Lock()
		defer delivering.Unlock()
		deliver(i, answer)
		return nil
	})
}

func (f *function) call(ctx context.Context, request Request) (answer Answer, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return f.estimate(ctx, request)
}

// Name is the request's Action or Function, whichever it has.
func (r Request) Name() string { return cmp.Or(r.Function, r.Action) }

// String names the request for messages, as "(drive van a b) at level 2".
func (r Request) String() string {
	return fmt.Sprintf("(%s) at level %d", strings.Join(append([]string{r.Name()}, r.Args...), " "), r.Level)
}

package remote

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cenkalti/backoff/v5"
	"golang.org/x/time/rate"
)

const (
	maxAttempts = 7
	firstPause  = 100 * time.Millisecond
	// longestRetryAfter is honoured even under a shorter time-out.
	longestRetryAfter = 2 * time.Minute
)

// setback is a failure that another attempt may get past.
type setback struct {
	message   string
	throttled bool
	// wait is what Retry-After asked for.
	wait time.Duration
}

func (s *setback) Error() string { return s.message }

// retrier paces and repeats the calls to one service.
type retrier struct {
	limiter                 *rate.Limiter
	firstPause, longestWait time.Duration
	successes               atomic.Int64

	mutex sync.Mutex
	// notBefore holds back every call, since Retry-After speaks for the service.
	notBefore time.Time
}

func newRetrier(options Options) *retrier {
	return &retrier{limiter: options.limiter(), firstPause: firstPause, longestWait: max(options.Timeout, longestRetryAfter)}
}

func (r *retrier) do(ctx context.Context, attempt func() ([]byte, error)) ([]byte, error) {
	pauses := backoff.ExponentialBackOff{InitialInterval: r.firstPause, RandomizationFactor: 0.25, Multiplier: 2, MaxInterval: 32 * r.firstPause}
	successes := r.successes.Load()
	for failures := 1; ; failures++ {
		if err := r.awaitTurn(ctx); err != nil {
			return nil, err
		}
		body, err := attempt()
		if err == nil {
			r.successes.Add(1)
			return body, nil
		}
		passing, ok := errors.AsType[*setback](err)
		if !ok {
			return nil, err
		}
		// A service that throttles us while it serves our other calls is not failing.
		if now := r.successes.Load(); passing.throttled && now != successes {
			successes, failures = now, 1
		}
		if failures == maxAttempts {
			return nil, fmt.Errorf("%w (gave up after %d attempts)", err, maxAttempts)
		}
		if passing.wait > r.longestWait {
			return nil, fmt.Errorf("%w (its Retry-After is %v: raise Options.Timeout to wait that long)", err, passing.wait.Round(time.Second))
		}
		r.holdBack(passing.wait)
		if err := sleep(ctx, pauses.NextBackOff()); err != nil {
			return nil, err
		}
	}
}

// holdBack delays all calls by at least wait, and returns the delay now in force.
func (r *retrier) holdBack(wait time.Duration) time.Duration {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	now := time.Now()
	if until := now.Add(wait); until.After(r.notBefore) {
		r.notBefore = until
	}
	return r.notBefore.Sub(now)
}

func (r *retrier) awaitTurn(ctx context.Context) error {
	for {
		if err := sleep(ctx, r.holdBack(0)); err != nil {
			return err
		}
		if err := sleep(ctx, r.limiter.Reserve().Delay()); err != nil || r.holdBack(0) == 0 {
			return err
		}
	}
}

// retryAfter reads the header as seconds or as a date, which counts from the
// server's own clock where that is given.
func retryAfter(header http.Header, now time.Time) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseFloat(value, 64); err == nil && seconds > 0 {
		return time.Duration(min(seconds, math.MaxInt32) * float64(time.Second))
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if sent, err := http.ParseTime(header.Get("Date")); err == nil {
		now = sent
	}
	return max(0, until.Sub(now))
}

package estimators_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

type streamer interface {
	Stream(context.Context, []estimators.Request, func(int, estimators.Answer)) error
}

func drives(n int) []estimators.Request {
	requests := make([]estimators.Request, n)
	for i := range requests {
		requests[i] = estimators.Request{Level: 2, Action: "drive", Args: []string{"van", "a"}, Cost: float64(i)}
	}
	return requests
}

func TestFuncRunsAsManyCallsAtOnceAsAllowed(t *testing.T) {
	const width = 4
	var running atomic.Int64
	var firstCalls sync.WaitGroup
	firstCalls.Add(width)
	estimator := estimators.Func(estimators.Description{Name: "f"}, width, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
		defer running.Add(-1)
		assert.LessOrEqual(t, running.Add(1), int64(width))
		if r.Cost < width {
			firstCalls.Done()
			firstCalls.Wait()
		}
		return estimators.Answer{Lower: r.Cost}, nil
	})
	answers, err := estimator.Estimate(t.Context(), drives(50))
	require.NoError(t, err)
	require.Len(t, answers, 50)
	for i, answer := range answers {
		assert.Equal(t, float64(i), answer.Lower)
	}
	assert.Equal(t, "f", estimator.Describe().Name)
}

func TestFuncNamesTheRequestThatFailed(t *testing.T) {
	quota := errors.New("quota exceeded")
	for _, concurrency := range []int{0, 1, 8} {
		failing := estimators.Func(estimators.Description{}, concurrency, func(context.Context, estimators.Request) (estimators.Answer, error) {
			return estimators.Answer{}, quota
		})
		_, err := failing.Estimate(t.Context(), drives(3))
		assert.ErrorIs(t, err, quota)
		assert.EqualError(t, err, "the estimator failed on (drive van a) at level 2: quota exceeded")

		panicking := estimators.Func(estimators.Description{}, concurrency, func(context.Context, estimators.Request) (estimators.Answer, error) {
			panic("no map")
		})
		_, err = panicking.Estimate(t.Context(), drives(3))
		assert.EqualError(t, err, "the estimator failed on (drive van a) at level 2: panic: no map")
	}
}

func TestFuncStreamsWhileAnotherCallIsOutstanding(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	estimator := estimators.Func(estimators.Description{}, 2, func(ctx context.Context, r estimators.Request) (estimators.Answer, error) {
		if r.Cost == 0 {
			<-ctx.Done()
			return estimators.Answer{}, errors.New("aborted")
		}
		return estimators.Answer{Lower: r.Cost}, nil
	})
	var delivered []int
	err := estimator.(streamer).Stream(ctx, drives(3), func(i int, _ estimators.Answer) {
		if delivered = append(delivered, i); len(delivered) == 2 {
			cancel()
		}
	})
	assert.Equal(t, context.Canceled, err)
	assert.Equal(t, []int{1, 2}, delivered)
}

func TestFuncKeepsTheAnswersUnderWayAfterAFault(t *testing.T) {
	failed := make(chan struct{})
	estimator := estimators.Func(estimators.Description{}, 3, func(ctx context.Context, r estimators.Request) (estimators.Answer, error) {
		switch r.Cost {
		case 0:
			close(failed)
			return estimators.Answer{}, errors.New("quota exceeded")
		case 1:
			<-failed
			time.Sleep(20 * time.Millisecond)
		default:
			<-ctx.Done()
		}
		return estimators.Answer{}, ctx.Err()
	})
	var delivered []int
	err := estimator.(streamer).Stream(t.Context(), drives(9), func(i int, _ estimators.Answer) { delivered = append(delivered, i) })
	assert.ErrorContains(t, err, "quota exceeded")
	assert.Equal(t, []int{1}, delivered)
}

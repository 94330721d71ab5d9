package remote

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

// batchSizes asks 80 requests of alternating levels, and counts them by the size of their batch.
func batchSizes(t *testing.T, estimator estimators.Estimator) map[float64]int {
	requests, sizes := drives(80), map[float64]int{}
	for i := range requests {
		requests[i].Level += i % 2
	}
	answers, err := estimator.Estimate(t.Context(), requests)
	require.NoError(t, err)
	for i, answer := range answers {
		require.Equal(t, float64(i), answer.Upper)
		sizes[answer.Lower]++
	}
	return sizes
}

func TestBatchesAreFullAndOfOneLevel(t *testing.T) {
	t.Parallel()
	child := start(t, Options{}, "batches")
	assert.Equal(t, 32, child.Concurrency())
	assert.Equal(t, map[float64]int{32: 64, 8: 16}, batchSizes(t, child))
	assert.Equal(t, map[float64]int{10: 80}, batchSizes(t, start(t, Options{Batch: 10}, "batches")))
	assert.Equal(t, map[float64]int{5: 80}, batchSizes(t, start(t, Options{Concurrency: 5}, "batches")))

	server := httptest.NewServer(handler(t, `{"protocol": 1, "name": "gpu", "levels": ["action", "edge"], "batch": 32}`,
		func(w http.ResponseWriter, _ *http.Request, batch []wireRequest) {
			_, _ = io.WriteString(w, sizeReplies(batch))
		}))
	defer server.Close()
	service := dial(t, server.URL, Options{})
	assert.Equal(t, 32, service.Concurrency())
	assert.Equal(t, map[float64]int{32: 64, 8: 16}, batchSizes(t, service))
}

func TestAChildSaysHowManyRequestsItWorksOn(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ said, option, concurrency, window int }{{0, 0, 16, 16}, {1, 0, 1, 16}, {40, 0, 40, 40}, {1, 4, 4, 4}} {
		description := fmt.Sprintf(`{"protocol": 1, "name": "n", "levels": ["action"], "concurrency": %d}`, c.said)
		child := start(t, Options{Concurrency: c.option}, "first-line", description)
		assert.Equal(t, []int{c.concurrency, c.window}, []int{child.Concurrency(), child.window()}, c)
	}
}

func TestABatchThatIsTooLargeShrinks(t *testing.T) {
	var refused atomic.Int64
	service := dial(t, listen(t, func(w http.ResponseWriter, r *http.Request, batch []wireRequest) {
		if len(batch) > 5 {
			refused.Add(1)
			w.WriteHeader(http.StatusRequestEntityTooLarge)
		} else {
			answerAll(w, r, batch)
		}
	}).URL, Options{Concurrency: 1})
	requireDoubles(t, service, 150)
	requireDoubles(t, service, 150)
	assert.EqualValues(t, 4, refused.Load(), "64, 32, 16 and 8")
}

func TestAFailedReplyKeepsTheAnswersUnderWay(t *testing.T) {
	t.Parallel()
	failed := make(chan struct{})
	service := dial(t, listen(t, func(w http.ResponseWriter, r *http.Request, batch []wireRequest) {
		if batch[0].Cost == 2 {
			defer close(failed)
			http.Error(w, "quota exceeded", http.StatusBadRequest)
			return
		}
		<-failed
		time.Sleep(20 * time.Millisecond)
		answerAll(w, r, batch)
	}).URL, Options{})
	child := start(t, Options{}, "slow", `{"id": ID, "error": "quota exceeded"}`)
	for _, stream := range []func(context.Context, []estimators.Request, func(int, estimators.Answer)) error{service.Stream, child.Stream} {
		var delivered []int
		err := stream(t.Context(), drives(4), func(i int, _ estimators.Answer) { delivered = append(delivered, i) })
		assert.ErrorContains(t, err, "quota exceeded")
		assert.ElementsMatch(t, []int{0, 1, 3}, delivered)
	}
}

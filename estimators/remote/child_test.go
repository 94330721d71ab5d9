package remote

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

func start(t testing.TB, options Options, role string, args ...string) *Child {
	t.Helper()
	timeout := options.withDefaults().Timeout
	options.Timeout = 0 // a short one is meant for the requests, not for a busy machine's start-up
	child, err := Start(t.Context(), command(role, args...), options)
	require.NoError(t, err)
	child.options.Timeout = timeout
	t.Cleanup(func() { assert.NoError(t, child.Close()) })
	return child
}

func TestChildAnswersMoreRequestsThanItsPipesHold(t *testing.T) {
	t.Parallel()
	child := start(t, Options{Concurrency: 1 << 20}, "plain")
	assert.Equal(t, estimators.Description{Name: "test", Version: "2", Levels: []estimators.Scope{"action", "edge"}}, child.Describe())
	for _, n := range []int{0, 1, 10_000} {
		requireDoubles(t, child, n)
	}
}

func TestChildHoldsExactlyConcurrencyRequestsAndMayReorder(t *testing.T) {
	t.Parallel()
	requireDoubles(t, start(t, Options{Concurrency: 4}, "reverse"), 40)
}

func TestChildHasTheWholeTimeoutForEachQueuedRequest(t *testing.T) {
	t.Parallel()
	requireDoubles(t, start(t, Options{Timeout: time.Second}, "slow"), 14)
}

func TestChildRateLimit(t *testing.T) {
	t.Parallel()
	child, began := start(t, Options{Rate: 50}, "plain"), time.Now()
	requireDoubles(t, child, 11)
	assert.GreaterOrEqual(t, time.Since(began), 190*time.Millisecond)
}

func TestChildFaultsNameTheRequestAndKeepEarlierAnswers(t *testing.T) {
	t.Parallel()
	faults := map[[2]string]string{
		{"reply", "computing..."}: "logs belong on standard error), found: computing...",
		{"long"}:                  "a line longer than the limit of 16 MiB",
		{"close"}:                 "it closed its standard output",
		{"crash"}:                 "KeyError",
	}
	for reply, message := range badReplies {
		faults[[2]string{"reply", reply}] = message
	}
	var checks sync.WaitGroup
	for role, message := range faults {
		checks.Go(func() {
			child := start(t, Options{Restarts: -1}, role[0], role[1])
			var delivered []int
			err := child.Stream(t.Context(), drives(3), func(i int, _ estimators.Answer) { delivered = append(delivered, i) })
			assert.ErrorContains(t, err, "(drive van p2) at level 1", role)
			assert.ErrorContains(t, err, message, role)
			assert.Equal(t, []int{0, 1}, delivered, role)
			_, again := child.Estimate(t.Context(), drives(1))
			assert.Equal(t, err, again)
		})
	}
	checks.Wait()
}

func TestChildThatRepliesTwice(t *testing.T) {
	t.Parallel()
	_, err := start(t, Options{}, "reply", `{"id": 2, "lower": 1}`).Estimate(t.Context(), drives(3))
	assert.EqualError(t, err, "the estimator failed on (drive van p1) at level 1: it replied twice to id 2")
}

func TestChildThatCrashesShowsItsLastWordsAndNeverHadTheToken(t *testing.T) {
	t.Setenv(TokenVariable, "sesame")
	_, err := start(t, Options{Restarts: -1}, "crash").Estimate(t.Context(), drives(3))
	require.ErrorContains(t, err, "it ended (exit status 3)\nits standard error ends with:\n    chatter\n")
	assert.True(t, strings.HasSuffix(err.Error(), "\ufffd[31mKeyError: token=."), err)
	assert.Equal(t, tailLines+1, strings.Count(err.Error(), "\n"))
}

func TestChildThatHangsTimesOut(t *testing.T) {
	t.Parallel()
	_, err := start(t, Options{Timeout: 100 * time.Millisecond, Concurrency: 5000}, "deaf").Estimate(t.Context(), drives(5000))
	assert.ErrorContains(t, err, "(drive van p0) at level 1 (the oldest of 5000 open requests): timed out after 100ms")
	assert.ErrorContains(t, err, "flush=True")

	_, err = Start(t.Context(), command("silent"), Options{Timeout: 100 * time.Millisecond})
	assert.ErrorContains(t, err, "timed out after 100ms with no description")
}

func TestChildStreamsAndSurvivesACancelledCall(t *testing.T) {
	t.Parallel()
	child := start(t, Options{}, "late")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var delivered []int
	err := child.Stream(ctx, drives(4), func(i int, _ estimators.Answer) {
		if delivered = append(delivered, i); i == 3 {
			cancel()
		}
	})
	assert.Equal(t, context.Canceled, err)
	assert.Equal(t, []int{0, 1, 3}, delivered)
	requireDoubles(t, child, 2)
}

func TestChildMayBeClosedDuringACall(t *testing.T) {
	t.Parallel()
	child := start(t, Options{}, "late")
	err := child.Stream(t.Context(), drives(4), func(i int, _ estimators.Answer) {
		if i == 3 {
			assert.NoError(t, child.Close())
		}
	})
	assert.ErrorContains(t, err, "(drive van p2) at level 1")
}

func TestChildThatCannotStart(t *testing.T) {
	t.Parallel()
	for command, message := range map[string]string{
		"":                                "the command is empty",
		"./no-such-estimator":             "no-such-estimator",
		command("first-line", ""):         "before describing itself\nits standard error ends with:\n    loading the map",
		command("first-line", "Welcome!"): "expected a description such as",
	} {
		_, err := Start(t.Context(), command, Options{})
		assert.ErrorContains(t, err, message)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Start(ctx, command("silent"), Options{})
	assert.Equal(t, context.Canceled, err)
}

func BenchmarkChild(b *testing.B) {
	for _, concurrency := range []int{defaultConcurrency, 64} {
		b.Run(fmt.Sprintf("concurrency=%d", concurrency), func(b *testing.B) {
			child, requests := start(b, Options{Concurrency: concurrency}, "plain"), drives(concurrency)
			for b.Loop() {
				if _, err := child.Estimate(b.Context(), requests); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.N*len(requests))/b.Elapsed().Seconds(), "answers/s")
		})
	}
}

package remote

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

type postHandler func(w http.ResponseWriter, r *http.Request, batch []wireRequest)

func answerAll(w http.ResponseWriter, _ *http.Request, batch []wireRequest) {
	replies := make([]string, len(batch))
	for i, request := range batch {
		replies[len(batch)-1-i] = doubled(request)
	}
	_, _ = io.WriteString(w, "["+strings.Join(replies, ",")+"]")
}

func handler(t *testing.T, description string, post postHandler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var batch []wireRequest
		if r.Method == http.MethodGet {
			_, _ = io.WriteString(w, description)
		} else if body, err := io.ReadAll(r.Body); err == nil && assert.NoError(t, json.Unmarshal(body, &batch)) {
			post(w, r, batch)
		}
	})
}

func listen(t *testing.T, post postHandler) *httptest.Server {
	server := httptest.NewServer(handler(t, testDescription, post))
	t.Cleanup(server.Close)
	return server
}

func dial(t testing.TB, url string, options Options) *Service {
	t.Helper()
	service, err := Dial(t.Context(), url, options)
	require.NoError(t, err)
	service.retrier.firstPause = time.Millisecond
	t.Cleanup(func() { assert.NoError(t, service.Close()) })
	return service
}

func TestServiceSpreadsRequestsOverItsConnections(t *testing.T) {
	var running, posts atomic.Int64
	var firstPosts sync.WaitGroup
	firstPosts.Add(4)
	service := dial(t, listen(t, func(w http.ResponseWriter, r *http.Request, batch []wireRequest) {
		assert.LessOrEqual(t, running.Add(1), int64(4))
		assert.LessOrEqual(t, len(batch), 10)
		if posts.Add(1) <= 4 {
			firstPosts.Done()
			firstPosts.Wait()
		}
		running.Add(-1)
		answerAll(w, r, batch)
	}).URL, Options{Concurrency: 4, Batch: 10})
	for _, n := range []int{8, 0, 95} {
		requireDoubles(t, service, n)
	}
	assert.EqualValues(t, 4+10, posts.Load())
}

func TestServiceFillsItsPostsUnderARateLimit(t *testing.T) {
	var posts atomic.Int64
	began := time.Now()
	service := dial(t, listen(t, func(w http.ResponseWriter, r *http.Request, batch []wireRequest) {
		posts.Add(1)
		answerAll(w, r, batch)
	}).URL, Options{Rate: 20, Batch: 5})
	requireDoubles(t, service, 20)
	assert.EqualValues(t, 4, posts.Load())
	assert.GreaterOrEqual(t, time.Since(began), 190*time.Millisecond)
}

func TestServiceRetries(t *testing.T) {
	t.Parallel()
	var posts atomic.Int64
	service := dial(t, listen(t, func(w http.ResponseWriter, r *http.Request, batch []wireRequest) {
		switch posts.Add(1) {
		case 1:
			w.WriteHeader(http.StatusBadGateway)
		case 2:
			panic(http.ErrAbortHandler)
		case 3:
			w.Header().Set("Content-Length", "100")
			_, _ = io.WriteString(w, "[")
		case 4:
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		default:
			answerAll(w, r, batch)
		}
	}).URL, Options{Concurrency: 1})
	began := time.Now()
	requireDoubles(t, service, 3)
	assert.EqualValues(t, 5, posts.Load())
	assert.GreaterOrEqual(t, time.Since(began), time.Second)
}

func TestRetryAfter(t *testing.T) {
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	date := func(after time.Duration) string { return now.Add(after).Format(http.TimeFormat) }
	for value, wait := range map[string]time.Duration{
		"": 0, "soon": 0, "-3": 0, "2": 2 * time.Second, "0.5": time.Second / 2, date(time.Minute): time.Minute, date(-time.Minute): 0,
	} {
		assert.Equal(t, wait, retryAfter(http.Header{"Retry-After": {value}}, now), value)
	}
	assert.Equal(t, time.Second, retryAfter(http.Header{"Retry-After": {date(time.Hour + time.Second)}, "Date": {date(time.Hour)}}, now))
}

func TestServiceFaultsNameTheRequest(t *testing.T) {
	t.Parallel()
	type fault struct {
		status           int
		body, retryAfter string
		message          string
		posts            int64
	}
	faults := []fault{
		{500, "out of disk", "", "HTTP 500 Internal Server Error: out of disk (gave up after 7 attempts)", maxAttempts},
		{429, "", "86400", "its Retry-After is 24h0m0s", 1},
		{413, "", "", "HTTP 413", 1},
		{404, "", "", "HTTP 404 Not Found", 1},
		{401, "", "", TokenVariable, 1},
		{200, "<html>", "", "expected a JSON array of replies, found: <html>", 1},
		{200, "[]", "", "its array has no reply to this request", 1},
		{200, `[{"id": 1, "lower": 1}, {"id": 1, "lower": 2}]`, "", "it replied twice to id 1", 1},
		{200, strings.Repeat(" ", maxBody+1), "", "larger than the limit of 16 MiB", 1},
	}
	for reply, message := range badReplies {
		faults = append(faults, fault{200, "[" + strings.ReplaceAll(reply, "ID", "1") + "]", "", message, 1})
	}
	for _, fault := range faults {
		var posts atomic.Int64
		_, err := dial(t, listen(t, func(w http.ResponseWriter, _ *http.Request, _ []wireRequest) {
			posts.Add(1)
			w.Header().Set("Retry-After", fault.retryAfter)
			w.WriteHeader(fault.status)
			_, _ = io.WriteString(w, fault.body)
		}).URL, Options{}).Estimate(t.Context(), drives(1))
		assert.ErrorContains(t, err, "(drive van p0) at level 1")
		assert.ErrorContains(t, err, fault.message)
		assert.Equal(t, fault.posts, posts.Load(), fault.message)
	}
}

func TestServiceThatHangs(t *testing.T) {
	t.Parallel()
	service := dial(t, listen(t, func(w http.ResponseWriter, r *http.Request, batch []wireRequest) {
		if batch[0].Cost == 0 {
			<-r.Context().Done()
		}
		answerAll(w, r, batch)
	}).URL, Options{})

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var delivered []int
	err := service.Stream(ctx, drives(3), func(i int, _ estimators.Answer) {
		if delivered = append(delivered, i); len(delivered) == 2 {
			cancel()
		}
	})
	assert.Equal(t, context.Canceled, err)
	assert.ElementsMatch(t, []int{1, 2}, delivered)

	service.endpoint.timeout = 50 * time.Millisecond
	_, err = service.Estimate(t.Context(), drives(1))
	assert.ErrorContains(t, err, "(drive van p0) at level 1: timed out after 50ms")
}

func TestDeadlineBehindTheRateLimitIsNoFault(t *testing.T) {
	service := dial(t, listen(t, answerAll).URL, Options{Rate: 0.001})
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	_, err := service.Estimate(ctx, drives(1))
	assert.Equal(t, context.DeadlineExceeded, err)
}

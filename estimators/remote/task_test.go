package remote

import (
	"bytes"
	"encoding/json"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl/ast"
)

func smallTask() *ast.Task {
	at := ast.Atom{Predicate: 0, Args: []ast.Term{0}}
	return &ast.Task{
		Objects:    []string{"a", "b"},
		Types:      []ast.Type{{Name: "place", Objects: []int32{0, 1}}},
		Predicates: []ast.Predicate{{Name: "at", Arity: 1}, {Name: "road", Arity: 2}},
		Functions: []ast.Function{
			{Name: "length", Arity: 2, Parameters: []ast.Variable{{Name: "?a"}, {Name: "?b"}}, Values: []ast.FunctionValue{{Args: []int32{0, 1}, Value: big.NewRat(5, 2)}}},
			{Name: "fuel", Changes: true, Values: []ast.FunctionValue{{Value: big.NewRat(9, 1)}}},
			{Name: "fuel-used", Values: []ast.FunctionValue{{Value: big.NewRat(0, 1)}}},
		},
		Actions: []ast.Action{{
			Name: "leave", Parameters: []ast.Variable{{Name: "?from"}}, Effects: []ast.Effect{{Drop: []ast.Atom{at}}},
			Tallies: []ast.Update{{Target: &ast.Expression{Function: 2}}},
		}},
		Init: []ast.Atom{at, {Predicate: 1, Args: []ast.Term{0, 1}}},
	}
}

func TestTheTaskOnTheWire(t *testing.T) {
	message := newTaskMessage(smallTask())
	assert.JSONEq(t, `{"task": {"id": "`+message.id+`", "actions": {"leave": ["?from"]}, "objects": ["a", "b"], "types": {"place": ["a", "b"]},
		"predicates": {"at": 1, "road": 2}, "functions": {"length": 2, "fuel": 0}, "atoms": ["(road a b)"], "values": {"(length a b)": 2.5},
		"parameters": {"length": ["?a", "?b"], "fuel": [], "fuel-used": []}}}`, string(message.line))
}

func TestAChildReadsTheTaskAfterEveryStart(t *testing.T) {
	t.Parallel()
	child, task := start(t, Options{}, "reader"), smallTask()
	_, err := child.Estimate(t.Context(), drives(1))
	require.ErrorIs(t, err, errNoTask)
	for _, object := range []string{"b", "b", "c"} {
		task.Objects[1] = object
		require.NoError(t, child.ReadTask(t.Context(), task))
		assert.Equal(t, "a "+object, child.Describe().Version)
		requireDoubles(t, child, 2)
	}
	assert.ErrorContains(t, child.ReadTask(t.Context(), &ast.Task{}), "failed on the task: no objects")

	uninterested := start(t, Options{}, "plain")
	require.NoError(t, uninterested.ReadTask(t.Context(), task))
	requireDoubles(t, uninterested, 2)
}

// replicas is a service behind a round-robin balancer. Each replica keeps the last task that it was sent.
type replicas struct {
	mutex     sync.Mutex
	known     []string
	turn      int
	tasksSent int
	forgetful bool
}

func (s *replicas) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.turn = (s.turn + 1) % len(s.known)
	var batch []wireRequest
	switch {
	case r.Method == http.MethodGet:
		_, _ = io.WriteString(w, taskDescription)
	case bytes.HasPrefix(body, []byte("{")):
		s.known[s.turn] = r.Header.Get("Plandem-Task")
		s.tasksSent++
		_, _ = io.WriteString(w, describeAfter(body))
	case s.forgetful || s.known[s.turn] != r.Header.Get("Plandem-Task"):
		w.WriteHeader(http.StatusPreconditionRequired)
	case json.Unmarshal(body, &batch) == nil:
		answerAll(w, r, batch)
	}
}

func (s *replicas) dial(t *testing.T, options Options) *Service {
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	service := dial(t, server.URL, options)
	service.retrier.firstPause = time.Millisecond
	require.NoError(t, service.ReadTask(t.Context(), smallTask()))
	return service
}

func TestAServiceThatLosesTheTaskGetsItAgain(t *testing.T) {
	server := &replicas{known: make([]string, 1)}
	service := server.dial(t, Options{Concurrency: 1})
	assert.Equal(t, "a b", service.Describe().Version)
	assert.Equal(t, newTaskMessage(smallTask()).id, server.known[0])
	server.known[0] = "another"
	requireDoubles(t, service, 3)
	assert.Equal(t, 2, server.tasksSent)
}

func TestEveryReplicaBehindARoundRobinGetsTheTask(t *testing.T) {
	for _, count := range []int{2, 3, 4, 5, 6, 7, 8, 12, 16, 31, 64, 500} {
		for _, concurrency := range []int{1, 16} {
			server := &replicas{known: make([]string, count)}
			service := server.dial(t, Options{Concurrency: concurrency})
			for range 4 {
				requireDoubles(t, service, 16)
			}
			if concurrency == 1 {
				assert.Less(t, server.tasksSent, 6*count)
			}
		}
	}
}

func TestAServiceThatNeverKeepsTheTaskFails(t *testing.T) {
	server := &replicas{known: make([]string, 1), forgetful: true}
	_, err := server.dial(t, Options{}).Estimate(t.Context(), drives(1))
	assert.ErrorContains(t, err, "428")
	assert.ErrorContains(t, err, "it must keep each task by its id")
}

package remote

import (
	"bytes"
	"encoding/json"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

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
			{Name: "length", Arity: 2, Values: []ast.FunctionValue{{Args: []int32{0, 1}, Value: big.NewRat(5, 2)}}},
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
		"predicates": {"at": 1, "road": 2}, "functions": {"length": 2, "fuel": 0}, "atoms": ["(road a b)"], "values": {"(length a b)": 2.5}}}`, string(message.line))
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

func TestAServiceThatLosesTheTaskGetsItAgain(t *testing.T) {
	var known atomic.Value
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var batch []wireRequest
		switch body, _ := io.ReadAll(r.Body); {
		case r.Method == http.MethodGet:
			_, _ = io.WriteString(w, taskDescription)
		case bytes.HasPrefix(body, []byte("{")):
			known.Store(r.Header.Get("Plandem-Task"))
			_, _ = io.WriteString(w, describeAfter(body))
		case known.Load() != r.Header.Get("Plandem-Task"):
			w.WriteHeader(http.StatusPreconditionRequired)
		case assert.NoError(t, json.Unmarshal(body, &batch)):
			answerAll(w, r, batch)
		}
	}))
	defer server.Close()
	service := dial(t, server.URL, Options{})
	require.NoError(t, service.ReadTask(t.Context(), smallTask()))
	assert.Equal(t, "a b", service.Describe().Version)
	assert.Equal(t, newTaskMessage(smallTask()).id, known.Swap("another"))
	requireDoubles(t, service, 3)
}

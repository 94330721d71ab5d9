package cache

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

func TestGuessesAndDataOutliveTheRunAndUnknownsDoNot(t *testing.T) {
	path, description := filepath.Join(t.TempDir(), "answers.db"), estimators.Description{Name: "arm"}
	answers := []estimators.Answer{
		{Guess: 0.1, HasGuess: true},
		{Upper: 6, HasUpper: true, Data: `{"é":[1]}`},
		{Lower: 1, HasGuess: true, Data: `"(at a)"`, Given: estimators.NewGiven("(at b)")},
		{Data: "0", Given: estimators.NewGiven()},
		{Unknown: true, Lower: 2},
	}
	written, err := Open(path, Options{})
	require.NoError(t, err)
	for i, answer := range answers {
		require.NoError(t, written.Store(description, estimators.Request{Level: i}, answer))
	}
	require.NoError(t, written.Close())

	read, err := Open(path, Options{})
	require.NoError(t, err)
	for i, answer := range answers {
		stored, found, err := read.Lookup(description, estimators.Request{Level: i})
		require.NoError(t, err)
		require.Equal(t, !answer.Unknown, found)
		require.True(t, !found || stored == answer, "%+v", stored)
	}
	require.NoError(t, read.Close())
}

func TestAFunctionIsKeptApartFromAnActionOfItsName(t *testing.T) {
	path, description := filepath.Join(t.TempDir(), "answers.db"), estimators.Description{Name: "traffic"}
	requests := []estimators.Request{{Action: "travel"}, {Function: "travel"}, {Function: "drain"}}
	answerTo := func(i int) estimators.Answer {
		return estimators.Answer{Lower: float64(i), Data: "[1]", Given: estimators.NewGiven("(< (clock) 120)")}
	}
	written, err := Open(path, Options{})
	require.NoError(t, err)
	for i, request := range requests {
		require.NoError(t, written.Store(description, request, answerTo(i)))
	}
	require.NoError(t, written.Forget(description, requests[2]))
	require.NoError(t, written.Close())

	read, err := Open(path, Options{})
	require.NoError(t, err)
	for i, want := range [][]estimators.Answer{{answerTo(0)}, {answerTo(1)}, nil} {
		requests[i].Values = map[string]float64{"(clock)": 5}
		stored, err := read.LookupGiven(description, requests[i])
		require.NoError(t, err)
		require.Equal(t, want, stored)
	}
	require.NoError(t, read.Close())
}

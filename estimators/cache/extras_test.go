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

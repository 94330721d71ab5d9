package remote

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

func startMortal(t *testing.T, options Options, way string) (child *Child, starts func() int) {
	file := filepath.Join(t.TempDir(), "starts")
	return start(t, options, "mortal", way, file), func() int {
		marks, err := os.ReadFile(file)
		require.NoError(t, err)
		return len(marks)
	}
}

func TestAChildThatDiesAtRandomAnswersEverything(t *testing.T) {
	t.Parallel()
	var warnings []string
	child, starts := startMortal(t, Options{Warn: func(message string) { warnings = append(warnings, message) }}, "random")
	requireDoubles(t, child, 100)
	assert.Greater(t, starts(), 2*defaultRestarts)
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0], "out of memory")
}

func TestTheRequestThatKillsIsTheOneBlamed(t *testing.T) {
	t.Parallel()
	child, _ := startMortal(t, Options{Restarts: 1}, "buffered")
	delivered := 0
	err := child.Stream(t.Context(), drives(16), func(int, estimators.Answer) { delivered++ })
	assert.ErrorContains(t, err, "(drive van p9) at level 1: it ended (exit status 1), and this request has used up Options.Restarts (1)")
	assert.ErrorContains(t, err, "out of memory")
	assert.Equal(t, 9, delivered)
}

func TestRestartsAreLimited(t *testing.T) {
	t.Parallel()
	for restarts, wanted := range map[int]int{-1: 1, 0: 4, 1: 2} {
		child, starts := startMortal(t, Options{Restarts: restarts}, "orderly")
		_, err := child.Estimate(t.Context(), drives(16))
		assert.ErrorContains(t, err, "(drive van p9)")
		assert.Equal(t, wanted, starts(), restarts)
	}
}

func TestARestartThatFails(t *testing.T) {
	t.Parallel()
	for way, message := range map[string]string{"changing": "its description has changed", "stillborn": "before describing itself"} {
		child, _ := startMortal(t, Options{}, way)
		_, err := child.Estimate(t.Context(), drives(16))
		assert.ErrorContains(t, err, "after a restart")
		assert.ErrorContains(t, err, message)
	}
}

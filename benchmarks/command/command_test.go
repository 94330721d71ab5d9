package command_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/command"
)

func TestReportingMakesNoRunAndCountsThoseThatAreMissing(t *testing.T) {
	caller := command.Caller{OnProgress: func(int, int) {}, OnNote: func(string) {}}
	flags := command.Flags{Out: t.TempDir(), ReportOnly: true}
	_, err := command.Run(t.Context(), flags, caller)
	require.ErrorContains(t, err, "holds no sweep")

	flags.Suite = "smoke"
	summary, err := command.Run(t.Context(), flags, caller)
	require.NoError(t, err)
	assert.Zero(t, summary.Solved)
	assert.Positive(t, summary.Missing)
	assert.FileExists(t, filepath.Join(flags.Out, "report.md"))
}

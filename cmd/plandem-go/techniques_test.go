package main

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestJSONAndVerboseListTheSameTechniques(t *testing.T) {
	run := plain(t, "--json", "--verbose", "--heuristic", "blind").expect(0)
	var output struct{ Techniques []map[string]any }
	require.NoError(t, json.Unmarshal([]byte(run.stdout), &output))
	assert.Contains(t, output.Techniques, map[string]any{"name": "A*", "used": true})
	assert.Contains(t, output.Techniques, map[string]any{"name": "scp", "used": false, "why": "the search was to be blind"})
	assert.Contains(t, run.stderr, "used: A*\n")
	assert.Contains(t, run.stderr, "left out: scp: the search was to be blind\n")
}

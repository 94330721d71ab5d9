package machine

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A shorter cycle would fit in a cache and make memory look fast.
func TestTheCycleVisitsEveryLine(t *testing.T) {
	lines, err := randomCycle(t.Context(), 1000)
	require.NoError(t, err)
	visited := map[uint32]bool{}
	for at := uint32(0); !visited[at]; at = lines[at].next {
		visited[at] = true
	}
	assert.Len(t, visited, len(lines))
}

func TestMeasureAccessStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := MeasureAccess(ctx, 1<<20)
	assert.ErrorIs(t, err, context.Canceled)
}

func BenchmarkRandomAccess(b *testing.B) {
	var access Access
	for b.Loop() {
		var err error
		access, err = MeasureAccess(b.Context(), 1<<30)
		require.NoError(b, err)
	}
	b.ReportMetric(access.Dependent, "ns/dependent-read")
	b.ReportMetric(access.Overlapped, "ns/overlapped-read")
}

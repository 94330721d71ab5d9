package satisficing

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// oddLamps switches lamps two at a time, and asks for an odd number to be lit, which no heuristic here sees.
func oddLamps(n int32) Model {
	model := Model{Task: lamps(n).Task}
	model.Task.Operators, model.Task.Actions = nil, nil
	for a := range n - 1 {
		for lit := range int32(4) {
			model.addAction(1,
				[]fdr.Fact{{Var: a, Value: lit & 1}, {Var: a + 1, Value: lit >> 1}},
				[]fdr.Fact{{Var: a, Value: 1 - lit&1}, {Var: a + 1, Value: 1 - lit>>1}})
		}
	}
	return model
}

func TestALongSearchForAFirstPlanKeepsToItsMemory(t *testing.T) {
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	model := oddLamps(41)
	model.MemoryLimit = 54 << 20
	search, before := New(model, 2), live()
	defer search.Release()
	for range 5 {
		plan, err := search.Run(t.Context(), 50_000_000)
		require.NoError(t, err)
		require.Nil(t, plan)
		require.Less(t, live()-before, int64(5<<20))
	}
}

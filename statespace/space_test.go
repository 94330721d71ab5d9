package statespace_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/statespace"
)

// requireAgrees compares all that the walker says of a state with the oracle,
// and returns the number of edges.
func requireAgrees(t *testing.T, task *fdr.Task, space *statespace.Space, walker *statespace.TaskWalker, state []int32) int {
	t.Helper()
	words := len(space.Start())
	vertex := make([]uint64, words)
	space.Pack(state, vertex)
	unpack := func(vertex []uint64) []int32 {
		values := make([]int32, len(state))
		walker.Unpack(vertex, values)
		return values
	}
	require.Equal(t, state, unpack(vertex))
	require.Equal(t, fdr.Holds(task.Goal, state), walker.IsGoal(vertex))

	want := map[int32][]int32{}
	for _, operator := range task.Operators {
		if !fdr.Holds(operator.Pre, state) {
			continue
		}
		if next := oracle.Apply(task, state, operator.Action); !slices.Equal(next, state) {
			want[operator.Action] = next
		}
	}
	// Edges are appended to what the list already has.
	edges := statespace.Edges{Labels: []int32{-1}, Targets: slices.Clone(vertex)}
	walker.Successors(vertex, &edges)
	require.Equal(t, int32(-1), edges.Labels[0])
	require.Equal(t, vertex, edges.Targets[:words])
	require.Len(t, edges.Labels, len(want)+1)
	require.Len(t, edges.Targets, len(edges.Labels)*words)
	got := map[int32][]int32{}
	for i, label := range edges.Labels[1:] {
		got[label] = unpack(edges.Targets[(i+1)*words:][:words])
	}
	require.Equal(t, want, got)
	return len(got)
}

// requireBatchAgrees checks that states have the same edges together as one by one.
func requireBatchAgrees(t *testing.T, space *statespace.Space, states [][]int32) {
	t.Helper()
	words := len(space.Start())
	vertices := make([]uint64, len(states)*words)
	for i, state := range states {
		space.Pack(state, vertices[i*words:])
	}
	type plainWalker struct{ statespace.Walker }
	walker := space.NewWalker()
	var want, got statespace.Edges
	for range 2 {
		wantEnds := statespace.SuccessorsOfAll(plainWalker{walker}, vertices, words, &want, []int32{7})
		require.Equal(t, wantEnds, statespace.SuccessorsOfAll(walker, vertices, words, &got, []int32{7}))
		require.Equal(t, want, got)
	}
}

func TestEveryReachableStateHasTheOraclesEdges(t *testing.T) {
	for seed := range uint64(200) {
		task := oracle.RandomTask(seed)
		space := statespace.New(task)
		walker := space.NewTaskWalker()
		states := oracle.Explore(task).States
		start := make([]int32, len(task.Variables))
		walker.Unpack(space.Start(), start)
		require.Equal(t, states[0], start)
		for _, state := range states {
			requireAgrees(t, task, space, walker, state)
		}
		requireBatchAgrees(t, space, states)
	}
}

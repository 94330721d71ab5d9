package crosscheck

import (
	"errors"
	"maps"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

type liftedEdge struct {
	to   replay.State
	cost *big.Rat
}

// edgesOf returns the edges by action.
func edgesOf(t *testing.T, machine *replay.Machine, state replay.State) map[string]liftedEdge {
	steps, err := machine.Candidates(t.Context(), state)
	require.NoError(t, err)
	edges := map[string]liftedEdge{}
	for _, step := range steps {
		next, cost, err := machine.Apply(t.Context(), state, step)
		if failure := (*replay.Failure)(nil); !errors.As(err, &failure) {
			require.NoError(t, err)
			edges[machine.Spell(step)] = liftedEdge{next, cost}
		}
	}
	return edges
}

// survey is the start of a lifted task's state space.
type survey struct {
	states []replay.State
	edges  []map[string]liftedEdge
	// optimum is nil if no plan was seen, and final only if the survey is complete.
	optimum              *big.Rat
	complete, isNegative bool
}

func newSurvey(t *testing.T, machine *replay.Machine) *survey {
	initial, err := machine.Initial(t.Context())
	require.NoError(t, err)
	s, index := &survey{states: []replay.State{initial}}, map[string]int{initial.Key(): 0}
	for from := 0; from < min(len(s.states), maxStates/2) && len(s.states[from].Key()) < 400; from++ {
		s.edges = append(s.edges, edgesOf(t, machine, s.states[from]))
		for _, name := range slices.Sorted(maps.Keys(s.edges[from])) {
			edge := s.edges[from][name]
			if _, known := index[edge.to.Key()]; !known {
				index[edge.to.Key()], s.states = len(s.states), append(s.states, edge.to)
			}
			s.isNegative = s.isNegative || edge.cost.Sign() < 0
		}
	}
	if s.complete = len(s.edges) == len(s.states); !s.isNegative {
		s.optimum = cheapest(0, len(s.states), func(i int) bool { return machine.CheckGoal(t.Context(), s.states[i]) == nil },
			func(from int, visit func(int, *big.Rat)) {
				if from < len(s.edges) {
					for _, edge := range s.edges[from] {
						visit(index[edge.to.Key()], edge.cost)
					}
				}
			})
	}
	return s
}

// cheapest is Dijkstra's algorithm at its plainest. It returns nil for no path within the limit of vertices.
func cheapest[V comparable](start V, limit int, isGoal func(V) bool, edges func(V, func(V, *big.Rat))) *big.Rat {
	open, closed := map[V]*big.Rat{start: new(big.Rat)}, map[V]bool{}
	for len(open) > 0 && len(closed) < limit {
		from := slices.MinFunc(slices.Collect(maps.Keys(open)), func(a, b V) int { return open[a].Cmp(open[b]) })
		distance := open[from]
		if isGoal(from) {
			return distance
		}
		delete(open, from)
		closed[from] = true
		edges(from, func(to V, cost *big.Rat) {
			if through := new(big.Rat).Add(distance, cost); !closed[to] && (open[to] == nil || through.Cmp(open[to]) < 0) {
				open[to] = through
			}
		})
	}
	return nil
}

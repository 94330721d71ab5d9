package potential

import (
	"math/rand/v2"
	"testing"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestLackAndRestAddUpToAtMostTheDistance(t *testing.T) {
	var informed, exact, failed int
	for seed := range uint64(600) {
		task, random := oracle.RandomTask(seed), rand.New(rand.NewPCG(seed, 3))
		space, costs := oracle.Explore(task), make([]int32, len(task.Actions))
		for action := range costs {
			costs[action] = []int32{0, 1, 1, 2, 3, 7, 5000, heuristic.Unusable}[random.IntN(3+int(seed%6))]
		}
		distances := func(costs []int32) []fixed.Cost {
			return space.Distances(func(edge oracle.Edge) fixed.Cost {
				if costs[edge.Action] == heuristic.Unusable {
					return fixed.Infinite
				}
				return fixed.Cost(costs[edge.Action])
			})
		}
		fitter := NewFitter(task, costs)
		fitter.Fit(t.Context(), 2000, nil) // it must be able to go on, for other samples
		function, _ := fitter.Fit(t.Context(), 1<<40, space.States[:min(len(space.States), int(seed%5))])
		if function == nil {
			failed++
			continue
		}
		whole, rest := distances(costs), distances(function.Rest)
		for i, state := range space.States {
			if lack := function.Potential(state); whole[i] < fixed.Infinite && lack+rest[i] > whole[i]*function.Scale {
				t.Fatalf("seed %d, state %d: %d + %d exceeds %d times %d", seed, i, lack, rest[i], function.Scale, whole[i])
			}
		}
		if lack := function.Potential(space.States[0]); lack > 0 && whole[0] < fixed.Infinite {
			if informed++; lack == whole[0]*function.Scale {
				exact++
			}
		}
	}
	if informed < 60 || exact < 20 || failed > 6 {
		t.Errorf("%d starts were informed and %d exact, and %d fits failed", informed, exact, failed)
	}
}

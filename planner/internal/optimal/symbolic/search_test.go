package symbolic

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/pruning/h2"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/optimal/rival"
)

func randomCosts(task *fdr.Task, seed uint64) []fixed.Cost {
	choices := [][]fixed.Cost{{1}, {0, 3}, {2, 4, 14}, {0, 1, 2, 5, 9, fixed.Infinite}, {0}}[seed/4%5]
	random, costs := rand.New(rand.NewPCG(seed, 7)), make([]fixed.Cost, len(task.Actions))
	for action := range costs {
		costs[action] = choices[random.IntN(len(choices))]
	}
	return costs
}

func planCost(t *testing.T, task *fdr.Task, costs []fixed.Cost, actions []int32) (cost fixed.Cost) {
	state := oracle.Explore(task).States[0]
	for _, action := range actions {
		if state = oracle.Apply(task, state, action); state == nil {
			t.Fatalf("action %d of %v does not apply", action, actions)
		}
		cost += costs[action]
	}
	if !fdr.Holds(task.Goal, state) {
		t.Fatalf("%v does not reach the goal", actions)
	}
	return cost
}

func TestBoundsAndPlansAgreeWithBruteForce(t *testing.T) {
	var solvable, metHalfway, reordered int
	for seed := range uint64(1500) {
		task := oracle.RandomTask(seed)
		costs := randomCosts(task, seed)
		want := oracle.Explore(task).Distances(func(edge oracle.Edge) fixed.Cost { return costs[edge.Action] })[0]
		searched := task
		if pruned, _, err := h2.Prune(t.Context(), task, 1<<40); err == nil && pruned.Unsolvable == "" && seed%3 > 0 {
			searched = pruned
		}
		s := New(searched, costs)
		if seed%7 < 3 { // invariants stay apart, and steps are broken off
			s.sizes.invariant, s.sizes.step = 2, 100
		}
		if seed%7 == 0 { // the order is reviewed again and again
			s.sizes.review, s.sizes.searchPerSetUp = 0, 0
			s.sizes.reviewFactor, s.sizes.worthwhileShare = 1.1, 0.99
		}
		proven, found := fixed.Cost(-1), fixed.Infinite
		err := s.Run(rival.Owner{
			Pause: func() error { return nil },
			Guard: func(int64) error { return nil },
			Offer: func(actions []int32) error { found = planCost(t, task, costs, actions); return nil },
			Prove: func(bound fixed.Cost) { proven = max(proven, bound) },
		})
		if err != nil || proven != want || found != want {
			t.Fatalf("seed %d: proved %d and found %d, want %d (%v)", seed, proven, found, want, err)
		}
		if want < fixed.Infinite {
			solvable++
		}
		if seed%7 == 0 && !slices.Equal(s.variables, order(searched, func(int64) {})) {
			reordered++
		}
		if s.best.fromStart > 0 && s.best.toGoal > 0 {
			metHalfway++
		}
	}
	if solvable < 300 || metHalfway < 50 || reordered < 5 {
		t.Errorf("only %d tasks had a plan, the sides met halfway in %d, and %d got a new order", solvable, metHalfway, reordered)
	}
}

func TestRefusedMemoryEndsTheSearch(t *testing.T) {
	task, refusal := oracle.RandomTask(1), errors.New("no memory")
	err := New(task, randomCosts(task, 1)).Run(rival.Owner{Pause: func() error { return nil }, Guard: func(int64) error { return refusal }})
	if !errors.Is(err, refusal) {
		t.Errorf("got %v", err)
	}
}

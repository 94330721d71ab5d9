package satisficing

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/workertest"
	"github.com/plandem-go/plandem/statespace"
)

// hidden blocks each action by some facts, and names one of them for each question.
type hidden struct {
	blockers, told [][]cover.Test
	err            error
}

func (h *hidden) obstacles(action int32, passes func(cover.Test) bool) ([]cover.Test, bool) {
	if at := slices.IndexFunc(h.told[action], passes); at >= 0 {
		return h.told[action][at:][:1], true
	}
	return nil, false
}

func (h *hidden) firstBlocker(state []int32, action int32) int {
	return slices.IndexFunc(h.blockers[action], func(test cover.Test) bool { return test.Passes(&cover.State{Values: state}) })
}

// walk runs a walker at most twice, and requires that its plan works in the true world.
func (h *hidden) walk(t *testing.T, task *fdr.Task) (plan []int32, err error) {
	t.Helper()
	space := statespace.New(task)
	reader, state := space.NewTaskWalker(), make([]int32, len(task.Variables))
	checker := Checker{Obstacles: h.obstacles, Check: func(vertex []uint64, action int32) (bool, error) {
		reader.Unpack(vertex, state)
		at := h.firstBlocker(state, action)
		if at >= 0 {
			h.told[action] = append(h.told[action], h.blockers[action][at])
		}
		return at < 0, h.err
	}}
	walker := NewWalker(Model{Task: task, Space: space, Costs: slices.Repeat([]int32{1}, len(task.Actions))})
	for run := 0; run < 2 && plan == nil && err == nil; run++ {
		plan, err = walker.Run(t.Context(), checker)
	}
	if plan != nil {
		for i, state := range workertest.RequirePlan(t, task, plan)[:len(plan)] {
			require.Negative(t, h.firstBlocker(state, plan[i]))
		}
	}
	return plan, err
}

func TestEveryWalkWorksInTheTrueWorld(t *testing.T) {
	for name, generate := range map[string]func(uint64) *fdr.Task{"facts": oracle.RandomTask, "numbers": oracle.RandomNumericTask} {
		found := 0
		for seed := range uint64(60) {
			task, random := generate(seed), rand.New(rand.NewPCG(seed, 5))
			world := &hidden{told: make([][]cover.Test, len(task.Actions))}
			for range task.Actions {
				v := random.IntN(len(task.Variables))
				blocker := cover.Test{Var: int32(v), Value: int32(random.IntN(2 * len(task.Variables[v].Atoms)))}
				world.blockers = append(world.blockers, []cover.Test{blocker})
			}
			plan, err := world.walk(t, task)
			require.NoError(t, err)
			found += min(len(plan), 1)
		}
		require.Greater(t, found, 5, name)
	}
}

func TestAWalkChargesOnTheWay(t *testing.T) {
	task := workertest.Couriers(6, 1).Ground(t)
	world := &hidden{blockers: make([][]cover.Test, len(task.Actions)), told: make([][]cover.Test, len(task.Actions))}
	plan, err := world.walk(t, task)
	require.NoError(t, err)
	require.True(t, slices.ContainsFunc(plan, func(action int32) bool { return task.Actions[action].Name == "charge" }))
}

// drawers has boxes in drawers of three places each. A box can neither leave nor
// enter a place behind another box, which the task does not say.
func drawers(boxes int32, seed uint64) (*fdr.Task, *hidden) {
	places, task, world := 3*boxes, &fdr.Task{}, &hidden{}
	random := rand.New(rand.NewPCG(seed, 9))
	starts, goals := random.Perm(int(places))[:boxes], random.Perm(int(places))
	taken := func(place, value int32) fdr.Fact { return fdr.Fact{Var: boxes + place, Value: value} }
	for box := range boxes {
		task.Variables, task.Init = append(task.Variables, fdr.Variable{Atoms: make([]string, places)}), append(task.Init, int32(starts[box]))
		task.Goal = append(task.Goal, fdr.Fact{Var: box, Value: int32(goals[box])})
	}
	for from := range places {
		task.Variables, task.Init = append(task.Variables, fdr.Variable{Atoms: make([]string, 2)}), append(task.Init, 0)
		if slices.Contains(starts, int(from)) {
			task.Init[boxes+from] = 1
		}
		for move := range boxes * places {
			box, to := move/places, move%places
			var blockers []cover.Test
			for place := range places {
				if place != from && (place/3 == from/3 && place < from || place/3 == to/3 && place < to) {
					blockers = append(blockers, cover.Test{Var: boxes + place, Value: 1})
				}
			}
			if to != from {
				task.Operators = append(task.Operators, fdr.Operator{
					Action: int32(len(task.Actions)), Pre: []fdr.Fact{{Var: box, Value: from}, taken(to, 0)},
					Effects: []fdr.Fact{{Var: box, Value: to}, taken(from, 0), taken(to, 1)},
				})
				task.Actions, world.blockers, world.told = append(task.Actions, fdr.Action{}), append(world.blockers, blockers), append(world.told, nil)
			}
		}
	}
	return task, world
}

func TestAWalkClearsWhatOnlyAnswersReveal(t *testing.T) {
	for seed := range uint64(10) {
		task, world := drawers(10, seed)
		plan, err := world.walk(t, task)
		require.NoError(t, err)
		require.NotNil(t, plan, "seed %d", seed)

		world.err = errors.New("the estimator failed")
		_, err = world.walk(t, task)
		require.ErrorIs(t, err, world.err)
	}
}

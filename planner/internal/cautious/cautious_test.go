package cautious

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

// hidden blocks each action by some facts, and names one of them for each question.
type hidden struct {
	blockers, told [][]cover.Test
	err            error
}

func firstPassing(tests []cover.Test, state []int32) int {
	return slices.IndexFunc(tests, func(test cover.Test) bool { return test.Passes(&cover.State{Values: state}) })
}

func (h *hidden) Recall(state []int32, action int32) ([]cover.Test, bool) {
	if at := firstPassing(h.told[action], state); at >= 0 {
		return h.told[action][at:][:1], true
	}
	return nil, false
}

func (h *hidden) Check(state []int32, action int32) (bool, error) {
	at := firstPassing(h.blockers[action], state)
	if at >= 0 {
		h.told[action] = append(h.told[action], h.blockers[action][at])
	}
	return at < 0, h.err
}

func (h *hidden) requireWorks(t *testing.T, task *fdr.Task, plan []int32) {
	state := task.Init
	for _, action := range plan {
		require.Negative(t, firstPassing(h.blockers[action], state))
		state = oracle.Apply(task, state, action)
		require.NotNil(t, state)
	}
	require.True(t, fdr.Holds(task.Goal, state))
}

func TestEveryPlanWorksInTheTrueWorld(t *testing.T) {
	found := 0
	for seed := range uint64(400) {
		task, random := oracle.RandomTask(seed), rand.New(rand.NewPCG(seed, 5))
		if !Supports(task) {
			continue
		}
		world := &hidden{told: make([][]cover.Test, len(task.Actions))}
		for range task.Actions {
			blocker := cover.Test{Var: int32(random.IntN(len(task.Variables))), Value: int32(random.IntN(4))}
			world.blockers = append(world.blockers, []cover.Test{blocker})
		}
		plan, err := New(task, world).Run()
		if require.NoError(t, err); plan != nil {
			world.requireWorks(t, task, plan)
			found += min(len(plan), 1)
		}
	}
	require.Greater(t, found, 30)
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
					blockers = append(blockers, testOf(taken(place, 1)))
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

func TestItClearsWhatOnlyAnswersReveal(t *testing.T) {
	for seed := range uint64(10) {
		task, world := drawers(10, seed)
		walker := New(task, world)
		plan, err := walker.Run()
		if plan == nil && err == nil {
			plan, err = walker.Run()
		}
		require.NoError(t, err)
		require.NotNil(t, plan, "seed %d", seed)
		world.requireWorks(t, task, plan)

		world.err = errors.New("the estimator failed")
		_, err = New(task, world).Run()
		require.ErrorIs(t, err, world.err)
	}
}

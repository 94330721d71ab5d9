package meansends_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/workertest"
)

func withAchiever(task *fdr.Task, seed uint64, run func(*meansends.Achiever, *meansends.Path)) {
	workertest.Run(task, seed, func(w *worker.Worker) {
		var path meansends.Path
		achiever := meansends.New(w, &structure.Index{})
		achiever.Restart(&path)
		run(achiever, &path)
	})
}

func TestAPathAlwaysAppliesAndSuccessIsTrue(t *testing.T) {
	for name, generate := range map[string]func(uint64) *fdr.Task{"facts": oracle.RandomTask, "numbers": oracle.RandomNumericTask} {
		achieved := map[bool]int{}
		for seed := range uint64(60) {
			task := generate(seed)
			withAchiever(task, seed, func(a *meansends.Achiever, path *meansends.Path) {
				a.Unguarded, a.Waits, a.Noise = seed%2 == 0, seed%3 == 0, 50*(seed%5)
				for v, variable := range task.Variables {
					fact, last := fdr.Fact{Var: int32(v), Value: a.Random.Int32N(int32(len(variable.Atoms)))}, path.Last
					isAchieved := a.Achieve(path, fact)
					steps := a.Steps(path)
					state := workertest.RequireSteps(t, task, steps)[len(steps)]
					require.Equal(t, state, a.Unpack(path.Vertex), "%s, seed %d", name, seed)
					if isAchieved && path.Last != last {
						require.Equal(t, fact.Value, state[v], "%s, seed %d", name, seed)
						achieved[variable.Derived]++
					}
				}
			})
		}
		require.Greater(t, achieved[false], 20, name)
		require.Greater(t, achieved[true], 2, name)
	}
}

func TestDistancesNeverExceedTheTrueOnes(t *testing.T) {
	for seed := range uint64(100) {
		task := oracle.RandomTask(seed)
		space := oracle.Explore(task)
		withAchiever(task, seed, func(a *meansends.Achiever, _ *meansends.Path) {
			for _, edge := range space.Edges {
				for v := 0; v < a.Layout.Basic && a.End == structure.None; v++ {
					to := a.Distances.To(fdr.Fact{Var: int32(v)})
					step := meansends.Length(task.Actions[edge.Action].Cost)
					require.LessOrEqual(t, to[space.States[edge.From][v]], step+to[space.States[edge.To][v]], "seed %d", seed)
				}
			}
		})
	}
}

func factOf(task *fdr.Task, atom string) fdr.Fact {
	v := slices.IndexFunc(task.Variables, func(v fdr.Variable) bool { return slices.Contains(v.Atoms, atom) })
	return fdr.Fact{Var: int32(v), Value: int32(slices.Index(task.Variables[v].Atoms, atom))}
}

func names(task *fdr.Task, steps []int32) (list []string) {
	for _, action := range steps {
		list = append(list, task.Actions[action].Name)
	}
	return list
}

var tank = workertest.Text{
	Domain: `(define (domain tank) (:requirements :numeric-fluents :action-costs)
	  (:predicates (home) (away) (late)) (:functions (total-cost) (fuel) (clock))
	  (:action pump :precondition (and (home) (<= (fuel) 40)) :effect (increase (fuel) 10))
	  (:action nap :precondition (< (clock) 90) :effect (assign (clock) 90))
	  (:action pause :precondition (< (clock) 30) :effect (assign (clock) 30))
	  (:action leave :precondition (and (home) (>= (fuel) 25) (>= (clock) 20))
	    :effect (and (not (home)) (away) (decrease (fuel) 25) (increase (clock) 5)))
	  (:action go-on :precondition (and (away) (>= (fuel) 15)) :effect (and (late) (decrease (fuel) 15) (increase (clock) 5))))`,
	Problem: `(define (problem p) (:domain tank) (:init (home) (= (fuel) 0) (= (clock) 0)) (:goal (and (away) (late))))`,
}

func TestItWaitsAndRefillsNoMoreThanItMust(t *testing.T) {
	task := tank.Ground(t)
	withAchiever(task, 1, func(a *meansends.Achiever, path *meansends.Path) {
		require.True(t, a.Achieve(path, factOf(task, "(away)")))
		require.ElementsMatch(t, []string{"pump", "pump", "pump", "pause", "leave"}, names(task, a.Steps(path)))
		require.Zero(t, a.Lacked)

		require.False(t, a.Achieve(path, factOf(task, "(late)")))
		at := slices.IndexFunc(task.Actions, func(action fdr.Action) bool { return action.Name == "pump" })
		require.Equal(t, a.Refills[a.RefillOf[at]].Refills, a.Lacked)
	})
}

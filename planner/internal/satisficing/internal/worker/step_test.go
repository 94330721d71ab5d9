package worker_test

import (
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/workertest"
	"github.com/plandem-go/plandem/statespace"
)

func newWorker(task *fdr.Task) *worker.Worker {
	problem, _ := worker.NewProblem(task)
	problem.SetCosts(slices.Repeat([]int32{1}, len(task.Actions)), nil)
	return worker.New(problem, worker.NewBestPlan(), 1)
}

func TestStepsAgreeWithTheOracle(t *testing.T) {
	for seed := range uint64(64) {
		task := oracle.RandomNumericTask(seed)
		if seed%4 == 0 {
			task = oracle.RandomTask(seed)
		}
		w := newWorker(task)
		w.CostSpace = statespace.New(task)
		walker, costWalker := w.Space().NewTaskWalker(), w.CostSpace.NewTaskWalker()
		var priced []*big.Rat
		w.SetCosts(w.Costs, func(vertex []uint64, _ int32) int32 {
			priced = costWalker.Numbers(vertex)
			return 1
		})
		truth := oracle.Explore(task)
		state, numbers := truth.States[0], truth.Numbers[0]
		vertex, steps := slices.Clone(w.Start), []int32{}
		for range 60 {
			action, before := w.Random.Int32N(int32(len(task.Actions))), slices.Clone(vertex)
			next, nextNumbers := oracle.Step(task, state, numbers, action)
			require.Equal(t, next != nil, w.Step(vertex, action) < fixed.Infinite, "seed %d", seed)
			if next == nil {
				require.Equal(t, before, vertex)
				continue
			}
			var changes []fdr.Fact
			for v, value := range next {
				require.Equal(t, value, w.Value(vertex, int32(v)), "seed %d", seed)
				if v < w.Layout.Basic && value != state[v] {
					changes = append(changes, fdr.Fact{Var: int32(v), Value: value})
				}
			}
			require.ElementsMatch(t, changes, w.Changes(before, vertex))
			for f, number := range walker.Numbers(vertex) {
				require.Zero(t, number.Cmp(nextNumbers[f]), "seed %d", seed)
				require.Zero(t, priced[f].Cmp(numbers[f]), "seed %d", seed)
			}
			state, numbers, steps = next, nextNumbers, append(steps, action)
		}
		require.Equal(t, vertex, w.Trajectory(steps)[len(steps)*len(vertex):])
	}
}

func TestOnlyACheaperValidPlanBecomesTheBest(t *testing.T) {
	for seed, c := range workertest.Cases(60) {
		least := fixed.Infinite
		for range 5 {
			plan := c.Wander()
			if len(plan.Steps) > 0 {
				require.False(t, c.Submit(plan.Steps[:len(plan.Steps)-1]).Exists(), "seed %d", seed)
			}
			least = min(least, c.Submit(plan.Steps).Cost)
			require.Equal(t, least, c.Best.Plan().Cost)
		}
		require.GreaterOrEqual(t, least, c.Distances[0])
	}
}

func TestResourcesAreToldFromOtherNumbers(t *testing.T) {
	const domain = `(define (domain d) (:predicates (done)) (:functions (fuel) (wear) (x) (speed))
	  (:action go :precondition (and (>= (fuel) 400) (< (wear) 9000))
	    :effect (and (decrease (fuel) 400) (increase (wear) 1) (increase (x) (speed))))
	  (:action refuel :precondition (< (fuel) 900) :effect (increase (fuel) 1))
	  (:action hurry :effect (increase (speed) 1))
	  (:action stop :precondition (= (x) 7) :effect (done)))`
	const problem = `(define (problem p) (:domain d) (:init (= (fuel) 900) (= (wear) 0) (= (x) 0) (= (speed) 1)) (:goal (done)))`
	lifted, _, err := pddl.Parse(t.Context(), pddl.Source{Data: []byte(domain)}, pddl.Source{Data: []byte(problem)})
	require.NoError(t, err)
	task, _, err := grounding.Ground(t.Context(), lifted, grounding.Options{KeepNumbers: true})
	require.NoError(t, err)
	w := newWorker(task)
	signs, fuel := map[string]int64{}, new(worker.Resource)
	for _, resource := range w.Resources() {
		signs[task.Fluents[resource.Fluent].Name] = resource.Sign
		if resource.Sign > 0 {
			fuel = resource
		}
	}
	require.Equal(t, map[string]int64{"(fuel)": 1, "(wear)": -1}, signs)

	after := func(names ...string) []uint64 {
		vertex := slices.Clone(w.Start)
		for _, name := range names {
			action := slices.IndexFunc(task.Actions, func(a fdr.Action) bool { return a.Name == name })
			require.Less(t, w.Step(vertex, int32(action)), fixed.Infinite)
		}
		return vertex
	}
	alike := func(a, b []uint64) bool { return slices.Equal(slices.Clone(w.Key(a)), w.Key(b)) }
	require.True(t, alike(after("go"), after("go", "refuel")))
	require.False(t, fuel.Binds())
	require.False(t, alike(after("go", "go"), after("go", "go", "refuel")))
	require.True(t, fuel.Binds())
	require.True(t, w.Dominates(after("go", "refuel"), after("go")))
	require.False(t, w.Dominates(after("go"), after("go", "refuel")))
}

package opengoals_test

import (
	"cmp"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/pruning/opengoals"
	"github.com/plandem-go/plandem/internal/pruning/phases"
	"github.com/plandem-go/plandem/internal/pruning/stubborn"
	"github.com/plandem-go/plandem/internal/pruning/symmetry"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/statespace"
)

func costsOf(task *fdr.Task) (costs []int64) {
	for _, action := range task.Actions {
		costs = append(costs, action.Cost)
	}
	return costs
}

func rulesOf(task *fdr.Task) *opengoals.Rules { return opengoals.Find(task, costsOf(task)) }

// requireSafe checks in every reachable state that some edge which is kept begins a cheapest
// plan, and one with the fewest steps among those. It returns how many edges were left out.
func requireSafe(t *testing.T, rules *opengoals.Rules, task *fdr.Task, withStubbornSets bool) (pruned int) {
	t.Helper()
	truth := oracle.ExploreUpTo(task, 400)
	if truth == nil {
		return 0
	}
	space := statespace.New(task)
	var inner statespace.Graph = space
	if sets, ok := stubborn.New(task, space); ok && withStubbornSets {
		inner = sets
	}
	costThenSteps := func(action int32) fixed.Cost { return 10_000*task.Actions[action].Cost + 1 }
	distances := truth.Distances(func(e oracle.Edge) fixed.Cost { return costThenSteps(e.Action) })
	walker, full := rules.Reduce(task, inner).NewWalker(), inner.NewWalker()
	for i, state := range truth.States {
		if distances[i] == 0 || distances[i] == fixed.Infinite {
			continue
		}
		vertex := spacetest.Vertex(space, state, truth.Numbers[i])
		var kept, all statespace.Edges
		walker.Successors(vertex, &kept)
		full.Successors(vertex, &all)
		pruned += len(all.Labels) - len(kept.Labels)
		best := fixed.Infinite
		for j, action := range kept.Labels {
			next, numbers := oracle.Step(task, state, truth.Numbers[i], action)
			require.Equal(t, spacetest.Vertex(space, next, numbers), kept.Targets[j*len(vertex):][:len(vertex)])
			to, _ := truth.Index(next, numbers...)
			best = min(best, fixed.Add(costThenSteps(action), distances[to]))
		}
		require.Equal(t, distances[i], best)
	}
	return pruned
}

func TestEveryStateKeepsAnOptimalPlan(t *testing.T) {
	seeds, _ := strconv.ParseUint(cmp.Or(os.Getenv("PLANDEM_SEEDS"), "40"), 10, 64)
	for name, generate := range map[string]func(uint64) *fdr.Task{
		"loose":       spacetest.Shape{Copies: []int{1, 1, 1}}.Task,
		"conditional": spacetest.Shape{Copies: []int{1, 1}, Conditional: true, Axioms: true}.Task,
		"team":        spacetest.Team,
	} {
		pruned, prunedInPhases := 0, 0
		for seed := range seeds {
			task := generate(seed)
			rules := rulesOf(task)
			if rules == nil {
				continue
			}
			pruned += requireSafe(t, rules, task, seed%3 == 0)
			if sorted, _ := phases.Sort(t.Context(), task); sorted != nil {
				prunedInPhases += requireSafe(t, rules, sorted, seed%3 == 0)
			}
		}
		assert.Greater(t, pruned, 10, name)
		assert.True(t, name != "team" || prunedInPhases > 10, "%d in phases", prunedInPhases)
	}
}

func TestDroppingUselessOperatorsAndSymmetriesOnTopKeepTheOptimum(t *testing.T) {
	checked := 0
	for seed := range uint64(200) {
		task := spacetest.Shape{Copies: []int{3}}.Task(seed)
		rules := rulesOf(task)
		if rules == nil {
			continue
		}
		truth, useful := oracle.Explore(task), oracle.Explore(opengoals.WithoutUseless(task))
		require.Equal(t, truth.Distances(truth.PDDLCost)[0], useful.Distances(useful.PDDLCost)[0])
		group, _, err := symmetry.Find(t.Context(), task, costsOf(task), 1<<40)
		require.NoError(t, err)
		if space := statespace.New(task); group != nil {
			require.Equal(t, truth.Distances(truth.PDDLCost)[0], spacetest.Solve(task, group.Reduce(space, rules.Reduce(task, space))).Cost)
			checked++
		}
	}
	assert.Greater(t, checked, 10)
}

func TestGoalsThatCanBeMetAtOnceAreMetInOneOrder(t *testing.T) {
	task := &fdr.Task{Init: make([]int32, 8)}
	for lamp := range int32(8) {
		on := []fdr.Fact{{Var: lamp, Value: 1}}
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2)})
		task.Goal = append(task.Goal, on...)
		task.Operators = append(task.Operators, fdr.Operator{Action: lamp, Effects: on})
		task.Actions = append(task.Actions, fdr.Action{Cost: 1})
	}
	space, rules := statespace.New(task), rulesOf(task)
	assert.Len(t, spacetest.Solve(task, rules.Reduce(task, space)).Vertices, 9)
	assert.True(t, rules.Pays(task, space))
}

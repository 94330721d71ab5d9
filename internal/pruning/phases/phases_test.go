package phases

import (
	"cmp"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
)

// requireSameOptimum checks under several costs that the sorted task has the
// optimum of the other, and in each of its states that its edges, goals and mutexes are true.
// It reports whether the task had phases and a plan.
func requireSameOptimum(t *testing.T, task *fdr.Task, seed uint64) bool {
	t.Helper()
	sorted, err := sortBy(t.Context(), task, 2)
	require.NoError(t, err)
	if sorted == nil {
		return false
	}
	truth := oracle.ExploreUpTo(task, 600)
	if truth == nil {
		return false
	}
	oracle.RequireWellFormed(t, sorted)
	reduced := oracle.Explore(sorted)
	random, costs := rand.New(rand.NewPCG(seed, 3)), make([]fixed.Cost, len(task.Actions))
	cost := func(edge oracle.Edge) fixed.Cost { return costs[edge.Action] }
	for range 3 {
		for action := range costs {
			costs[action] = random.Int64N(10)
		}
		require.Equal(t, truth.Distances(cost)[0], reduced.Distances(cost)[0], "seed %d", seed)
	}
	// Each state stands for the one that the first path to it leads to.
	real := map[int]int{0: 0}
	for _, edge := range reduced.Edges {
		next, numbers := oracle.Step(task, truth.States[real[edge.From]], truth.Numbers[real[edge.From]], edge.Action)
		require.NotNil(t, next, "seed %d", seed)
		require.Equal(t, fdr.Holds(task.Goal, next), fdr.Holds(sorted.Goal, reduced.States[edge.To]), "seed %d", seed)
		if _, known := real[edge.To]; !known {
			real[edge.To], _ = truth.Index(next, numbers...)
		}
	}
	for _, state := range reduced.States {
		for _, mutex := range sorted.Mutexes {
			holding := slices.DeleteFunc(slices.Clone(mutex), func(fact fdr.Fact) bool { return state[fact.Var] != fact.Value })
			require.LessOrEqual(t, len(holding), 1, "seed %d", seed)
		}
	}
	return truth.Distances(cost)[0] < fixed.Infinite
}

func TestSortedTasksHaveTheSameOptimum(t *testing.T) {
	seeds, _ := strconv.ParseUint(cmp.Or(os.Getenv("PLANDEM_SEEDS"), "200"), 10, 64)
	for name, generate := range map[string]func(uint64) *fdr.Task{
		"plain":       spacetest.Shape{Copies: []int{1, 1, 1}}.Task,
		"conditional": spacetest.Shape{Copies: []int{1, 1}, Conditional: true, Axioms: true}.Task,
		"team":        spacetest.Team,
	} {
		checked := 0
		for seed := range seeds {
			if requireSameOptimum(t, generate(seed), seed) {
				checked++
			}
		}
		assert.Greater(t, checked, 5, name)
	}
}

// twoAtATap has two switches, each of which can be flipped back and forth. The
// way to its goal takes 1 from a stock of 2, and needs some amount to be there.
func twoAtATap(needs [2]int64) *fdr.Task {
	task := &fdr.Task{Fluents: []fdr.Fluent{{Init: big.NewRat(2, 1), Unit: big.NewRat(1, 1)}}, Init: make([]int32, 4), Variables: make([]fdr.Variable, 4)}
	take := []fdr.Update{{Value: &fdr.Expression{Constant: big.NewRat(-1, 1)}}}
	for v := range int32(2) {
		enough := &fdr.Expression{Constant: big.NewRat(-needs[v], 1), Terms: []fdr.Term{{Coefficient: big.NewRat(1, 1)}}}
		task.Variables[v].Atoms = make([]string, 2)
		task.Variables[2+v] = fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: enough}}
		on, off := []fdr.Fact{{Var: v, Value: 1}}, []fdr.Fact{{Var: v}}
		task.Goal = append(task.Goal, on...)
		task.Actions = append(task.Actions, fdr.Action{Cost: 1}, fdr.Action{Cost: 1})
		task.Operators = append(task.Operators,
			fdr.Operator{Action: 2 * v, Pre: append(off, fdr.Fact{Var: 2 + v, Value: 1}), Effects: on, Updates: take},
			fdr.Operator{Action: 2*v + 1, Pre: on, Effects: off})
	}
	return task
}

func TestAStockTiesOnlyThoseWhoMustLeaveDifferentAmounts(t *testing.T) {
	assert.True(t, requireSameOptimum(t, twoAtATap([2]int64{1, 1}), 0))
	for _, needs := range [][2]int64{{1, 2}, {2, 1}} {
		sorted, err := sortBy(t.Context(), twoAtATap(needs), 2)
		require.NoError(t, err)
		assert.Nil(t, sorted)
	}
}

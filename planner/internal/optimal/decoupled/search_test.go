package decoupled_test

import (
	"cmp"
	"errors"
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
	"github.com/plandem-go/plandem/planner/internal/optimal/decoupled"
	"github.com/plandem-go/plandem/planner/internal/optimal/rival"
)

// randomFork has a vehicle, variable 0, and two parts whose steps mostly need it somewhere.
// With an odd seed, some steps of the first use up a stock, and cost what is left of it.
func randomFork(seed uint64) *fdr.Task {
	const places, values, basic = 4, 4, 3
	random := rand.New(rand.NewPCG(seed, 11))
	task := &fdr.Task{Init: make([]int32, basic)}
	for range basic {
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, values)})
	}
	stock := []fdr.Term{{Coefficient: big.NewRat(1, 1)}}
	if seed%2 == 1 {
		task.Fluents = []fdr.Fluent{{Init: big.NewRat(2, 1), Unit: big.NewRat(1, 1)}}
		isLeft := &fdr.Comparison{Value: &fdr.Expression{Constant: new(big.Rat), Terms: stock}, Strict: true}
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: isLeft})
		task.Init = append(task.Init, 0)
	}
	isNearHome := int32(len(task.Variables))
	task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Layer: 1})
	task.Init = append(task.Init, 0)
	task.Axioms = []fdr.Axiom{{Head: isNearHome, Body: []fdr.Fact{{}}}, {Head: isNearHome, Body: []fdr.Fact{{Value: 1}}}}
	for variable := range int32(basic) {
		if variable > 0 || random.IntN(2) == 0 {
			task.Goal = append(task.Goal, fdr.Fact{Var: variable, Value: random.Int32N(values)})
		}
		for range 9 {
			action := fdr.Action{Cost: random.Int64N(6)}
			operator := fdr.Operator{Action: int32(len(task.Actions)), Effects: []fdr.Fact{{Var: variable, Value: random.Int32N(values)}}}
			if variable > 0 && random.IntN(8) > 0 {
				operator.Pre = []fdr.Fact{{Value: random.Int32N(places)}}
			}
			operator.Pre = append(operator.Pre, fdr.Fact{Var: variable, Value: random.Int32N(values)})
			if variable == 1 && seed%2 == 1 && random.IntN(2) == 0 {
				operator.Pre = append(operator.Pre, fdr.Fact{Var: basic, Value: 1})
				operator.Updates = []fdr.Update{{Value: &fdr.Expression{Constant: big.NewRat(-1, 1)}}}
				action.Surcharges = []fdr.Surcharge{{Extra: &fdr.Expression{Constant: new(big.Rat), Terms: stock}}}
			}
			if random.IntN(8) == 0 {
				operator.Pre = append(operator.Pre, fdr.Fact{Var: isNearHome, Value: random.Int32N(2)})
			}
			if random.IntN(60) == 0 { // it may tie two factors together
				when := []fdr.Fact{{Var: random.Int32N(basic), Value: random.Int32N(values)}}
				operator.Conditional = []fdr.ConditionalEffect{{When: when, Set: fdr.Fact{Var: variable}}}
			}
			task.Actions, task.Operators = append(task.Actions, action), append(task.Operators, operator)
		}
	}
	return task
}

func costsOf(task *fdr.Task) rival.Costs {
	costs := rival.Costs{PaysSurcharges: true}
	for _, action := range task.Actions {
		costs.Least = append(costs.Least, action.Cost)
	}
	return costs
}

func planCost(t *testing.T, truth *oracle.Space, at int, actions []int32) (cost fixed.Cost) {
	for _, action := range actions {
		next, numbers := oracle.Step(truth.Task, truth.States[at], truth.Numbers[at], action)
		require.NotNil(t, next)
		to, _ := truth.Index(next, numbers...)
		cost += truth.PDDLCost(oracle.Edge{From: at, To: to, Action: action})
		at = to
	}
	require.True(t, fdr.Holds(truth.Task.Goal, truth.States[at]))
	return cost
}

func startingAt(truth *oracle.Space, at int) *fdr.Task {
	task := *truth.Task
	task.Init, task.Fluents = slices.Clone(truth.States[at]), slices.Clone(task.Fluents)
	for v, variable := range task.Variables {
		if variable.Derived {
			task.Init[v] = 0
		}
	}
	for f := range task.Fluents {
		task.Fluents[f].Init = truth.Numbers[at][f]
	}
	return &task
}

// requireOptimal searches from every state of a task that suits the search. It returns how many had a plan.
func requireOptimal(t *testing.T, task *fdr.Task) (solvable int) {
	truth := oracle.Explore(task)
	for at, want := range truth.Distances(truth.PDDLCost) {
		proven, found := fixed.Cost(-1), fixed.Infinite
		require.NoError(t, decoupled.New(startingAt(truth, at), costsOf(task)).Run(t.Context(), rival.Owner{
			Pause: func() error { return nil },
			Guard: func(int64) error { return nil },
			Offer: func(actions []int32) error { found = planCost(t, truth, at, actions); return nil },
			Prove: func(bound fixed.Cost) { proven = max(proven, bound) },
		}))
		if proven < 0 {
			return solvable
		}
		require.Equal(t, want, proven)
		require.Equal(t, want, found)
		if want < fixed.Infinite {
			solvable++
		}
	}
	return solvable
}

func TestBoundsAndPlansAgreeWithBruteForceInEveryState(t *testing.T) {
	seeds, _ := strconv.ParseUint(cmp.Or(os.Getenv("PLANDEM_SEEDS"), "60"), 10, 64)
	solvable := 0
	for seed := range seeds {
		solvable += requireOptimal(t, randomFork(seed))
	}
	assert.Greater(t, solvable, 200)
}

func TestRefusedMemoryEndsTheSearch(t *testing.T) {
	// Every set of the vehicle's places gives the parts other prices.
	const places = 14
	task := &fdr.Task{Variables: []fdr.Variable{{Atoms: make([]string, places)}}, Init: make([]int32, places+1)}
	for place := range int32(places) {
		there, served := []fdr.Fact{{Value: place}}, []fdr.Fact{{Var: 1 + place, Value: 1}}
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2)})
		task.Goal = append(task.Goal, served...)
		task.Actions = append(task.Actions, fdr.Action{Cost: 1}, fdr.Action{Cost: 1})
		task.Operators = append(task.Operators, fdr.Operator{Action: 2 * place, Effects: there}, fdr.Operator{Action: 2*place + 1, Pre: there, Effects: served})
	}
	refusal := errors.New("no memory")
	owner := rival.Owner{Pause: func() error { return nil }, Guard: func(int64) error { return refusal }, Prove: func(fixed.Cost) {}}
	assert.ErrorIs(t, decoupled.New(task, costsOf(task)).Run(t.Context(), owner), refusal)
}

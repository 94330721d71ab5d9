package satisficing

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/statespace"
)

// randomTask has numbers for every fourth seed.
func randomTask(seed uint64) *fdr.Task {
	if seed%4 == 3 {
		return oracle.RandomNumericTask(seed / 4)
	}
	return oracle.RandomTask(seed)
}

// randomModel has an unusable action for some seeds, and costs by state for others.
func randomModel(task *fdr.Task, seed uint64) Model {
	random := rand.New(rand.NewPCG(seed, 2))
	model := Model{Task: task, Space: statespace.New(task)}
	for range task.Actions {
		model.Costs = append(model.Costs, random.Int32N(7))
	}
	if seed%3 == 0 {
		model.Costs[random.IntN(len(model.Costs))] = heuristic.Unusable
	}
	if seed%5 < 2 {
		model.EdgeCost = func(vertex []uint64, action int32) int32 {
			cost := rand.New(rand.NewPCG(vertex[0]+seed, uint64(action))).Int32N(10)
			return []int32{cost, heuristic.Unusable}[cost/9]
		}
	}
	return model
}

func edgeCost(model Model, state []int32, numbers []*big.Rat, action int32) fixed.Cost {
	cost := model.Costs[action]
	if model.EdgeCost != nil && cost != heuristic.Unusable {
		cost = model.EdgeCost(spacetest.Vertex(model.Space, state, numbers), action)
	}
	if cost == heuristic.Unusable {
		return fixed.Infinite
	}
	return fixed.Cost(cost)
}

func optimum(model Model) fixed.Cost {
	space := oracle.Explore(model.Task)
	return space.Distances(func(edge oracle.Edge) fixed.Cost {
		return edgeCost(model, space.States[edge.From], space.Numbers[edge.From], edge.Action)
	})[0]
}

// price is fixed.Infinite for nil, and for steps that are no plan.
func price(model Model, plan []int32) (cost fixed.Cost) {
	var numbers []*big.Rat
	for _, fluent := range model.Task.Fluents {
		numbers = append(numbers, fluent.Init)
	}
	state := oracle.Derive(model.Task, slices.Clone(model.Task.Init), numbers...)
	for _, action := range plan {
		next, nextNumbers := oracle.Step(model.Task, state, numbers, action)
		if next == nil {
			return fixed.Infinite
		}
		cost = fixed.Add(cost, edgeCost(model, state, numbers, action))
		state, numbers = next, nextNumbers
	}
	if plan == nil || !fdr.Holds(model.Task.Goal, state) {
		return fixed.Infinite
	}
	return cost
}

// runUntil requires that each plan beats the last, and returns the last.
func runUntil(t *testing.T, search *Search, model Model, last []int32, instalment heuristic.Work, done func(last []int32) bool) []int32 {
	t.Helper()
	for !done(last) {
		plan, err := search.Run(t.Context(), instalment)
		require.NoError(t, err)
		if plan != nil {
			require.Less(t, price(model, plan), price(model, last))
			last = plan
		}
	}
	return last
}

func exhaust(t *testing.T, search *Search, model Model, last []int32, instalment heuristic.Work) []int32 {
	t.Helper()
	return runUntil(t, search, model, last, instalment, func([]int32) bool { return search.Exhausted() })
}

func solve(t *testing.T, model Model, threads int, instalment heuristic.Work) []int32 {
	t.Helper()
	search := New(model, threads)
	defer search.Release()
	return exhaust(t, search, model, nil, instalment)
}

func variable(values int32) fdr.Variable {
	var v fdr.Variable
	for value := range values {
		v.Atoms = append(v.Atoms, fmt.Sprintf("(x%d)", value))
	}
	return v
}

func (m *Model) addAction(cost int32, pre, effects []fdr.Fact) {
	m.Task.Operators = append(m.Task.Operators, fdr.Operator{Action: int32(len(m.Costs)), Pre: pre, Effects: effects})
	m.Task.Actions, m.Costs = append(m.Task.Actions, fdr.Action{}), append(m.Costs, cost)
}

// lamps has n lamps to light, each by a expensive action and by a cheap one.
func lamps(n int32) Model {
	model := Model{Task: &fdr.Task{Init: make([]int32, n)}}
	for v := range n {
		lit := []fdr.Fact{{Var: v, Value: 1}}
		model.Task.Variables, model.Task.Goal = append(model.Task.Variables, variable(2)), append(model.Task.Goal, lit...)
		model.addAction(9, nil, lit)
		model.addAction(2, nil, lit)
	}
	return model
}

// ringRoad has a van take parcels between stops on a circle, each to the next
// stop, and return to stop 0. The stops are numbered at random, and the one best
// way is round the circle.
func ringRoad(stops int32) (model Model, best fixed.Cost) {
	const waiting, loaded, delivered = 0, 1, 2
	model.Task = &fdr.Task{Variables: []fdr.Variable{variable(stops)}, Init: []int32{0}, Goal: []fdr.Fact{{}}}
	places := append([]int{0}, rand.New(rand.NewPCG(1, 1)).Perm(int(stops)-1)...)
	at := make([]fdr.Fact, stops)
	for stop := range stops {
		places[stop] += min(int(stop), 1)
		at[places[stop]] = fdr.Fact{Value: stop}
	}
	chord := func(a, b int) int32 { return int32(1000 * math.Abs(math.Sin(math.Pi*float64(a-b)/float64(stops)))) }
	for a := range at {
		for b := range at {
			if a != b {
				model.addAction(chord(a, b), at[a:a+1], at[b:b+1])
			}
		}
	}
	for _, first := range rand.New(rand.NewPCG(2, 2)).Perm(int(stops-1) / 2) {
		v := int32(len(model.Task.Init))
		model.Task.Variables, model.Task.Init = append(model.Task.Variables, variable(3)), append(model.Task.Init, waiting)
		model.Task.Goal = append(model.Task.Goal, fdr.Fact{Var: v, Value: delivered})
		model.addAction(0, []fdr.Fact{at[2*first+1], {Var: v, Value: waiting}}, []fdr.Fact{{Var: v, Value: loaded}})
		model.addAction(0, []fdr.Fact{at[2*first+2], {Var: v, Value: loaded}}, []fdr.Fact{{Var: v, Value: delivered}})
	}
	return model, fixed.Cost(stops * chord(0, 1))
}

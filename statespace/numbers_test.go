package statespace_test

import (
	"fmt"
	"math/big"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/statespace"
)

// requireSameGraph compares every state and edge with the oracle's.
func requireSameGraph(t *testing.T, want *oracle.Space) {
	t.Helper()
	task := want.Task
	space := statespace.New(task)
	walker, words := space.NewTaskWalker(), len(space.Start())
	vertices := make([][]uint64, len(want.States))
	for i, state := range want.States {
		vertices[i] = make([]uint64, words)
		require.NoError(t, space.PackNumbers(want.Numbers[i], vertices[i]))
		space.Pack(state, vertices[i])
	}
	require.Equal(t, vertices[0], space.Start())
	edges, values, multiples := want.Edges, make([]int32, len(task.Variables)), make([]int64, len(task.Fluents))
	for i, vertex := range vertices {
		walker.Unpack(vertex, values)
		require.Equal(t, want.States[i], values)
		require.Equal(t, fdr.Holds(task.Goal, values), walker.IsGoal(vertex))
		fast := walker.Multiples(vertex, multiples)
		for f, number := range walker.Numbers(vertex) {
			require.Zero(t, number.Cmp(want.Numbers[i][f]))
			require.True(t, !fast || new(big.Rat).Mul(big.NewRat(multiples[f], 1), task.Fluents[f].Unit).Cmp(number) == 0)
		}
		wanted, found := map[int32][]uint64{}, map[int32][]uint64{}
		for ; len(edges) > 0 && edges[0].From == i; edges = edges[1:] {
			if edge := edges[0]; edge.To != i {
				wanted[edge.Action] = vertices[edge.To]
				require.Equal(t, want.PDDLCost(edge), walker.Cost(vertex, edge.Action))
			}
		}
		var list statespace.Edges
		walker.Successors(vertex, &list)
		for j, label := range list.Labels {
			found[label] = list.Targets[j*words:][:words]
		}
		require.Equal(t, wanted, found)
	}
	require.NoError(t, space.Err())
}

// addThresholds adds comparisons, so that there are many of one sum, and more variables than fit a word.
func addThresholds(task *fdr.Task, count int) {
	for i := range count {
		terms := []fdr.Term{{Fluent: int32(i % 2), Coefficient: big.NewRat(int64(3*(i%4)-4), 2)}}
		comparison := &fdr.Comparison{Value: &fdr.Expression{Constant: big.NewRat(int64(i-count/2), 6), Terms: terms}, Strict: i%5 < 2}
		task.Variables, task.Init = append(task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: comparison}), append(task.Init, 0)
	}
}

// magnify multiplies every fluent of a task by a factor, which leaves its graph as it is.
func magnify(task *fdr.Task, factor *big.Rat) {
	times := func(x, y *big.Rat) *big.Rat { return new(big.Rat).Mul(x, y) }
	var shrunk func(e *fdr.Expression, outer *big.Rat) *fdr.Expression
	shrunk = func(e *fdr.Expression, outer *big.Rat) *fdr.Expression {
		result := &fdr.Expression{Constant: times(e.Constant, outer)}
		for _, term := range e.Terms {
			result.Terms = append(result.Terms, fdr.Term{Fluent: term.Fluent, Coefficient: new(big.Rat).Quo(times(term.Coefficient, outer), factor)})
		}
		for _, p := range e.Products {
			result.Products = append(result.Products, fdr.Product{Left: shrunk(p.Left, outer), Right: shrunk(p.Right, big.NewRat(1, 1)), Divides: p.Divides})
		}
		return result
	}
	for f, fluent := range task.Fluents {
		task.Fluents[f] = fdr.Fluent{Init: times(fluent.Init, factor), Unit: fluent.Unit}
	}
	for _, variable := range task.Variables {
		if variable.Comparison != nil {
			variable.Comparison.Value = shrunk(variable.Comparison.Value, factor)
		}
	}
	for _, op := range task.Operators {
		for i := range op.Updates {
			op.Updates[i].Value = shrunk(op.Updates[i].Value, factor)
		}
		for i, surcharge := range task.Actions[op.Action].Surcharges {
			task.Actions[op.Action].Surcharges[i].Extra = shrunk(surcharge.Extra, big.NewRat(1, 1))
		}
	}
}

func TestNumericTasksHaveTheOraclesGraphAtEveryMagnitude(t *testing.T) {
	for seed := range uint64(32) {
		task := oracle.RandomNumericTask(seed)
		if seed%3 == 0 {
			addThresholds(task, 70)
		}
		oracle.RequireWellFormed(t, task)
		requireSameGraph(t, oracle.Explore(task))
		// Around the sizes at which a field, a product and a sum overflow.
		power := []uint{28, 31, 57, 59, 60, 70}[seed/2%6]
		magnify(task, new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), power)))
		requireSameGraph(t, oracle.Explore(task))
	}
}

func TestTaskWithoutNumbersGivesLowerBounds(t *testing.T) {
	informed := 0
	for seed := range uint64(64) {
		full := oracle.Explore(oracle.RandomNumericTask(seed))
		projected := full.Task.WithoutNumbers()
		require.Empty(t, projected.Fluents)
		for i, distance := range full.Distances(full.PDDLCost)[:8] {
			projected.Init = full.States[i]
			relaxed := oracle.Explore(projected)
			bound := relaxed.Distances(relaxed.PDDLCost)[0]
			require.LessOrEqual(t, bound, distance)
			informed += int(min(bound, 1))
		}
	}
	assert.Greater(t, informed, 20)
}

func TestNumberTooLargeToHoldIsAnErrorAndNoEdge(t *testing.T) {
	x := &fdr.Expression{Constant: new(big.Rat), Terms: []fdr.Term{{Coefficient: big.NewRat(1, 1)}}}
	square := &fdr.Expression{Constant: new(big.Rat), Products: []fdr.Product{{Left: x, Right: x}}}
	task := &fdr.Task{
		Fluents:   []fdr.Fluent{{Name: "(x)", Init: big.NewRat(2, 1), Unit: big.NewRat(1, 1)}},
		Actions:   []fdr.Action{{Name: "square", Surcharges: []fdr.Surcharge{{Extra: x}}}},
		Operators: []fdr.Operator{{Updates: []fdr.Update{{Value: square, Assigns: true}}}},
	}
	space := statespace.New(task)
	walker, vertex := space.NewTaskWalker(), space.Start()
	for power := uint(1); len(vertex) > 0; power *= 2 {
		require.NoError(t, space.Err())
		require.Equal(t, new(big.Int).Lsh(big.NewInt(1), power).String(), walker.Values(vertex)["(x)"].RatString())
		var edges statespace.Edges
		walker.Successors(vertex, &edges)
		vertex = edges.Targets
	}
	require.ErrorContains(t, space.Err(), "(x) needs more than")

	space = statespace.New(task)
	vertex = space.Start()
	require.NoError(t, space.PackNumbers([]*big.Rat{big.NewRat(1<<60, 1)}, vertex))
	space.NewTaskWalker().Cost(vertex, 0)
	require.ErrorIs(t, space.Err(), fixed.ErrOverflow)
	assert.Equal(t, big.NewRat(1<<60, 1).String(), space.NewTaskWalker().ExactCost(vertex, 0).String())
}

func TestNumbersStayExactAndEqualPastTheEndsOfTheirFields(t *testing.T) {
	// Two open fields share a word, and so do three once there are many.
	for fluents, end := range map[int]int64{2: 1 << 30, 7: 1 << 19} {
		task := &fdr.Task{Actions: make([]fdr.Action, 2), Operators: []fdr.Operator{{Action: 0}, {Action: 1}}}
		numbers := make([]*big.Rat, fluents)
		for f := range int64(fluents) {
			task.Fluents = append(task.Fluents, fdr.Fluent{Init: new(big.Rat), Unit: big.NewRat(1, 1)})
			direction := 2*(f%2) - 1
			numbers[f] = big.NewRat(direction*(end-2-f), 1)
			for o, sign := range []int64{direction, -direction} {
				update := fdr.Update{Fluent: int32(f), Value: &fdr.Expression{Constant: big.NewRat(sign, 1)}}
				task.Operators[o].Updates = append(task.Operators[o].Updates, update)
			}
		}
		space := statespace.New(task)
		start := space.Start()
		require.Len(t, start, (fluents+2)/3)
		require.NoError(t, space.PackNumbers(numbers, start))
		var group sync.WaitGroup
		paths := make([][][]uint64, 3)
		for i := range paths {
			group.Go(func() { paths[i] = thereAndBack(space.NewWalker(), start, 12) })
		}
		group.Wait()
		assert.Equal(t, paths[:2], paths[1:])
		for step, vertex := range paths[0][:13] {
			assert.Equal(t, vertex, paths[0][24-step])
			assert.Equal(t, fmt.Sprint(end-3+int64(step)), space.NewTaskWalker().Numbers(vertex)[1].RatString())
		}
		assert.False(t, space.NewTaskWalker().Multiples(paths[0][12], make([]int64, fluents)))
	}
}

// thereAndBack takes action 0 a number of times, and then action 1 as often.
func thereAndBack(walker statespace.Walker, start []uint64, steps int) [][]uint64 {
	path := [][]uint64{start}
	for step := range 2 * steps {
		var edges statespace.Edges
		walker.Successors(path[step], &edges)
		path = append(path, edges.Targets[slices.Index(edges.Labels, int32(step/steps))*len(start):][:len(start)])
	}
	return path
}

// drain has a battery, a test of it against each of many amounts, and one action that takes the first of those.
func drain(amount func(i int) *big.Rat, unit *big.Rat) *fdr.Task {
	const amounts = 200
	task := &fdr.Task{Fluents: []fdr.Fluent{{Name: "(battery)", Init: new(big.Rat).Mul(amount(1), big.NewRat(12, 1)), Unit: unit}}}
	for i := range amounts {
		needed := new(big.Rat).Neg(amount(i + 1))
		value := &fdr.Expression{Constant: needed, Terms: []fdr.Term{{Coefficient: big.NewRat(1, 1)}}}
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: value}})
	}
	task.Init = make([]int32, amounts)
	task.Actions = []fdr.Action{{Name: "go"}}
	step := &fdr.Expression{Constant: new(big.Rat).Neg(amount(1))}
	task.Operators = []fdr.Operator{{Pre: []fdr.Fact{{Var: 0, Value: 1}}, Updates: []fdr.Update{{Value: step}}}}
	return task
}

func TestProductsOfFloatsAreExactAndSeldomNeedFractions(t *testing.T) {
	// Some of these are just above a multiple of the first, some just below, and some equal to it.
	amount := func(i int) *big.Rat {
		return new(big.Rat).Mul(new(big.Rat).SetFloat64(0.1), new(big.Rat).SetFloat64(float64(i)*1.1))
	}
	task := drain(amount, new(big.Rat).SetFloat64(0x1p-110))
	requireSameGraph(t, oracle.Explore(task))

	space := statespace.New(task)
	walker, start, values := space.NewTaskWalker(), space.Start(), make([]int32, len(task.Variables))
	var edges statespace.Edges
	assert.Less(t, testing.AllocsPerRun(10, func() {
		edges = statespace.Edges{Labels: edges.Labels[:0], Targets: edges.Targets[:0]}
		walker.Successors(start, &edges)
		walker.Unpack(start, values)
	}), 50.0, "fractions take ten allocations for each of the 200 tests")
}

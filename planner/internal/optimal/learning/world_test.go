package learning_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/optimal/learning"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/boardtest"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

const lastLevel = 3

// world prices each action of a task by the values of a few variables. Level 1
// holds in all states, and levels 2 and 3 say which values they have read.
type world struct {
	seed  uint64
	space *oracle.Space
	// reads has the variables of each action, and class, unless nil, groups the actions.
	reads [][]int32
	class func(action int32) int32
}

func newWorld(task *fdr.Task, seed uint64) *world {
	w := &world{seed: seed, space: oracle.Explore(task)}
	random := rand.New(rand.NewPCG(seed, 3))
	for range task.Actions {
		var variables []int32
		for _, variable := range random.Perm(len(task.Variables))[:random.IntN(3)] {
			variables = append(variables, int32(variable))
		}
		w.reads = append(w.reads, variables)
	}
	return w
}

func (w *world) classOf(action int32) int32 {
	if w.class == nil {
		return action + 1
	}
	return w.class(action)
}

// lower rises with the level. In odd worlds the last level rules some edges out.
func (w *world) lower(level int, action int32, state []int32) fixed.Cost {
	subject := uint64(w.classOf(action))
	bound := fixed.Cost(rand.New(rand.NewPCG(w.seed, subject)).IntN(5))
	for _, variable := range w.reads[action] {
		subject = subject*8 + uint64(state[variable])
	}
	random := rand.New(rand.NewPCG(w.seed+1, subject))
	for range level - 1 {
		bound += fixed.Cost(random.IntN(6))
	}
	if level == lastLevel && w.seed%2 == 1 && random.IntN(6) == 0 {
		return fixed.Infinite
	}
	return bound
}

func (w *world) distances(level int) []fixed.Cost {
	return w.space.Distances(func(edge oracle.Edge) fixed.Cost { return w.lower(level, edge.Action, w.space.States[edge.From]) })
}

func (w *world) answer(level int, action int32, state []int32) ledger.Answer {
	answer := ledger.Answer{Interval: ledger.Interval{Lower: w.lower(level, action, state), Upper: fixed.Infinite}}
	var given cover.Condition
	for _, variable := range w.reads[action] {
		given.Tests = append(given.Tests, cover.Test{Var: variable, Value: state[variable]})
	}
	if level > 1 {
		answer.Given = func(int32) (cover.Condition, bool) { return given.Normal() }
	}
	return answer
}

// terms are how a search may ask.
type terms struct {
	width      int
	price      float64
	hurried    bool
	skipLevels int
	heuristic  problem.Heuristic
}

// run is a finished search.
type run struct {
	*learning.Search
	*shared.Board
}

func (r run) hasSurveyed() bool { return slices.Contains(r.Aids(), learning.AskingEverything) }

// solve requires on the way that no bound is above the optimum, and that the
// estimator sees only edges that exist.
func (w *world) solve(t *testing.T, terms terms) run {
	t.Helper()
	task := w.space.Task
	p, board := boardtest.New(t, task, problem.Request{Algorithm: problem.Auto, Heuristic: terms.heuristic})
	states := costing.ActionsOf(task, p.Space).States
	ask := func(_ context.Context, queries []ledger.Query) (answers []ledger.Answer, _ error) {
		for _, query := range queries {
			state := cover.State{Values: make([]int32, len(task.Variables))}
			if query.From != nil {
				states.Read(query.From, &state)
				_, isReachable := w.space.Index(state.Values)
				assert.True(t, isReachable && oracle.Apply(task, state.Values, query.Label) != nil, "seed %d", w.seed)
			}
			answers = append(answers, w.answer(query.Level, query.Label, state.Values))
		}
		return answers, nil
	}
	prices := []float64{0, 0, terms.price}
	config := ledger.Config{
		PerEdge: []bool{false, true, true}, Concurrency: terms.width, Eager: true, Ask: ask, Read: states.Read, Budget: ledger.Budget{Price: prices},
	}
	for action := range int32(len(task.Actions)) {
		config.Ladders = append(config.Ladders, ledger.Ladder{Base: ledger.Unbounded, Levels: []int{1, 2, 3}})
		if w.class != nil {
			config.Ladders[action].Class = w.class(action)
		}
	}
	board.Asker = ledger.New(config)
	board.Costs.Asker, board.Costs.Book = board.Asker, &board.Asker.Book
	board.Latency = &latency.Model{
		Costs: board.Costs.Book, Source: latency.Program, Width: terms.width, Price: prices,
		Stated: []time.Duration{0, time.Duration(w.seed/2%2) * time.Second, time.Second},
	}
	search := learning.New(p, board, nil)
	search.Hurried = terms.hurried
	t.Cleanup(search.Close)

	optimum := w.distances(lastLevel - terms.skipLevels)[0]
	running := search.Engine(control.Target{SkipLevels: terms.skipLevels})
	defer running.Close()
	for done := false; !done; {
		var err error
		_, done, err = running.Run(t.Context(), engine.Millisecond)
		require.NoError(t, err, "seed %d", w.seed)
		require.LessOrEqual(t, board.Best.Proven(), optimum, "seed %d", w.seed)
	}
	require.Equal(t, optimum, board.Best.Proven(), "seed %d, %+v", w.seed, terms)
	return run{search, board}
}

// weigh is the true cost of a plan.
func (w *world) weigh(path ledger.Path) (sum fixed.Cost) {
	state := w.space.States[0]
	for _, action := range path.Labels() {
		sum = fixed.Add(sum, w.lower(lastLevel, action, state))
		state = oracle.Apply(w.space.Task, state, action)
	}
	return sum
}

// orders is a task of setting so many switches, in any order.
func orders(switches int32) *fdr.Task {
	task := &fdr.Task{Init: make([]int32, switches)}
	for i := range switches {
		off, on := fdr.Fact{Var: i}, fdr.Fact{Var: i, Value: 1}
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2)})
		task.Actions = append(task.Actions, fdr.Action{Name: "set"})
		task.Operators = append(task.Operators, fdr.Operator{Action: i, Pre: []fdr.Fact{off}, Effects: []fdr.Fact{on}})
		task.Goal = append(slices.Clip(task.Goal), on)
	}
	return task
}

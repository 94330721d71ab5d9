package dominance_test

import (
	"context"
	"flag"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/monotone"
	"github.com/plandem-go/plandem/internal/pruning/dominance"
	"github.com/plandem-go/plandem/internal/pruning/stubborn"
	"github.com/plandem-go/plandem/internal/pruning/symmetry"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

var seeds = flag.Uint64("seeds", 32, "how many random tasks to try")

// world is a task whose costs are found by asking two levels.
type world struct {
	task   *fdr.Task
	space  *statespace.Space
	states *oracle.Space
	varies bool
}

func (w world) isFree(action int32) bool {
	return w.task.Actions[action].Cost == 0 && w.task.Actions[action].Surcharges == nil
}

// spread is how far an action's upper bound lies above its lower one.
func (w world) spread(action int32) fixed.Cost {
	if w.isFree(action) {
		return 0
	}
	return fixed.Cost(action % 3)
}

func (w world) ledger(isInstant bool) *ledger.Ledger {
	walker := w.space.NewTaskWalker()
	bounds := func(from []uint64, label int32) ledger.Interval {
		cost := w.task.Actions[label].Cost
		if from != nil {
			cost = walker.Cost(from, label)
		}
		return ledger.Interval{Lower: cost, Upper: cost + w.spread(label)}
	}
	if isInstant && !w.varies {
		return ledger.NewExact(len(w.task.Actions), func(label int32) ledger.Interval { return bounds(nil, label) })
	}
	config := ledger.Config{PerEdge: []bool{w.varies, w.varies}}
	for range w.task.Actions {
		config.Ladders = append(config.Ladders, ledger.Ladder{Base: ledger.Unbounded, Levels: []int{1, 2}})
	}
	config.Ask = func(_ context.Context, queries []ledger.Query) (answers []ledger.Answer, _ error) {
		for _, query := range queries {
			answer := bounds(query.From, query.Label)
			if query.Level == 1 {
				answer = ledger.Interval{Lower: answer.Lower / 2, Upper: fixed.Infinite}
			}
			answers = append(answers, ledger.Answer{Interval: answer})
		}
		return answers, nil
	}
	return ledger.New(config)
}

// erratic is an admissible heuristic that often rates a worse state above a better one.
type erratic struct {
	world
	distances []fixed.Cost
}

func (erratic) Version() int                       { return 1 }
func (e *erratic) NewEvaluator() control.Evaluator { return e }

func (e *erratic) Estimate(vertex []uint64) (fixed.Cost, heuristic.Work) {
	walker, state := e.space.NewTaskWalker(), make([]int32, len(e.task.Variables))
	walker.Unpack(vertex, state)
	index, _ := e.states.Index(state, walker.Numbers(vertex)...)
	return e.distances[index] * fixed.Cost(index%2), 1
}

// reduced adds the other kinds of pruning, where the task has them.
func (w world) reduced(t *testing.T) (graph statespace.Graph, isSymmetric bool) {
	graph = w.space
	if sets, ok := stubborn.New(w.task, w.space); ok {
		graph = sets
	}
	var costs []int64
	for _, action := range w.task.Actions {
		costs = append(costs, action.Cost)
	}
	group, _, err := symmetry.Find(t.Context(), w.task, costs, 1e9)
	require.NoError(t, err)
	if group == nil {
		return graph, false
	}
	return group.Reduce(w.space, graph), true
}

func TestSearchesStayOptimal(t *testing.T) {
	type algorithm func(*search.Search) (search.Result, error)
	aStar := func(s *search.Search) (search.Result, error) {
		return s.Beauty(t.Context(), search.Infinite, search.Infinite)
	}
	lazy := func(s *search.Search) (search.Result, error) { return s.Lazy(t.Context()) }
	lazySP := func(s *search.Search) (search.Result, error) { return s.LazySP(t.Context(), nil) }
	dominated, symmetric := map[string]int64{}, 0
	for seed := range *seeds {
		task := oracle.RandomResourceTask(seed)
		w := world{task, statespace.New(task), oracle.Explore(task), slices.ContainsFunc(task.Actions, func(a fdr.Action) bool { return a.Surcharges != nil })}
		order, err := dominance.Find(t.Context(), task, monotone.Costs{IsFree: w.isFree, IsEstimated: func(int32) bool { return false }})
		require.NoError(t, err)
		distances := w.states.Distances(w.states.PDDLCost)
		check := func(name string, run algorithm, graph statespace.Graph, costs *ledger.Ledger, controls control.Controls, want fixed.Cost) {
			controls.Order = order
			s := search.New(control.Graph{Graph: graph, Costs: costs, Controls: &controls}, nil, nil)
			defer s.Close()
			result, err := run(s)
			require.NoError(t, err)
			if controls.Target.Upper {
				require.Equal(t, want, result.Upper, "%s, seed %d", name, seed)
			} else {
				require.Equal(t, []int64{want, want}, []int64{result.Lower, result.Proven}, "%s, seed %d", name, seed)
			}
			dominated[name] += controls.Dominated
		}
		for name, run := range map[string]algorithm{"A*": aStar, "Lazy": lazy, "LazySP": lazySP} {
			check(name, run, w.space, w.ledger(false), control.Controls{}, distances[0])
			check(name+" with a heuristic", run, w.space, w.ledger(true), control.Controls{Heuristic: &erratic{w, distances}}, distances[0])
			if name != "A*" {
				upper := w.states.Distances(func(edge oracle.Edge) fixed.Cost { return w.states.PDDLCost(edge) + w.spread(edge.Action) })
				check(name+" on upper bounds", run, w.space, w.ledger(false), control.Controls{Target: control.Target{Upper: true, Below: fixed.Infinite}}, upper[0])
			}
		}
		if !w.varies {
			graph, isSymmetric := w.reduced(t)
			check("A* with other pruning", aStar, graph, w.ledger(true), control.Controls{Threads: 2}, distances[0])
			if isSymmetric {
				symmetric++
			}
		}
	}
	for name, count := range dominated {
		require.Positive(t, count, name)
	}
	require.Positive(t, symmetric)
}

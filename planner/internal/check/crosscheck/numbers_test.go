package crosscheck

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/statespace"
)

// twins walks a lifted task and its ground form side by side, as far as a limit.
type twins struct {
	*testing.T
	machine *replay.Machine
	task    *fdr.Task
	walker  *statespace.TaskWalker
}

func (w twins) successors(vertex []uint64, visit func(label int32, target []uint64)) {
	var edges statespace.Edges
	w.walker.Successors(vertex, &edges)
	for i, label := range edges.Labels {
		visit(label, edges.Targets[i*len(vertex):][:len(vertex)])
	}
}

// requireSameGraph checks that states and vertices correspond one to one, with the same edges, costs and values.
func (w twins) requireSameGraph(s *survey, start []uint64) {
	vertices, owners := map[string][]uint64{s.states[0].Key(): start}, map[string]string{}
	for i, edges := range s.edges {
		state, vertex := s.states[i], vertices[s.states[i].Key()]
		require.Empty(w, owners[fmt.Sprint(vertex)], "two states are one vertex")
		owners[fmt.Sprint(vertex)] = "taken"
		require.Equal(w, fmt.Sprint(w.machine.Values(state)), fmt.Sprint(w.walker.Values(vertex)))
		require.Equal(w, w.machine.CheckGoal(w.Context(), state) == nil, w.walker.IsGoal(vertex))
		w.requireWithinBounds(vertex)
		missing := maps.Clone(edges)
		maps.DeleteFunc(missing, func(_ string, edge liftedEdge) bool { return edge.to.Key() == state.Key() })
		w.successors(vertex, func(label int32, target []uint64) {
			name := w.task.Actions[label].String()
			edge, exists := missing[name]
			require.True(w, exists, "%s is no edge of %v", name, w.machine.Values(state))
			delete(missing, name)
			w.requireCost(edge.cost, vertex, label)
			if known := vertices[edge.to.Key()]; known != nil {
				require.Equal(w, known, target, "one state is two vertices")
			}
			vertices[edge.to.Key()] = target
		})
		require.Empty(w, slices.Collect(maps.Keys(missing)), "edges are missing from %v", w.machine.Values(state))
	}
}

func (w twins) requireCost(exact *big.Rat, vertex []uint64, label int32) {
	require.Equal(w, exact.String(), w.walker.ExactCost(vertex, label).String())
	if down, up, err := fixed.Scale(w.task.Scale).FromRat(exact); err == nil {
		cost, action := w.walker.Cost(vertex, label), w.task.Actions[label]
		require.True(w, 0 <= action.Cost && action.Cost <= cost && cost <= down && up <= cost+action.Slack, "%s is priced %d", exact, cost)
	}
}

func (w twins) requireWithinBounds(vertex []uint64) {
	for i, number := range w.walker.Numbers(vertex) {
		f := w.task.Fluents[i]
		require.True(w, f.Lower == nil || f.Lower.Cmp(number) <= 0, f.Name)
		require.True(w, f.Upper == nil || f.Upper.Cmp(number) >= 0, f.Name)
		require.True(w, f.Unit == nil || new(big.Rat).Quo(number, f.Unit).IsInt(), f.Name)
	}
}

// optimum searches the ground task, which has no more states than the lifted one.
func (w twins) optimum(start []uint64) *big.Rat {
	vertices := map[string][]uint64{fmt.Sprint(start): start}
	return cheapest(fmt.Sprint(start), maxStates, func(key string) bool { return w.walker.IsGoal(vertices[key]) },
		func(key string, visit func(string, *big.Rat)) {
			w.successors(vertices[key], func(label int32, target []uint64) {
				vertices[fmt.Sprint(target)] = target
				visit(fmt.Sprint(target), w.walker.ExactCost(vertices[key], label))
			})
		})
}

// compareNumbers grounds a task in every way, and notes in seen what it has.
func compareNumbers(t *testing.T, lifted *ast.Task, seen map[string]int) *survey {
	machine := replay.New(lifted)
	s := newSurvey(t, machine)
	for _, options := range []grounding.Options{
		{KeepState: true, KeepValues: true, KeepNumbers: true}, {KeepState: true, KeepValues: true}, {KeepNumbers: true}, {}, {OnePlan: true},
	} {
		task, _, err := grounding.Ground(t.Context(), lifted, options)
		if errors.Is(err, grounding.ErrNegativeCost) {
			seen[fmt.Sprint("refused, negative: ", s.isNegative)]++
			return s
		}
		require.NoError(t, err)
		oracle.RequireWellFormed(t, task)
		if task.Unsolvable != "" {
			require.Nil(t, s.optimum, task.Unsolvable)
			seen["no plan"]++
			return s
		}
		require.False(t, s.isNegative, "a negative cost is accepted")
		space := statespace.New(task)
		w := twins{t, machine, task, space.NewTaskWalker()}
		if options.KeepState {
			w.requireSameGraph(s, space.Start())
			noteFeatures(task, seen)
		}
		if s.complete {
			require.Equal(t, fmt.Sprint(s.optimum), fmt.Sprint(w.optimum(space.Start())))
			require.NoError(t, space.Err())
			seen["complete"]++
		}
	}
	return s
}

func noteFeatures(task *fdr.Task, seen map[string]int) {
	note := func(feature string, present bool) {
		if present {
			seen[feature]++
		}
	}
	for _, f := range task.Fluents {
		note("undefined", f.Defined != nil)
		note("no unit", f.Unit == nil)
	}
	for _, v := range task.Variables {
		note("variables", v.Fluent != "")
		note("products", v.Comparison != nil && v.Comparison.Value.Products != nil)
	}
	for _, action := range task.Actions {
		note("numeric costs", slices.ContainsFunc(action.Surcharges, func(s fdr.Surcharge) bool { return s.Extra != nil }))
	}
	note("axioms", task.Axioms != nil)
	note("constants", task.Constants != nil)
}

func TestRandomNumericTasksMatchTheInterpreter(t *testing.T) {
	seen := map[string]int{}
	for seed := range *randomTasks {
		domain, goal, problem := randomNumericTask(seed)
		passed := t.Run(fmt.Sprint(seed), func(t *testing.T) {
			lifted := parse(t, domain, problem(goal))
			s := compareNumbers(t, lifted, seen)
			// Most random goals are trivial or unreachable, so try part of a state as well.
			values := replay.New(lifted).Values(s.states[len(s.edges)-1])
			var goals []string
			for _, name := range slices.Sorted(maps.Keys(values)) {
				value := list("/", values[name].Num().String(), values[name].Denom().String())
				goals = append(goals, list([]string{"=", ">=", "<="}[(int(seed)+len(goals))%3], name, value))
			}
			goal = strings.Join(goals[min(int(seed)%3, len(goals)):], "")
			compareNumbers(t, parse(t, domain, problem(goal)), seen)
		})
		require.True(t, passed, "%s\n%s", domain, problem(goal))
	}
	t.Log(seen)
	require.Len(t, seen, 11, "the random tasks miss a feature")
}

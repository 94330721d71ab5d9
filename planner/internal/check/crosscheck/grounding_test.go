package crosscheck

import (
	"errors"
	"flag"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

var randomTasks = flag.Uint64("random-tasks", 300, "how many random tasks to check against the lifted interpreter")

const (
	maxStates = 120
	// quarters is a scale for all costs of random tasks.
	quarters fixed.Scale = 2
)

func parse(tb testing.TB, domain, problem string) *ast.Task {
	tb.Helper()
	task, _, err := pddl.Parse(tb.Context(), pddl.Source{Name: "domain.pddl", Data: []byte(domain)}, pddl.Source{Name: "problem.pddl", Data: []byte(problem)})
	require.NoError(tb, err, "%s\n%s", domain, problem)
	return task
}

func mustGround(tb testing.TB, task *ast.Task, keepState bool) *fdr.Task {
	tb.Helper()
	result, _, err := grounding.Ground(tb.Context(), task, grounding.Options{KeepState: keepState})
	require.NoError(tb, err)
	oracle.RequireWellFormed(tb, result)
	return result
}

// picture describes a state space by names alone, so that two can be compared.
type picture struct {
	// lines has each goal state, and each edge that is no loop.
	lines   []string
	optimum fixed.Cost
	// farthest has the atoms of the last state that was found.
	farthest []string
}

func edgeLine(from, action string, cost fixed.Cost, to string) string {
	return from + " --" + action + " " + quarters.Format(cost) + "--> " + to
}

// interpret explores the lifted task, or returns nil if it is too large.
func interpret(t *testing.T, task *ast.Task) *picture {
	machine := replay.New(task)
	initial, err := machine.Initial(t.Context())
	require.NoError(t, err)
	name := func(state replay.State) string { return strings.Join(machine.Atoms(state), "") }
	states, index := []replay.State{initial}, map[string]int{initial.Key(): 0}
	result := &picture{lines: []string{"start " + name(initial)}, optimum: fixed.Infinite}
	type edge struct {
		from, to int
		cost     fixed.Cost
	}
	var edges []edge
	for from := 0; from < len(states); from++ {
		steps, err := machine.Candidates(t.Context(), states[from])
		require.NoError(t, err)
		for _, step := range steps {
			next, price, err := machine.Apply(t.Context(), states[from], step)
			if failure := (*replay.Failure)(nil); errors.As(err, &failure) {
				continue
			}
			if _, known := index[next.Key()]; !known {
				index[next.Key()], states = len(states), append(states, next)
			}
			if to := index[next.Key()]; to != from {
				edges = append(edges, edge{from, to, inQuarters(price)})
				result.lines = append(result.lines, edgeLine(name(states[from]), machine.Spell(step), inQuarters(price), name(next)))
			}
		}
		if len(states) > maxStates {
			return nil
		}
	}
	result.farthest = machine.Atoms(states[len(states)-1])
	distances := append([]fixed.Cost{0}, slices.Repeat([]fixed.Cost{fixed.Infinite}, len(states)-1)...)
	for range states {
		for _, e := range edges {
			distances[e.to] = min(distances[e.to], fixed.Add(distances[e.from], e.cost))
		}
	}
	for i, state := range states {
		if machine.CheckGoal(t.Context(), state) == nil {
			result.lines, result.optimum = append(result.lines, "goal "+name(state)), min(result.optimum, distances[i])
		}
	}
	slices.Sort(result.lines)
	return result
}

func inQuarters(x *big.Rat) fixed.Cost {
	cost, _, _ := quarters.FromRat(x)
	return cost
}

// explore describes the ground task, and checks its mutexes and operators in every state.
func explore(t *testing.T, task *fdr.Task) *picture {
	if task.Unsolvable != "" {
		return &picture{optimum: fixed.Infinite}
	}
	space := oracle.Explore(task)
	cost := func(edge oracle.Edge) fixed.Cost {
		return space.PDDLCost(edge) * (quarters - fixed.Scale(task.Scale)).One()
	}
	result := &picture{optimum: space.Distances(cost)[0]}
	names := make([]string, len(space.States))
	for i, state := range space.States {
		atoms := slices.Clone(task.AlwaysTrue)
		for v, value := range state {
			atoms = append(atoms, task.Variables[v].Atoms[value])
		}
		slices.Sort(atoms)
		if names[i] = strings.Join(atoms, ""); fdr.Holds(task.Goal, state) {
			result.lines = append(result.lines, "goal "+names[i])
		}
		requireConsistent(t, task, state)
	}
	result.lines = append(result.lines, "start "+names[0])
	for _, edge := range space.Edges {
		if edge.From != edge.To {
			result.lines = append(result.lines, edgeLine(names[edge.From], task.Actions[edge.Action].String(), cost(edge), names[edge.To]))
		}
	}
	slices.Sort(result.lines)
	return result
}

func requireConsistent(t *testing.T, task *fdr.Task, state []int32) {
	for _, mutex := range task.Mutexes {
		holding := slices.DeleteFunc(slices.Clone(mutex), func(f fdr.Fact) bool { return state[f.Var] != f.Value })
		require.LessOrEqual(t, len(holding), 1, "a mutex is broken")
	}
	for i, op := range task.Operators {
		if i > 0 && task.Operators[i-1].Action == op.Action && fdr.Holds(op.Pre, state) {
			alone := *task
			alone.Operators = task.Operators[i : i+1]
			require.Equal(t, oracle.Apply(task, state, op.Action), oracle.Apply(&alone, state, op.Action), "two operators of an action disagree")
		}
	}
}

// compare grounds a task both ways. It returns nil if the task is too large to check.
func compare(t *testing.T, domain, problem string) (*fdr.Task, *picture) {
	defer func() {
		if t.Failed() {
			t.Logf("%s\n%s", domain, problem)
		}
	}()
	task := parse(t, domain, problem)
	want := interpret(t, task)
	if want == nil {
		return nil, nil
	}
	whole, reduced := mustGround(t, task, true), mustGround(t, task, false)
	got := explore(t, whole)
	if whole.Unsolvable == "" {
		require.Equal(t, want.lines, got.lines)
	}
	require.Equal(t, want.optimum, got.optimum, whole.Unsolvable)
	require.Equal(t, want.optimum, explore(t, reduced).optimum)
	coarse, _, err := grounding.Ground(t.Context(), task, grounding.Options{KeepValues: true})
	require.NoError(t, err)
	require.Equal(t, want.optimum, explore(t, coarse).optimum)
	split, _, err := grounding.Ground(t.Context(), task, grounding.Options{KeepState: true, OnePlan: true})
	require.NoError(t, err)
	require.Equal(t, got, explore(t, split), "the cases of an action are not its edges")
	require.Equal(t, reduced, mustGround(t, task, false), "grounding is not deterministic")
	return whole, want
}

func TestRandomTasksMatchTheInterpreter(t *testing.T) {
	seen := map[string]int{}
	for seed := range *randomTasks {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			domain, goal, problem := randomTask(seed)
			task, space := compare(t, domain, problem(goal))
			if task == nil {
				return
			}
			if task.Unsolvable != "" {
				seen["no plan"]++
			}
			// Most random goals are trivial or unreachable, so try part of a state as well.
			start := int(seed) % max(1, len(space.farthest))
			task, _ = compare(t, domain, problem(strings.Join(space.farthest[start:min(start+3, len(space.farthest))], "")))
			for feature, present := range map[string]bool{
				"axioms":     len(task.Axioms) > 0,
				"variants":   len(task.Operators) > len(task.Actions),
				"groups":     slices.ContainsFunc(task.Variables, func(v fdr.Variable) bool { return len(v.Atoms) > 2 }),
				"conditions": slices.ContainsFunc(task.Operators, func(op fdr.Operator) bool { return len(op.Conditional) > 0 }),
				"surcharges": slices.ContainsFunc(task.Actions, func(a fdr.Action) bool { return len(a.Surcharges) > 0 }),
			} {
				if present {
					seen[feature]++
				}
			}
		})
		if t.Failed() {
			return
		}
	}
	t.Log(seen)
	require.Len(t, seen, 6, "the random tasks miss a feature")
}

func TestGroupsThatRestOnEachOther(t *testing.T) {
	const domain = `(define (domain d) (:requirements :adl) (:constants a b c) (:predicates (road ?x ?y) (p ?x) (q ?x))
		(:action swap :effect (forall (?x) (and (when (p ?x) (and (not (p ?x)) (q ?x))) (when (q ?x) (and (not (q ?x)) (p ?x))))))
		(:action turn :effect (forall (?x ?y) (when (and (p ?x) (road ?x ?y)) (and (not (p ?x)) (p ?y))))))`
	const ring = "(define (problem p) (:domain d) (:init (road a b) (road b c) (road c a) (p a) (q b)"
	task, _ := compare(t, domain, ring+") (:goal (q c)))")
	require.Len(t, task.Variables, 2)

	task, _ = compare(t, domain, ring+" (q c)) (:goal (q a)))")
	require.Len(t, task.Variables, 6, "one group fails from the start, and takes the other with it")
}

func TestGroupsAmongConstants(t *testing.T) {
	const domain = `(define (domain d) (:constants a o1 o2 o3 o4 o5) (:predicates (p ?x))
		(:action fork :precondition (p a) :effect (and (not (p a)) (p o1) (p o4)))
		(:action left1 :precondition (p o1) :effect (and (not (p o1)) (p o2)))
		(:action left2 :precondition (p o2) :effect (and (not (p o2)) (p o3)))
		(:action right :precondition (p o4) :effect (and (not (p o4)) (p o5))))`
	task, _ := compare(t, domain, "(define (problem p) (:domain d) (:init (p a)) (:goal (and (p o3) (p o5))))")
	require.Len(t, task.Variables, 2)
	require.ElementsMatch(t, []int{4, 3}, []int{len(task.Variables[0].Atoms), len(task.Variables[1].Atoms)})
}

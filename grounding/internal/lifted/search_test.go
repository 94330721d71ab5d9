package lifted_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/encode"
	"github.com/plandem-go/plandem/grounding/internal/instantiate"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lifted"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

func parse(t *testing.T, actions, init, goal string) *ast.Task {
	domain := "(define (domain d) (:types t) (:constants a b - t c) (:predicates (s ?x ?y) (p ?x) (q ?x) (r) (d ?x ?y)) (:functions (total-cost))" + actions + ")"
	problem := "(define (problem p) (:domain d) (:init " + init + ") (:goal (and " + goal + ")) (:metric minimize (total-cost)))"
	task, _, err := pddl.Parse(t.Context(), pddl.Source{Name: "d", Data: []byte(domain)}, pddl.Source{Name: "p", Data: []byte(problem)})
	require.NoError(t, err)
	return task
}

func randomTask(t *testing.T, random *rand.Rand) *ast.Task {
	// literals picks predicates among the first few, and arguments among the terms.
	literals := func(count, predicates int, negation float64, terms ...string) (text string) {
		for range count {
			atom := []string{"(p _)", "(q _)", "(p _)", "(q _)", "(r)", "(s _ _)", "(= _ _)"}[random.IntN(predicates)]
			for range 2 {
				atom = strings.Replace(atom, "_", terms[random.IntN(len(terms))], 1)
			}
			if random.Float64() < negation {
				atom = "(not " + atom + ")"
			}
			text += atom
		}
		return text
	}
	actions := "(:derived (d ?v - object ?w - t) (and " + literals(1, 7, 0.5, "?v", "?w") + "))"
	for i := range 5 {
		terms := []string{"?x", "?y", "?z", "?x", "a"}
		spelling := []string{"%s", "(not (not %s))", "(or %s)", "(exists (?u) %s)", "(and (d ?z ?y) %s)"}[random.IntN(5)]
		pre := fmt.Sprintf(spelling, "(and "+literals(1+random.IntN(3), 7, 0.3, terms...)+")")
		effect := "(and " + literals(1+random.IntN(3), 5, 0.4, terms...) + ")"
		if random.IntN(4) == 0 {
			effect = "(when " + pre + effect + ")"
		}
		actions += fmt.Sprintf("(:action act%d :parameters (?y - t ?x ?z) :precondition %s :effect (and %s (increase (total-cost) %d)))",
			i, pre, effect, random.IntN(4)+i/4)
	}
	return parse(t, actions, literals(6, 6, 0, "a", "b", "c"), literals(3, 5, 0.2, "a", "b", "c"))
}

func optimum(task *fdr.Task) fixed.Cost {
	if task.Unsolvable != "" {
		return fixed.Infinite
	}
	space := oracle.Explore(task)
	return space.Distances(space.PDDLCost)[0]
}

func TestThePlanIsAsCheapAsThoseOfTheWholeTask(t *testing.T) {
	long := 0
	for seed := range uint64(350) {
		task, poll := randomTask(t, rand.New(rand.NewPCG(seed, 0))), interrupt.NewPoll(t.Context())
		whole, _, err := grounding.Ground(t.Context(), task, grounding.Options{})
		require.NoError(t, err)
		search := lifted.New(task, 1<<30, poll)
		for search.Outcome == lifted.Open {
			search.Run(100)
		}
		if optimum(whole) == fixed.Infinite {
			require.Equal(t, lifted.Unsolvable, search.Outcome, seed)
			continue
		}
		require.Equal(t, lifted.Solved, search.Outcome, seed)
		atoms, _ := instantiate.Plan(task, search.Plan(), poll)
		atoms.Simplify(poll)
		require.Empty(t, atoms.Unsolvable, seed)
		part, _ := encode.Task(atoms, encode.Options{}, poll)
		require.Equal(t, optimum(whole), optimum(part), seed)
		require.EqualValues(t, optimum(whole), search.Cost(), seed)
		long += min(len(search.Plan())/2, 1)
	}
	assert.Greater(t, long, 30)
}

func TestOtherKindsOfTaskAreLeftAlone(t *testing.T) {
	for _, action := range []string{
		":precondition (or (r) (p a)) :effect (q a)", ":effect (when (r) (q a))", ":effect (forall (?x) (q ?x))",
		":effect (and (q a) (increase (total-cost) 0.5))", ":effect (and (q a) (increase (total-cost) -1))",
		":precondition (exists (?x) (p ?x)) :effect (q a)", ":precondition (d a a) :effect (q a)) (:derived (d ?x ?y) (d ?y ?x)",
		":parameters (?x) :precondition (d ?x a) :effect (q ?x)) (:derived (d ?x ?y - t) (r)",
	} {
		search := lifted.New(parse(t, "(:action act "+action+")", "(r)", "(q a)"), 1<<30, interrupt.NewPoll(t.Context()))
		search.Run(math.MaxInt32)
		assert.Equal(t, lifted.Unsupported, search.Outcome, action)
	}
}

func TestTheSearchKeepsToItsMemory(t *testing.T) {
	task := parse(t, "(:action act :parameters (?x ?y) :effect (and (s ?x ?y) (increase (total-cost) 1)))", "", "(r)")
	for memory, want := range map[int64]lifted.Outcome{1 << 14: lifted.OutOfMemory, 1 << 20: lifted.Unsolvable} {
		search := lifted.New(task, memory, interrupt.NewPoll(t.Context()))
		search.Run(math.MaxInt32)
		assert.Equal(t, want, search.Outcome, "512 states in %d bytes", memory)
	}
}

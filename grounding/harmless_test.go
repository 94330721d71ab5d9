package grounding_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/statespace"
)

// change rewrites a tour along a road. In each pattern, _ stands for what was there.
type change struct{ pre, effect, goal, more string }

func (c change) ground(t *testing.T, places int) *fdr.Task {
	t.Helper()
	const (
		pre    = "(and (at ?x) (road ?x ?y))"
		effect = "(and (not (at ?x)) (at ?y) (seen ?y) (increase (total-cost) 2))"
	)
	goal := "(and (or (seen o1) (seen o2))" + each(places-1, "(seen o%[2]d)") + ")"
	fill := func(pattern, old string) string {
		if pattern == "" {
			return old
		}
		return strings.ReplaceAll(pattern, "_", old)
	}
	domain := `(define (domain d) (:constants ` + each(places, "o%[1]d") + `)
		(:predicates (at ?x) (road ?x ?y) (seen ?x) (can ?x ?y) (done) (lamp) (noted)) (:functions (total-cost) (wear))
		(:action on :effect (lamp)) (:action off :effect (not (lamp)))
		(:action reset :precondition (seen o3) :effect (and (not (at o2)) (seen o1) (increase (total-cost) 9)))
		(:action drive :parameters (?x ?y) :precondition ` + fill(c.pre, pre) + ` :effect ` + fill(c.effect, effect) + `)` +
		strings.NewReplacer("PRE", pre, "GOAL", goal).Replace(c.more) + ")"
	problem := "(define (problem p) (:domain d) (:init (at o1) (= (wear) 0)" + each(places-1, "(road o%[1]d o%[2]d) (road o%[2]d o%[1]d)") +
		") (:goal " + fill(c.goal, goal) + ") (:metric minimize (total-cost)))"
	task, _, err := grounding.Ground(t.Context(), parse(t, domain, problem), grounding.Options{OnePlan: true})
	require.NoError(t, err)
	oracle.RequireWellFormed(t, task)
	return task
}

// shapeOf counts all that a search has to deal with.
func shapeOf(task *fdr.Task) map[string]int {
	shape := map[string]int{"goals": len(task.Goal), "axioms": len(task.Axioms), "fluents": len(task.Fluents), "variables": len(task.Variables)}
	for _, variable := range task.Variables {
		shape["facts"] += len(variable.Atoms)
	}
	for _, op := range task.Operators {
		shape["operators"]++
		shape["preconditions"] += len(op.Pre)
		shape["conditional effects"] += len(op.Conditional)
		shape["surcharges"] += len(task.Actions[op.Action].Surcharges)
		shape["costs"] += int(task.Actions[op.Action].Cost)
	}
	return shape
}

func TestHarmlessChangesLeaveTheGroundTaskAsItWas(t *testing.T) {
	// A goal of this size is too large to unfold.
	const places = 600
	want := shapeOf(change{}.ground(t, places))
	for name, c := range map[string]change{
		"a named goal":                {goal: "(done)", more: "(:derived (done) GOAL)"},
		"a goal named twice":          {goal: "(done)", more: "(:derived (done) (noted)) (:derived (noted) GOAL)"},
		"a named precondition":        {pre: "(can ?x ?y)", more: "(:derived (can ?x ?y) PRE)"},
		"an unused derived predicate": {more: "(:derived (can ?x ?y) (and (road ?x ?y) (not (at ?x))))"},
		"a double negation":           {pre: "(not (not _))", goal: "(not (not _))"},
		"a repeated alternative":      {pre: "(or _ _)", goal: "(or _ _)"},
		"an unused variable":          {pre: "(forall (?z) _)", goal: "(exists (?z) _)"},
		"a tautology":                 {pre: "(and _ (or (lamp) (not (lamp))))"},
		"needless alternatives":       {pre: "(or (and _ (lamp)) (and _ (not (lamp))))"},
		"an effect that always fires": {effect: "(when (at ?x) _)"},
		"an effect in both branches":  {effect: "(and (when (lamp) _) (when (not (lamp)) _))"},
		"an effect that none reads":   {effect: "(and _ (when (lamp) (noted)))"},
		"a counted number":            {pre: "(and _ (>= (wear) 0))", effect: "(and _ (increase (wear) 1))"},
		"an irrelevant action":        {more: "(:action wave :parameters (?x) :precondition (at ?x) :effect (and (noted) (increase (wear) 1)))"},
	} {
		assert.Equal(t, want, shapeOf(c.ground(t, places)), name)
	}
}

func TestConditionalCostsBecomeCases(t *testing.T) {
	task := change{effect: "(and _ (when (seen ?y) (increase (total-cost) 5)))"}.ground(t, 3)
	assert.Zero(t, shapeOf(task)["surcharges"])
	var costs []int64
	for _, label := range statespace.New(task).Labels([]string{"(drive o1 o2)", "(drive o2 o1)", "(fly o1)", "(drive o1 o2)", "(drive o2 o3)"}) {
		costs = append(costs, task.Actions[label].Cost)
	}
	assert.Equal(t, []int64{2, 2, 7, 2}, costs)

	many := change{effect: "(and _ (forall (?z) (when (seen ?z) (increase (total-cost) 1))))"}.ground(t, 9)
	assert.NotZero(t, shapeOf(many)["surcharges"], "512 cases of each action")
}

func TestAnActionThatOnlyWorsensANumberIsIrrelevant(t *testing.T) {
	useful := []string{"", "(increase (x) (y))", "", "(increase (y) 1)"}
	for _, harm := range [][]string{
		{"(> (x) 0)", "(decrease (x) 1)"}, {"", "(decrease (x) (y))"}, {"", "(assign (x) 0)"}, {"", "(assign (y) 1)"}, {"(> (y) 1)", "(decrease (y) 1)"},
	} {
		task, err := numeric{slices.Concat(useful, harm), xIsZero + "(= (y) 1)", "(>= (x) 500)"}.ground(t, grounding.Options{})
		require.NoError(t, err)
		assert.Equal(t, "[(act2)]", fmt.Sprint(task.Irrelevant), harm)
	}
}

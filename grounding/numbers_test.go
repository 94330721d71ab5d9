package grounding_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl"
)

// numeric is a task over (x), (y), (weight ?o) and a few predicates. Its actions are pairs of a precondition and an effect.
type numeric struct {
	actions    []string
	init, goal string
}

func (n numeric) ground(t *testing.T, options grounding.Options) (*fdr.Task, error) {
	t.Helper()
	domain := "(define (domain d) (:constants a b) (:predicates (p) (g) (waits ?o) (aboard ?o)) (:functions (x) (y) (weight ?o) (total-cost))"
	for i := 0; i < len(n.actions); i += 2 {
		parameter := ""
		if strings.Contains(n.actions[i]+n.actions[i+1], "?o") {
			parameter = "?o"
		}
		domain += fmt.Sprintf("(:action act%d :parameters (%s) :precondition (and %s) :effect (and %s))", i/2, parameter, n.actions[i], n.actions[i+1])
	}
	problem := "(define (problem p) (:domain d) (:init (= (total-cost) 0) (= (weight a) 3) (= (weight b) 4.5) " + n.init +
		") (:goal (and " + n.goal + ")) (:metric minimize (total-cost)))"
	task, _, err := grounding.Ground(t.Context(), parse(t, domain+")", problem), options)
	if err == nil {
		oracle.RequireWellFormed(t, task)
	}
	return task, err
}

const xIsZero = "(= (x) 0)"

var van = []string{
	"(waits ?o)", "(not (waits ?o)) (aboard ?o) (increase (x) (weight ?o))",
	"(aboard ?o)", "(waits ?o) (not (aboard ?o)) (decrease (x) (weight ?o))",
}

func TestBoundsAndUnitOfAFluent(t *testing.T) {
	for name, c := range map[string]struct {
		numeric
		want string
	}{
		"only grows":       {numeric{[]string{"", "(increase (x) 0.3)"}, xIsZero, ""}, "0 none 3/10"},
		"guarded":          {numeric{[]string{"(< (x) 1000)", "(increase (x) 2)", "(>= (x) 4)", "(decrease (x) 4)"}, xIsZero, ""}, "0 1000 2"},
		"halved":           {numeric{[]string{"", "(scale-down (x) 2)"}, "(= (x) 8)", ""}, "0 8 none"},
		"guarded by a sum": {numeric{[]string{"(<= (+ (x) (y)) 50)", "(increase (x) (y))", "", "(increase (y) 1)"}, xIsZero + "(= (y) 1)", ""}, "0 50 1"},
		"poured":           {numeric{[]string{"(> (y) 0)", "(decrease (y) 1) (increase (x) 2)"}, xIsZero + "(= (y) 70)", ""}, "0 140 2"},
		"evened out": {numeric{[]string{
			"(< (x) 900)", "(increase (x) 1)", "(< (y) 900)", "(increase (y) 1)", "(< (x) (y))", "(increase (x) 1)", "(< (y) (x))", "(increase (y) 1)",
		}, xIsZero + "(= (y) 0)", ""}, "0 900 1"},
		"load of a van": {numeric{van, xIsZero + "(waits a) (waits b)", ""}, "0 15/2 3/2"},
		"beside a far limit": {numeric{[]string{
			van[0] + "(< (y) 1000000)", van[1] + "(increase (y) 1)", van[2] + "(< (y) 1000000)", van[3] + "(increase (y) 1)",
		}, xIsZero + "(= (y) 0) (waits a) (waits b)", ""}, "0 15/2 3/2"},
		"delivered once":    {numeric{[]string{"(not (aboard ?o))", "(aboard ?o) (decrease (x) (weight ?o))"}, "(= (x) 9)", ""}, "3/2 9 3/2"},
		"undefined at once": {numeric{[]string{"", "(assign (x) (weight ?o))"}, "", ""}, "3 9/2 3/2"},
	} {
		task, err := c.ground(t, grounding.Options{KeepState: true, KeepNumbers: true})
		require.NoError(t, err, name)
		var got []string
		for _, number := range []*big.Rat{task.Fluents[0].Lower, task.Fluents[0].Upper, task.Fluents[0].Unit} {
			if got = append(got, "none"); number != nil {
				got[len(got)-1] = number.RatString()
			}
		}
		assert.Equal(t, "(x) "+c.want, task.Fluents[0].Name+" "+strings.Join(got, " "), name)
	}
}

func TestBoundsShowThatThereIsNoPlan(t *testing.T) {
	grow := []string{"", "(increase (x) 1)"}
	for want, task := range map[string]numeric{
		"the goal (< (x) 0) is unreachable: (x) is never below 0":                 {grow, xIsZero, "(< (x) 0)"},
		"the goal's comparisons cannot all hold at once":                          {grow, xIsZero, "(= (x) 2.5)"},
		"(act1) would add (g), but needs (< (x) -1), which never holds: (x) is n": {append(grow, "(< (x) -1)", "(g)"), xIsZero, "(g)"},
		"the goal needs a value of (x), which never has one":                      {grow, "", "(> (x) 0)"},
		"the goal (> (weight a) 3) is unreachable":                                {grow, xIsZero, "(> (weight a) 3)"},
		"(> (x) (y)) is unreachable: it is false initially, and no action brings": {[]string{"", "(increase (x) 1) (increase (y) 2)"}, xIsZero + "(= (y) 0)", "(> (x) (y))"},
		"(x) stays between 0 and 7.5":                                             {van, xIsZero + "(waits a) (waits b)", "(> (x) 8)"},
	} {
		grounded, err := task.ground(t, grounding.Options{})
		require.NoError(t, err)
		assert.Contains(t, grounded.Unsolvable, want)
	}
}

func TestAMissingValueIsNamed(t *testing.T) {
	grow := []string{"", "(increase (x) 1)"}
	for want, task := range map[string]numeric{
		"needs (> (x) (y)); (y) is undefined":             {append(grow, "(> (x) (y))", "(g)"), xIsZero, "(g)"},
		"(< (y) 0)); (y) is undefined":                    {append(grow, "(or (> (y) 1) (< (y) 0))", "(g)"), xIsZero, "(g)"},
		"(> (x) (y)) is unreachable; (y) is undefined":    {grow, xIsZero, "(> (x) (y))"},
		"needs a value of (x), which is undefined, since": {append(grow, "(> (x) 0)", "(g)"), "", "(g)"},
	} {
		grounded, err := task.ground(t, grounding.Options{})
		require.NoError(t, err)
		assert.Contains(t, grounded.Unsolvable, want)
	}
}

func TestCostsAreAcceptedOnlyIfNeverNegative(t *testing.T) {
	wander := []string{"", "(increase (x) 1)", "", "(decrease (x) 1)"}
	pay := func(actions []string, pre, effect string) numeric {
		return numeric{append(actions[:len(actions):len(actions)], pre, "(g)"+effect), xIsZero + "(waits a) (waits b)", "(g)"}
	}
	for least, task := range map[int64]numeric{
		2: pay(van, "", "(increase (total-cost) (* 2 (+ 1 (x))))"),
		3: pay(wander, "(> (x) 2)", "(increase (total-cost) (x))"),
		7: pay(wander, "", "(increase (total-cost) (+ 7 (* (x) (x))))"),
		1: pay([]string{"", "(p)"}, "", "(increase (total-cost) 5) (when (p) (decrease (total-cost) 4))"),
		0: pay([]string{"(p)", "(decrease (total-cost) 4)"}, "", ""),
	} {
		grounded, err := task.ground(t, grounding.Options{})
		require.NoError(t, err)
		paying := fmt.Sprint("act", len(task.actions)/2-1)
		assert.Equal(t, least, grounded.Actions[slices.IndexFunc(grounded.Actions, func(a fdr.Action) bool { return a.Name == paying })].Cost)
	}
	for want, task := range map[string]numeric{
		"(act2) depends on the state, and no bound shows":                   pay(wander, "", "(increase (total-cost) (x))"),
		"(act2) depends on the state and may be negative (bounds allow -1)": pay(van, "", "(increase (total-cost) (- (x) 1))"),
		"(act0) is negative (-4)":                                           pay([]string{"", "(decrease (total-cost) 4)"}, "", ""),
	} {
		_, err := task.ground(t, grounding.Options{})
		require.ErrorIs(t, err, grounding.ErrNegativeCost)
		require.ErrorAs(t, err, new(*pddl.Error))
		assert.ErrorContains(t, err, want)
	}
}

func TestNumbersThatNoPlanNeedsAreDropped(t *testing.T) {
	n := numeric{[]string{"", "(increase (x) 1) (increase (y) 1)", "", "(decrease (x) 1)"}, xIsZero + "(= (y) 0)", "(> (x) 1000)"}
	task, err := n.ground(t, grounding.Options{})
	require.NoError(t, err)
	assert.Len(t, task.Fluents, 1)
	assert.Len(t, task.Irrelevant, 1)

	task, err = n.ground(t, grounding.Options{KeepState: true})
	require.NoError(t, err)
	assert.Len(t, task.Fluents, 2)
	assert.Empty(t, task.Irrelevant)
}

func TestADeadlineLeavesFinitelyManyStates(t *testing.T) {
	for _, effect := range []string{"(increase (x) 700)", "(scale-up (x) (x))"} {
		task, err := numeric{[]string{"", "(g)" + effect}, "(= (x) 2)", "(g) (<= (x) 5000)"}.ground(t, grounding.Options{KeepNumbers: true})
		require.NoError(t, err)
		assert.NotNil(t, oracle.ExploreUpTo(task, 10), effect)
	}
}

func TestFluentsWithFewValuesBecomeVariables(t *testing.T) {
	for limit, fluents := range map[int]int{30: 0, 3000: 1} {
		n := numeric{[]string{fmt.Sprintf("(< (x) %d)", limit), "(increase (x) 1)"}, xIsZero, "(>= (x) 20)"}
		task, err := n.ground(t, grounding.Options{})
		require.NoError(t, err)
		assert.Len(t, task.Fluents, fluents)
		assert.Len(t, oracle.Explore(task).States, limit+1)
	}
}

func TestSomeFluentsBecomeVariablesWhereOthersStay(t *testing.T) {
	dial := []string{"(< (x) 5)", "(increase (x) 1)", "(> (x) 0)", "(decrease (x) 1)", "(= (x) 3)", "(p)"}
	load := []string{"(< (x) 5)", "(increase (x) 1) (p)"}
	for name, c := range map[string]struct {
		actions []string
		limit   string
		want    string
	}{
		"a dial beside a clock":     {dial, "500", "[(y)]"},
		"a dial that takes time":    {append([]string{"(< (x) 5)", "(increase (x) 1) (increase (y) 1)"}, dial...), "500", "[(x) (y)]"},
		"a load beside a clock":     {load, "500", "[(x) (y)]"},
		"a load beside a far limit": {load, "1000000", "[(y)]"},
	} {
		actions := append(c.actions, "(p) (< (y) "+c.limit+")", "(g) (increase (y) 1)")
		task, err := numeric{actions, xIsZero + "(= (y) 0)", "(g)"}.ground(t, grounding.Options{})
		require.NoError(t, err)
		var names []string
		for _, fluent := range task.Fluents {
			names = append(names, fluent.Name)
		}
		assert.Equal(t, c.want, fmt.Sprint(names), name)
	}
}

package planner_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/table"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func solvedTask(t *testing.T, task *planner.Task, options planner.Options) *planner.Result {
	t.Helper()
	result, err := planner.Solve(t.Context(), task, options)
	require.NoError(t, err)
	require.Equal(t, planner.Solved, result.Status, result.Reason)
	return result
}

func usedTechniques(result *planner.Result) (names []string) {
	for _, technique := range result.Techniques {
		if technique.Used {
			names = append(names, technique.Name)
		}
	}
	return names
}

func whyLeftOut(result *planner.Result, name string) string {
	for _, technique := range result.Techniques {
		if technique.Name == name {
			return technique.Why
		}
	}
	return ""
}

func TestTechniquesSayWhatRanAndWhyTheRestDidNot(t *testing.T) {
	task := loadExample(t, "lift", "problem")
	for _, c := range []struct {
		options            planner.Options
		used, leftOut, why string
	}{
		{planner.Options{}, "A*", "symbolic search", "ended before"},
		{planner.Options{Heuristic: planner.Blind}, "A*", "scp", "blind"},
		{planner.Options{Heuristic: planner.LMCut}, "lmcut", "scp", "another heuristic"},
		{planner.Options{FirstPlan: true}, "plan finders", "exact ties", "rounding"},
		{planner.Options{Algorithm: planner.Beauty}, "beauty", "A*", "another algorithm"},
		{planner.Options{Hash: &estimators.Hash{}}, "lazysp", "A*", "every edge"},
		{planner.Options{Hash: &estimators.Hash{}, Latency: new(time.Duration)}, "A*", "h² pruning", "edges of one graph"},
	} {
		result := solvedTask(t, task, c.options)
		assert.Contains(t, usedTechniques(result), c.used)
		assert.Contains(t, whyLeftOut(result, c.leftOut), c.why, "beside %s", c.used)
		listed := map[string]bool{}
		for _, technique := range result.Techniques {
			assert.Equal(t, technique.Used, technique.Why == "", technique.Name)
			assert.False(t, listed[technique.Name], technique.Name)
			listed[technique.Name] = true
		}
	}
}

// road is a line of 30 places. A step costs 1 and burns 1; refuelling costs 4 and fills the tank.
// A tank of 0 leaves the numbers out.
func road(t *testing.T, tank int) *planner.Task {
	var places, links string
	for i := range 30 {
		places += fmt.Sprintf(" p%d", i)
		links += fmt.Sprintf("(next p%d p%d)", i, (i+1)%30)
	}
	var hasFuel, burn, refuel string
	if tank > 0 {
		hasFuel = "(>= (fuel) 1)"
		burn = "(decrease (fuel) (use ?a))"
		refuel = fmt.Sprintf("(:action refuel :effect (and (assign (fuel) %d) (increase (total-cost) 4)))", tank)
	}
	for i := range 30 { // so many distinct values keep the fuel a number
		links += fmt.Sprintf("(= (use p%d) 1.%07d)", i, i*i*i)
	}
	return parseTask(t, `(:predicates (at ?p) (next ?a ?b)) (:functions (total-cost) (fuel) (use ?p))
		(:action drive :parameters (?a ?b) :precondition (and (at ?a) (next ?a ?b) `+hasFuel+`)
			:effect (and (not (at ?a)) (at ?b) `+burn+` (increase (total-cost) 1)))`+refuel,
		fmt.Sprintf("(:objects %s) (:init (at p0) (= (fuel) %d) %s) (:goal (at p29)) (:metric minimize (total-cost))", places, tank, links))
}

// roadPlan refuels before some of its steps.
func roadPlan(refuelAt ...int) *pddl.Source {
	var steps []string
	for i := range 29 {
		steps = append(steps, fmt.Sprintf("(drive p%d p%d)", i, i+1))
	}
	for _, i := range refuelAt {
		steps[i] = "(refuel)\n" + steps[i]
	}
	return &pddl.Source{Name: "start", Data: []byte(strings.Join(steps, "\n") + "\n")}
}

// roadTable makes each drive cost 2.
func roadTable(t *testing.T) estimators.Estimator {
	const rows = "action,level,lower,upper\n(drive * *),1,2,2\n"
	path := filepath.Join(t.TempDir(), "costs.csv")
	require.NoError(t, os.WriteFile(path, []byte(rows), 0o644))
	estimator, err := table.Read(path, table.Options{})
	require.NoError(t, err)
	return estimator
}

func TestALooseLimitIsProvenWithTheTechniquesOfThePlainTask(t *testing.T) {
	plain, err := planner.SolveHurried(t.Context(), road(t, 0), planner.Options{}, true)
	require.NoError(t, err)
	loose, err := planner.SolveHurried(t.Context(), road(t, 1_000_000), planner.Options{}, true)
	require.NoError(t, err)
	assert.True(t, loose.Optimal)
	assert.Equal(t, "29", loose.Plan.Cost)
	assert.ElementsMatch(t, append(usedTechniques(plain), "relaxed limits"), usedTechniques(loose))
	assert.Equal(t, plain.Strategy, loose.Strategy)
	assert.Equal(t, plain.Expanded, loose.Expanded)
}

func TestALimitThatBindsAfterAllGivesTheTrueOptimum(t *testing.T) {
	for name, c := range map[string]struct {
		options planner.Options
		optimum float64
	}{
		"plain":                 {planner.Options{}, 33},
		"anytime":               {planner.Options{Anytime: true}, 33},
		"a start that fits":     {planner.Options{StartPlan: roadPlan(5, 15)}, 33},
		"a start that runs dry": {planner.Options{StartPlan: roadPlan()}, 33},
		"a table":               {planner.Options{Estimator: roadTable(t)}, 62},
		"a table and a start":   {planner.Options{Estimator: roadTable(t), StartPlan: roadPlan(5, 15), Anytime: true}, 62},
		"a table and few calls": {planner.Options{Estimator: roadTable(t), MaxCalls: []int64{40}}, 62},
	} {
		result := solvedTask(t, road(t, 20), c.options)
		assert.Contains(t, usedTechniques(result), "relaxed limits", name)
		assert.True(t, result.Optimal, name)
		assert.Equal(t, c.optimum, result.Plan.Lower, name)
		assert.Equal(t, c.optimum, result.ProvenBound, name)
	}
}

func TestAStartPlanKeepsTheStepsThatARelaxationLacks(t *testing.T) {
	var first *planner.Plan
	solvedTask(t, road(t, 20), planner.Options{StartPlan: roadPlan(5, 15), OnPlan: func(result *planner.Result) {
		if first == nil {
			first = result.Plan
		}
	}})
	assert.Equal(t, "37", first.Cost)
}

func TestALimitComesBackIfOnlyItMakesTheGraphFinite(t *testing.T) {
	// No power of two is 35, and no square is twice another.
	for name, c := range map[string]struct{ a, b, goal string }{
		"too large": {"(assign (x) (* (x) 1024))", "(assign (y) (- 0 (y)))", "(= (* (x) (y)) 35)"},
		"endless":   {"(increase (x) 1)", "(increase (y) 1)", "(= (* (x) (x)) (* 2 (* (y) (y))))"},
	} {
		task := parseTask(t, fmt.Sprintf(`(:functions (x) (y) (wear))
			(:action a :precondition (< (wear) 19) :effect (and %s (increase (wear) 1.0000001)))
			(:action b :precondition (< (wear) 19) :effect (and %s (increase (wear) 1)))`, c.a, c.b),
			"(:init (= (x) 1) (= (y) 1) (= (wear) 0)) (:goal "+c.goal+")")
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		result, err := planner.SolveHurried(ctx, task, planner.Options{}, false)
		cancel()
		require.NoError(t, err, name)
		assert.Contains(t, usedTechniques(result), "relaxed limits", name)
		assert.Equal(t, planner.Unsolvable, result.Status, name)
	}
}

func TestALimitComesBackIfOnlyItEndsALayerOfFreeSteps(t *testing.T) {
	task := parseTask(t, `(:predicates (done)) (:functions (x) (y) (wear) (total-cost))
		(:action a :precondition (< (wear) 19) :effect (and (increase (x) 1) (increase (wear) 1.0000001)))
		(:action b :precondition (< (wear) 19) :effect (and (increase (y) 1) (increase (wear) 1)))
		(:action solve :precondition (= (* (x) (x)) (* 2 (* (y) (y)))) :effect (done))
		(:action pay :effect (and (done) (increase (total-cost) 5)))`,
		"(:init (= (x) 1) (= (y) 1) (= (wear) 0) (= (total-cost) 0)) (:goal (done)) (:metric minimize (total-cost))")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	result, err := planner.SolveHurried(ctx, task, planner.Options{}, false)
	require.NoError(t, err)
	assert.Contains(t, usedTechniques(result), "relaxed limits")
	assert.True(t, result.Optimal)
	assert.Equal(t, 5.0, result.ProvenBound)
}

func TestAnAmpleBudgetKeepsAStar(t *testing.T) {
	task := road(t, 0)
	free := solvedTask(t, task, planner.Options{Estimator: roadTable(t)})
	ample := solvedTask(t, task, planner.Options{Estimator: roadTable(t), MaxCalls: []int64{1_000_000}})
	assert.Contains(t, usedTechniques(ample), "A*")
	assert.Equal(t, free.Techniques, ample.Techniques)
	assert.Equal(t, free.Counters, ample.Counters)

	drives := ladders(map[string][]estimators.Answer{"drive": {between(2, 2)}})
	tight, err := planner.Solve(t.Context(), task, planner.Options{Estimator: drives, MaxCalls: []int64{5}})
	require.NoError(t, err)
	assert.Contains(t, whyLeftOut(tight, "A*"), "budget")
}

// towers turns over a tower of blocks and deals it into two, which takes some search.
func towers(t *testing.T) *planner.Task {
	return parseTask(t, `(:predicates (on ?a ?b) (down ?a) (clear ?a) (holding ?a) (free))
		(:action take :parameters (?a) :precondition (and (free) (clear ?a) (down ?a))
			:effect (and (holding ?a) (not (free)) (not (clear ?a)) (not (down ?a))))
		(:action put :parameters (?a) :precondition (holding ?a) :effect (and (free) (clear ?a) (down ?a) (not (holding ?a))))
		(:action stack :parameters (?a ?b) :precondition (and (holding ?a) (clear ?b))
			:effect (and (free) (clear ?a) (on ?a ?b) (not (holding ?a)) (not (clear ?b))))
		(:action unstack :parameters (?a ?b) :precondition (and (free) (clear ?a) (on ?a ?b))
			:effect (and (holding ?a) (clear ?b) (not (free)) (not (clear ?a)) (not (on ?a ?b))))`,
		`(:objects a b c d e f g h i) (:init (free) (clear a) (on a b) (on b c) (on c d) (on d e) (down e) (clear f) (on f g) (on g h) (on h i) (down i))
		(:goal (and (on a g) (on g c) (on c i) (on i e) (on f b) (on b h) (on h d)))`)
}

func TestSidesThatRunAheadGiveTheSamePlanAndCounters(t *testing.T) {
	task := towers(t)
	ahead := map[string]bool{}
	solve := func(threads int) *planner.Result {
		result, err := planner.SolveEarly(t.Context(), task, planner.Options{Threads: threads}, func(side string) { ahead[side] = true })
		require.NoError(t, err)
		require.True(t, result.Optimal)
		result.Times = planner.Times{}
		return result
	}
	alone := solve(1)
	require.Subset(t, usedTechniques(alone), []string{"A*", "plan finders", "scp", "symbolic search"})
	require.Empty(t, ahead)
	assert.Equal(t, alone, solve(2))
	assert.Equal(t, map[string]bool{"*reduction.Pruner": true, "*rival.Engine": true, "*finder.Finder": true, "*flows.Engine": true}, ahead)
}

func TestThePlanFindersTacticsAreAmongTheTechniques(t *testing.T) {
	result, err := planner.Solve(t.Context(), loadExample(t, "lift", "rush-hour"), planner.Options{FirstPlan: true, Threads: 1})
	require.NoError(t, err)
	assert.Contains(t, usedTechniques(result), "plan finders: goal insertion")
	assert.Equal(t, "the task has no numbers", whyLeftOut(result, "plan finders: numeric greedy"))
}

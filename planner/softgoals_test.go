package planner_test

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func (e errands) optionalGoals() string {
	var goals, terms string
	for i := range e.IntN(4) {
		name := "p" + strconv.Itoa(min(i, 1+e.IntN(2)))
		goals += e.pick("(preference "+name+" "+e.condition()+")", "(preference "+name+" "+e.condition()+")",
			"(forall (?x) (preference "+name+" "+e.pick("(done ?x)", "(imply (far ?x) (done ?x))", "(or (at ?x) (> (left) (toll ?x)))")+"))")
		terms += "(* " + e.pick("1", "2.5", "4", "8", "-3") + " (is-violated " + name + "))"
	}
	if terms == "" || e.IntN(2) == 0 {
		terms += e.pick("(- (reward))", "(* -2 (reward))", "(* -2 (reward)) (* -3 (level))", "(- (reward)) (- (left))")
	}
	metric := e.pick("minimize (+ (total-cost) "+terms+")", "maximize (- 20 (+ (total-cost) "+terms+"))")
	return "(:goal (and " + goals + e.pick("", "", e.condition()) + ")) (:metric " + metric + ")"
}

func sourceOf(plan *planner.Plan) pddl.Source {
	var text strings.Builder
	for _, step := range plan.Steps {
		text.WriteString(step.Action + "\n")
	}
	return pddl.Source{Data: []byte(text.String() + "; end\n")}
}

func TestPreferencesAndRewardsMatchBruteForce(t *testing.T) {
	modes := []planner.Options{
		{}, {Anytime: true}, {Within: 1}, {Minimize: planner.UpperBound}, {Heuristic: planner.LMCut}, {Algorithm: planner.EIUCS},
		{Algorithm: planner.Beauty}, {Algorithm: planner.ABeauty}, {Algorithm: planner.Lazy}, {Algorithm: planner.LazySP}, {Algorithm: planner.Beast},
	}
	eachErrands(t, func(t *testing.T, e errands) {
		domain, problem := e.domain(), e.start()+e.optionalGoals()
		t.Log(domain, problem)
		task := parseTask(t, domain, problem)
		for _, road := range []*closure{nil, e.road(t)} {
			oracle := newWalker(t, task, road)
			best := oracle.best()
			for _, options := range []planner.Options{{}, modes[e.IntN(len(modes))], {FirstPlan: true}, {Within: 1.5}} {
				t.Logf("%+v %+v", road, options)
				if options.Threads = 1; road != nil {
					options.Estimator = road.estimator()
				}
				result, err := planner.SolveHurried(t.Context(), task, options, e.IntN(2) == 0)
				require.NoError(t, err)
				if math.IsInf(best, 1) {
					require.Equal(t, planner.Unsolvable, result.Status)
					require.NotContains(t, fmt.Sprint(result.Reason, result.Conflict), "(;")
					continue
				}
				require.Equal(t, planner.Solved, result.Status, result.Reason)
				plan := result.Plan
				require.LessOrEqual(t, result.ProvenBound, best)
				require.Equal(t, oracle.valueOf(plan), plan.Upper)
				if options.Within > 1 {
					require.LessOrEqual(t, result.Ratio(), options.Within)
				} else if !options.FirstPlan {
					require.Equal(t, best, oracle.valueOf(plan))
					require.Equal(t, plan.Lower, result.ProvenBound)
					require.True(t, result.Optimal || options.Within != 0)
					if road == nil {
						require.Equal(t, plan.Metric, result.MetricBound)
					}
				}
				validated, err := planner.Validate(t.Context(), task, sourceOf(plan), planner.Options{Estimator: options.Estimator})
				require.NoError(t, err)
				require.Equal(t, []any{plan.Cost, plan.Metric, plan.Forgone, plan.Upper}, []any{validated.Cost, validated.Metric, validated.Forgone, validated.Upper})
			}
		}
	})
}

const (
	sitesDomain = `(:predicates (done ?s)) (:functions (hours ?s) (prize ?s) (left) (reward) (total-cost))
		(:action visit :parameters (?s) :precondition (and (not (done ?s)) (>= (left) (hours ?s)))
		  :effect (and (done ?s) (decrease (left) (hours ?s)) (increase (reward) (prize ?s)) (increase (total-cost) 1)))`
	sitesStart = `(:objects mill quay farm) (:init (= (left) 10) (= (reward) 0)
		(= (hours mill) 6) (= (hours quay) 5) (= (hours farm) 5) (= (prize mill) 9) (= (prize quay) 6) (= (prize farm) 7))`
)

func TestWhatAPlanForgoesIsNamedAndPaidFor(t *testing.T) {
	for goal, want := range map[string]string{
		"(:goal (forall (?s) (preference all (done ?s)))) (:metric minimize (* 3 (is-violated all)))":                  "[all] cost 3, metric 3, penalty 3",
		"(:goal (and (done mill) (forall (?s) (preference all (done ?s))))) (:metric minimize (is-violated all))":      "[all] cost 2, metric 2, penalty 2",
		"(:goal (forall (?s) (and (preference (done ?s)) (>= (left) 4)))) (:metric minimize (/ (total-cost) 2))":       "[anonymous] cost 2.5, metric 2.5, penalty 2",
		"(:goal (and (preference m (done mill)) (preference q (done quay)))) (:metric maximize (- 5 (is-violated q)))": "[m] cost 0, metric 5, penalty 0",
		"(:goal (preference m (done mill)))":                               "[m] cost 0, metric , penalty 0",
		"(:goal (and)) (:metric maximize (reward))":                        "[] cost -13, metric 13, penalty -13",
		"(:goal (and)) (:metric maximize (- (reward) (* 5 (total-cost))))": "[] cost -4, metric 4, penalty -9",
	} {
		result, err := planner.Solve(t.Context(), parseTask(t, sitesDomain, sitesStart+goal), planner.Options{})
		require.NoError(t, err, goal)
		plan := result.Plan
		assert.Equal(t, want, fmt.Sprintf("%v cost %s, metric %s, penalty %v", plan.Forgone, plan.Cost, plan.Metric, plan.Penalty), goal)
		assert.True(t, result.Optimal, goal)
		assert.LessOrEqual(t, result.GroundActions, 3, goal)
	}
}

func TestAStartPlanIsTakenWithItsPreferences(t *testing.T) {
	task := parseTask(t, sitesDomain, sitesStart+"(:goal (forall (?s) (preference all (done ?s)))) (:metric minimize (is-violated all))")
	result, err := planner.Solve(t.Context(), task, planner.Options{FirstPlan: true, StartPlan: &pddl.Source{Data: []byte("(visit mill)")}})
	require.NoError(t, err)
	assert.Equal(t, []planner.Step{{Action: "(visit mill)"}}, result.Plan.Steps)
	assert.Equal(t, "2", result.Plan.Cost)
}

func TestTheHashLeavesWeightsAsTheyAre(t *testing.T) {
	task := parseTask(t, sitesDomain, sitesStart+"(:goal (forall (?s) (preference all (done ?s)))) (:metric minimize (+ (total-cost) (* 100 (is-violated all))))")
	for _, scope := range []estimators.Scope{estimators.PerEdge, estimators.PerAction} {
		for _, algorithm := range []planner.Algorithm{planner.Auto, planner.Beauty} {
			result, err := planner.Solve(t.Context(), task, planner.Options{Algorithm: algorithm, Hash: &estimators.Hash{FirstFactor: 1, Scope: scope}})
			require.NoError(t, err)
			plan := result.Plan
			require.Len(t, plan.Steps, 2)
			assert.Equal(t, 100+plan.Steps[0].Lower+plan.Steps[1].Lower, result.ProvenBound)
		}
	}
}

func TestARewardWithNoMostIsRefused(t *testing.T) {
	for _, actions := range []string{
		"(:action earn :effect (increase (reward) 1))",
		"(:action earn :precondition (not (p)) :effect (and (p) (increase (reward) 1))) (:action undo :effect (not (p)))",
		"(:action earn :precondition (>= (left) 1) :effect (and (decrease (left) 1) (increase (reward) 1))) (:action fill :effect (assign (left) 2))",
	} {
		task := parseTask(t, "(:predicates (p)) (:functions (reward) (left))"+actions, "(:init (= (reward) 0) (= (left) 2)) (:goal (and)) (:metric maximize (reward))")
		_, err := planner.Solve(t.Context(), task, planner.Options{})
		assert.ErrorContains(t, err, "no optimum can be promised for maximize (reward): no limit is found", actions)
	}
}

func TestAnytimeMeetsPreferencesWhereNoOptimumIsPromised(t *testing.T) {
	const goal = "(:goal (forall (?s) (preference all (done ?s)))) (:metric minimize (+ (total-time) (* 2 (is-violated all) (is-violated all))))"
	task := parseTask(t, sitesDomain, sitesStart+goal)
	_, err := planner.Solve(t.Context(), task, planner.Options{})
	require.ErrorContains(t, err, "no optimum can be promised")
	result, err := planner.Solve(t.Context(), task, planner.Options{Anytime: true, Threads: 1})
	require.NoError(t, err)
	assert.Equal(t, []string{"4", "2", "all"}, append([]string{result.Plan.Metric, result.Plan.Cost}, result.Plan.Forgone...))
	assert.False(t, result.Optimal)
}

func TestAnytimeIsNotContentWithTheEmptyPlanForALargeReward(t *testing.T) {
	var objects, values strings.Builder
	for i := range 40 {
		fmt.Fprintf(&objects, "s%d ", i)
		fmt.Fprintf(&values, "(= (hours s%d) %d) (= (prize s%[1]d) %[3]d)", i, 3+i%7, 5+i%11)
	}
	task := parseTask(t, sitesDomain, "(:objects "+objects.String()+") (:init (= (left) 100) (= (reward) 0)"+values.String()+") (:goal (and)) (:metric maximize (reward))")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	const enough = 200
	result, err := planner.Solve(ctx, task, planner.Options{Anytime: true, Threads: 1, OnPlan: func(found *planner.Result) {
		if -found.Plan.Upper >= enough {
			stop()
		}
	}})
	require.NoError(t, err)
	assert.GreaterOrEqual(t, -result.Plan.Upper, float64(enough))
	assert.LessOrEqual(t, result.ProvenBound, result.Plan.Lower)
}

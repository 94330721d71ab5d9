package planner_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func estimatorOf(description estimators.Description, answer func(estimators.Request) estimators.Answer) estimators.Estimator {
	return estimators.Func(description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) { return answer(r), nil })
}

// solveWithWarnings also returns the warnings, one a line.
func solveWithWarnings(t *testing.T, task *planner.Task, options planner.Options) (*planner.Result, string) {
	t.Helper()
	var warnings strings.Builder
	options.OnWarning = func(warning pddl.Diagnostic) { warnings.WriteString(warning.Message + "\n") }
	result, err := planner.Solve(t.Context(), task, options)
	require.NoError(t, err, options.Algorithm)
	return result, warnings.String()
}

// sameName has two actions called go: one for a van, and one with these parameters.
func sameName(t *testing.T, parameters string) *planner.Task {
	t.Helper()
	return parseTask(t, `(:types van boat place) (:predicates (done) (fast ?x))
		(:action go :parameters (?v - van ?to - place) :effect (done))
		(:action go :parameters (`+parameters+`) :effect (done))`,
		"(:objects v - van b - boat far near - place) (:init (fast v)) (:goal (done))")
}

func TestActionsOfOneNameShareOnlyWhatAllOfThemIgnore(t *testing.T) {
	for _, c := range []struct {
		parameters string
		ignores    []string
		shares     bool
	}{
		{"?to - place ?v - boat", []string{"?v"}, false},
		{"?to - place ?b - boat", []string{"?v"}, false},
		{"?to - place ?b - boat", []string{"?b"}, false},
		{"?b - boat ?to - place", []string{"?v"}, false},
		{"?b - boat ?to - place", []string{"?v", "?b"}, true},
		{"?v - boat ?to - place", []string{"?v"}, true},
	} {
		description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction}, Ignores: map[string][]string{"go": c.ignores}}
		estimator := estimatorOf(description, func(r estimators.Request) estimators.Answer {
			if slices.Contains(r.Args, "near") && (c.shares || slices.Contains(r.Args, "b")) {
				return between(1, 1)
			}
			return between(10, 10)
		})
		result, warnings := solveWithWarnings(t, sameName(t, c.parameters), planner.Options{Estimator: estimator})
		require.True(t, result.Optimal && result.Plan.Lower == 1, c)
		require.Equal(t, c.shares, result.Calls[0] == 2, c)
		require.Equal(t, c.shares, !strings.Contains(warnings, "answers are not shared"), c)
	}
}

func TestAGivenMayNotUseAParameterThatActionsOfOneNamePlaceDifferently(t *testing.T) {
	estimator := estimatorOf(estimators.Description{Levels: []estimators.Scope{estimators.PerEdge}}, func(r estimators.Request) estimators.Answer {
		answer := between(1, 1)
		if r.Args[1] == "b" {
			answer.Given = estimators.NewGiven("(not (fast ?b))", "(not (fast ?to))")
		}
		return answer
	})
	options := planner.Options{Algorithm: planner.Beauty, Estimator: estimator}
	_, err := planner.Solve(t.Context(), sameName(t, "?to - place ?b - boat"), options)
	require.ErrorContains(t, err, `"(not (fast ?to))": ?to is ambiguous`)
}

// counter needs three steps. Level 2 claims that each answer holds in every state.
func counter(t *testing.T, first, second func(x float64) estimators.Answer) (*planner.Task, estimators.Estimator) {
	t.Helper()
	task := parseTask(t, "(:functions (x)) (:action inc :precondition (< (x) 3) :effect (increase (x) 1))", "(:init (= (x) 0)) (:goal (>= (x) 3))")
	description := estimators.Description{Name: "e", Levels: []estimators.Scope{estimators.PerEdge, estimators.PerEdge}}
	return task, estimatorOf(description, func(r estimators.Request) estimators.Answer {
		if r.Level == 1 {
			return first(r.Values["(x)"])
		}
		answer := second(r.Values["(x)"])
		answer.Given = estimators.NewGiven("(>= (x) 0)")
		return answer
	})
}

func risingRoughly(x float64) estimators.Answer { return between(1+10*x, 2+10*x) }

func TestAnUntrueGivenOverrulesNothingAndIsNamed(t *testing.T) {
	task, estimator := counter(t, risingRoughly, func(x float64) estimators.Answer { return between(1+10*x, 1+10*x) })
	for _, options := range append(everyAlgorithm(0), planner.Options{Concurrency: 8}) {
		options.Estimator = estimator
		_, err := planner.Solve(t.Context(), task, options)
		require.ErrorContains(t, err, `"given" [(>= (x) 0)] may be untrue`, options.Algorithm)

		options.OnConflict, options.Cache = planner.TrustLater, openCache(t)
		for _, calls := range []int64{3, 0} {
			result, warnings := solveWithWarnings(t, task, options)
			require.Equal(t, []float64{33, 33, 33}, []float64{result.Plan.Lower, result.Plan.Upper, result.ProvenBound}, options.Algorithm)
			require.Equal(t, []int64{calls, calls}, result.Calls, options.Algorithm)
			require.Contains(t, warnings, `"given" [(>= (x) 0)] is untrue`, options.Algorithm)
		}
	}
}

func TestATrueGivenOverrulesOnceItsLevelHasConfirmedIt(t *testing.T) {
	task, estimator := counter(t, risingRoughly, func(float64) estimators.Answer { return between(1, 1) })
	for _, options := range everyAlgorithm(0) {
		options.Estimator, options.OnConflict = estimator, planner.TrustLater
		result, warnings := solveWithWarnings(t, task, options)
		require.Equal(t, []float64{3, 3}, []float64{result.Plan.Lower, result.Plan.Upper}, options.Algorithm)
		require.EqualValues(t, 2, result.Conflicts, options.Algorithm)
		require.NotContains(t, warnings, "untrue")
	}
}

// Level 1 states each cost. So does level 2, but its "given" leaves out the first thing that it read.
func TestUntrueGivensNeverChangeWhatALevelHasStated(t *testing.T) {
	named := 0
	forFleets(t, 8, func(t *testing.T, f *fleet) {
		f.Levels = []estimators.Scope{estimators.PerEdge, estimators.PerEdge}
		truth := func(r estimators.Request) estimators.Answer {
			r.Level = 2
			answer := f.answer(r)
			return estimators.Answer{Lower: answer.Lower, Upper: answer.Lower, HasUpper: true, Given: answer.Given}
		}
		forgetful := estimatorOf(f.Description, func(r estimators.Request) estimators.Answer {
			answer := truth(r)
			if literals := answer.Given.Literals(); r.Level == 2 && len(literals) > 0 {
				answer.Given = estimators.NewGiven(literals[1:]...)
			}
			return answer
		})
		want, _ := solveWithWarnings(t, f.task, planner.Options{Algorithm: planner.EIUCS, Estimator: estimatorOf(f.Description, truth)})
		answers := openCache(t)
		for i, options := range everyAlgorithm(f.seed) {
			options.Estimator, options.OnConflict, options.Concurrency = forgetful, planner.TrustLater, 1+7*int(f.seed%2)
			if i%2 == 0 {
				options.Cache = answers
			}
			result, warnings := solveWithWarnings(t, f.task, options)
			require.Equal(t, []float64{want.Plan.Lower, want.Plan.Lower}, []float64{result.Plan.Lower, result.ProvenBound}, options.Algorithm)
			named += strings.Count(warnings, "is untrue")
		}
	})
	require.Positive(t, named)
}

func TestAnAnswerWhoseGivenIsUntrueServesNoOtherVan(t *testing.T) {
	task := parseTask(t, "(:predicates (done ?v) (heavy ?v)) (:action go :parameters (?v) :precondition (not (done ?v)) :effect (done ?v))",
		"(:objects a b c) (:init (heavy b)) (:goal (and (done a) (done b) (done c)))")
	description := estimators.Description{
		Name: "e", Levels: []estimators.Scope{estimators.PerEdge, estimators.PerEdge}, Ignores: map[string][]string{"go": {"?v"}},
	}
	estimator := estimatorOf(description, func(r estimators.Request) estimators.Answer {
		answer, given := between(5, 5), "(not (heavy ?v))"
		if r.Args[0] == "b" {
			answer, given = between(9, 9), "(heavy ?v)"
		}
		answer.Given = estimators.NewGiven()
		if r.Level == 1 {
			answer.Given = estimators.NewGiven(given)
		}
		return answer
	})
	for _, options := range everyAlgorithm(0) {
		answers := openCache(t)
		for _, options.Cache = range []estimators.Cache{nil, answers, answers} {
			options.Estimator, options.OnConflict = estimator, planner.TrustLater
			result, warnings := solveWithWarnings(t, task, options)
			require.Equal(t, []float64{19, 19}, []float64{result.Plan.Lower, result.ProvenBound}, options.Algorithm)
			require.Contains(t, warnings, `"given" [] is untrue`, options.Algorithm)
		}
	}
}

func TestTheCacheKeepsAnswersThatDifferOnlyInTheirGiven(t *testing.T) {
	task := parseTask(t, "(:predicates (done) (heavy ?v)) (:action go :parameters (?v) :effect (done))", "(:objects a b) (:init (heavy a)) (:goal (done))")
	description := estimators.Description{Name: "e", Levels: []estimators.Scope{estimators.PerEdge}, Ignores: map[string][]string{"go": {"?v"}}}
	estimator := estimatorOf(description, func(r estimators.Request) estimators.Answer {
		if r.Args[0] == "a" {
			return estimators.Answer{Lower: 9, Given: estimators.NewGiven("(heavy ?v)")}
		}
		return estimators.Answer{Lower: 5, Given: estimators.NewGiven("(not (heavy ?v))")}
	})
	options := planner.Options{Estimator: estimator, Cache: openCache(t)}
	for _, calls := range []int64{2, 0, 0} {
		result, _ := solveWithWarnings(t, task, options)
		require.Equal(t, []int64{calls}, result.Calls)
		require.InDelta(t, 5, result.Plan.Lower, 0)
	}
}

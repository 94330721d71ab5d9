package planner_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/cache"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner"
)

func (f *fleet) requireOptimum(t *testing.T, options planner.Options) *planner.Result {
	t.Helper()
	byUpper := options.Minimize == planner.UpperBound
	about, optimum := fmt.Sprintf("%s with %q, upper %v", options.Algorithm, options.Heuristic, byUpper), f.optimum(byUpper)
	options.Estimator, options.Concurrency = f.strict(), 1+7*int(f.seed/2%2)
	result, err := planner.Solve(t.Context(), f.task, options)
	require.NoError(t, err, about)
	if optimum == nil {
		require.Equal(t, planner.Unsolvable, result.Status, about)
		return result
	}
	require.True(t, result.Status == planner.Solved && result.Optimal && result.Plan.Checked, about)
	value, upper := f.weigh(t, result.Plan)
	if reported := result.Plan.Lower; byUpper {
		value = upper
	} else {
		require.Equal(t, []float64{fixed.ToFloat(optimum), reported}, []float64{reported, result.ProvenBound}, about)
	}
	require.Equal(t, optimum.String(), value.String(), about)
	return result
}

func (f *fleet) everyObjective() []planner.Options {
	all := append(everyAlgorithm(f.seed), planner.Options{Latency: new(time.Second)}, planner.Options{Anytime: true},
		planner.Options{Anytime: true, Latency: new(10 * time.Millisecond)})
	if f.seed%2 == 0 {
		for _, algorithm := range append(guaranteeAlgorithms, planner.Beast) {
			all = append(all, planner.Options{Algorithm: algorithm, Minimize: planner.UpperBound})
		}
	}
	return all
}

func TestEveryAlgorithmIsOptimalWithTrueGivenAndIgnoresAndAsksNothingTwice(t *testing.T) {
	reused, symmetric := int64(0), 0
	forFleets(t, 60, func(t *testing.T, f *fleet) {
		for _, options := range f.everyObjective() {
			result := f.requireOptimum(t, options)
			if reused += result.Reused[len(f.Levels)-1]; strings.Contains(result.Strategy, "symmetry") {
				symmetric++
			}
		}
	})
	require.Positive(t, reused)
	require.Positive(t, symmetric)
}

func TestOptimalIsTrueOfAnswersThatRoundingBlurs(t *testing.T) {
	forFleets(t, 30, func(t *testing.T, f *fleet) {
		f.blur = 1e-7
		for _, options := range f.everyObjective() {
			f.requireOptimum(t, options)
		}
	})
}

func TestWithinHoldsWithReusedAnswers(t *testing.T) {
	forFleets(t, 30, func(t *testing.T, f *fleet) {
		if f.seed%2 == 1 {
			return // it has no upper bounds
		}
		lStar, uStar := fixed.ToFloat(f.optimum(false)), fixed.ToFloat(f.optimum(true))
		for _, algorithm := range append(guaranteeAlgorithms, planner.ACE) {
			result, err := planner.Solve(t.Context(), f.task, planner.Options{Algorithm: algorithm, Within: 2.5, Estimator: f.strict()})
			require.NoError(t, err)
			_, upper := f.weigh(t, result.Plan)
			require.True(t, result.ProvenBound <= lStar && fixed.ToFloat(upper) <= result.Plan.Upper, algorithm)
			require.True(t, algorithm == planner.ACE || (result.Status == planner.Solved) == (uStar <= 2.5*lStar), algorithm)
		}
	})
}

func openCache(t *testing.T) *cache.Cache {
	t.Helper()
	answers, err := cache.Open(filepath.Join(t.TempDir(), "answers.db"), cache.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, answers.Close()) })
	return answers
}

func TestASecondRunFindsEveryReusableAnswerInTheCache(t *testing.T) {
	forFleets(t, 10, func(t *testing.T, f *fleet) {
		answers := openCache(t)
		for _, algorithm := range []planner.Algorithm{planner.Auto, planner.Beauty, planner.LazySP} {
			f.Version = string(algorithm)
			f.requireOptimum(t, planner.Options{Algorithm: algorithm, Cache: answers})
			require.Zero(t, slices.Max(f.requireOptimum(t, planner.Options{Algorithm: algorithm, Cache: answers}).Calls), algorithm)
		}
	})
}

func TestABadGivenIsNamedAndTheOtherAnswersAreKept(t *testing.T) {
	for cause, literals := range map[string][]string{
		"false in the state":            {"(heavy ?v)", "(not (heavy ?v))"},
		"has no predicate full":         {"(full ?v)"},
		"has no object p9":              {"(not (seen p9))"},
		"has no parameter ?x":           {"(not (heavy ?x))"},
		"heavy takes 1 argument":        {"(heavy)"},
		"has no function fuel":          {"(<= (fuel ?v) 3)"},
		"only in an atom under not":     {"(at ?v *)"},
		"a literal is":                  {"heavy v0"},
		"10001 literals, and the limit": slices.Repeat([]string{"(van ?v)"}, 10_001),
	} {
		f, answers := newFleet(t, 2), openCache(t)
		f.Levels = []estimators.Scope{estimators.PerAction, estimators.PerEdge}
		faulty := estimators.Func(f.Description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
			answer := f.answer(r)
			if r.Level == 2 && r.Args[2] == "p3" {
				answer.Given = estimators.NewGiven(literals...)
			}
			return answer, nil
		})
		failed, err := planner.Solve(t.Context(), f.task, planner.Options{Estimator: faulty, Cache: answers})
		require.ErrorAs(t, err, new(*planner.EstimatorError))
		require.ErrorContains(t, err, cause)
		require.Regexp(t, `\(drive v. p. p3\) at level 2`, err.Error())
		mended := f.requireOptimum(t, planner.Options{Cache: answers})
		require.Equal(t, []int64{failed.Calls[0], failed.Calls[1] - 1}, mended.CacheHits)
	}
}

func TestIgnoresMustNameAParameter(t *testing.T) {
	f := newFleet(t, 1)
	f.Ignores = map[string][]string{"Drive": {"?van"}}
	_, err := planner.Solve(t.Context(), f.task, planner.Options{Estimator: f})
	require.ErrorContains(t, err, "names ?van, but the parameters of drive are (?v ?a ?b)")
}

func TestTrustLaterPlansByTheLastAnswerAndSaysSo(t *testing.T) {
	// Level 1 misses both: it makes a0 seem expensive, and only the answer about a1 is then overruled.
	wrong := map[string][]estimators.Answer{"a0": {between(9, 10), between(7, 7)}, "a1": {between(5, 6), between(12, 12)}}
	for _, options := range everyAlgorithm(0) {
		options.Estimator, options.OnConflict = ladders(wrong), planner.TrustLater
		result, err := planner.Solve(t.Context(), choices(t, "1", "1"), options)
		require.NoError(t, err)
		require.Equal(t, []planner.Step{{Action: "(a0)", Lower: 7, Upper: 7}}, result.Plan.Steps, options.Algorithm)
		require.True(t, result.Optimal && result.ProvenBound == 7 && result.Conflicts == 2 && result.Caveat != "", options.Algorithm)
	}
}

func TestACachedContradictionFailsNoLaterRun(t *testing.T) {
	answers := openCache(t)
	solve := func(first, second estimators.Answer, budget ...int64) (*planner.Result, error) {
		estimator := ladders(map[string][]estimators.Answer{"a0": {first, second}})
		estimator = redescribed{estimator, estimators.Description{Name: "e", Levels: estimator.Describe().Levels}}
		return planner.Solve(t.Context(), choices(t, "1"), planner.Options{Estimator: estimator, Cache: answers, MaxCalls: budget})
	}
	_, err := solve(between(1, 2), between(5, 5))
	require.ErrorContains(t, err, "contradicts itself")

	// The cache now gets a first level that the next run's second contradicts.
	_, err = solve(between(1, 2), between(2, 2), 1, 0)
	require.NoError(t, err)
	result, err := solve(between(4, 6), between(5, 5))
	require.NoError(t, err)
	require.True(t, result.Optimal && result.Plan.Lower == 5)
}

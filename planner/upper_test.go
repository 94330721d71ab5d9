package planner_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// ridge has a road from each of the places 0 to 5 to every later one.
type ridge struct {
	task                *planner.Task
	lower, upper, guess [ridgeEnd][ridgeEnd + 1]float64
}

const ridgeEnd = 5

func newRidge(t *testing.T, seed uint64) *ridge {
	t.Helper()
	r, random, init := &ridge{}, rand.New(rand.NewPCG(seed, 5)), "(at p0)"
	for a := range ridgeEnd {
		for b := a + 1; b <= ridgeEnd; b++ {
			init += fmt.Sprintf("(road p%d p%d)", a, b)
			r.lower[a][b] = float64(b - a + random.IntN(2))
			r.upper[a][b] = 3*r.lower[a][b] + float64(random.IntN(10*(b-a)*(b-a)))
			r.guess[a][b] = float64(1 + random.IntN(10*(b-a)))
		}
	}
	r.task = parseTask(t, `(:predicates (at ?w) (road ?a ?b))
		(:action move :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b)) :effect (and (not (at ?a)) (at ?b)))`,
		"(:objects p0 p1 p2 p3 p4 p5) (:init "+init+") (:goal (at p5))")
	return r
}

// sums lists the lower bound, upper bound and guess of every way from a place.
func (r *ridge) sums(from int) (all [][]float64) {
	if from == ridgeEnd {
		return [][]float64{{0, 0, 0}}
	}
	for to := from + 1; to <= ridgeEnd; to++ {
		for _, rest := range r.sums(to) {
			all = append(all, []float64{r.lower[from][to] + rest[0], r.upper[from][to] + rest[1], r.guess[from][to] + rest[2]})
		}
	}
	return all
}

func (r *ridge) least(column int) float64 {
	return slices.MinFunc(r.sums(0), func(a, b []float64) int { return int(a[column] - b[column]) })[column]
}

func (r *ridge) estimator(nested bool, levels ...func(a, b int) estimators.Answer) estimators.Estimator {
	description := estimators.Description{Nested: nested, Levels: slices.Repeat([]estimators.Scope{estimators.PerAction}, len(levels))}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		return levels[request.Level-1](int(request.Args[0][1]-'0'), int(request.Args[1][1]-'0')), nil
	})
}

func (r *ridge) lowerAlone(a, b int) estimators.Answer {
	return estimators.Answer{Lower: r.lower[a][b]}
}

func (r *ridge) upperAlone(a, b int) estimators.Answer {
	return estimators.Answer{Upper: r.upper[a][b], HasUpper: true}
}

func (r *ridge) guessAlone(a, b int) estimators.Answer {
	return estimators.Answer{Guess: r.guess[a][b], HasGuess: true}
}

func TestTiesGoToTheLeastUpperBoundAndAMuchBetterGuaranteeIsWarnedOf(t *testing.T) {
	warned := map[bool]int{}
	for seed := range uint64(60) {
		r, warnings := newRidge(t, seed), ""
		options := planner.Options{Estimator: r.estimator(seed%2 == 0, r.lowerAlone, r.upperAlone), OnWarning: func(d pddl.Diagnostic) { warnings += d.Message }}
		result, err := planner.Solve(t.Context(), r.task, options)
		require.NoError(t, err)
		require.True(t, result.Optimal)
		require.Equal(t, slices.MinFunc(r.sums(0), slices.Compare)[:2], []float64{result.Plan.Lower, result.Plan.Upper}, seed)
		hasSafer := 2*r.least(1) <= result.Plan.Upper
		require.Equal(t, hasSafer, strings.Contains(warnings, fmt.Sprintf("another costs at most %v; Options.Minimize upper", r.least(1))), warnings)
		require.Equal(t, hasSafer, warnings != "", warnings)
		warned[hasSafer]++

		options.Algorithm = planner.Beauty
		result, err = planner.Solve(t.Context(), r.task, options)
		require.NoError(t, err)
		require.Equal(t, r.least(0), result.ProvenBound, "a level with no lower bound must not stand for the one before it")
	}
	require.Len(t, warned, 2)
}

func TestAFactorOutOfReachSaysThatThePlanCanBeCarriedOut(t *testing.T) {
	r := newRidge(t, 0)
	result, err := planner.Solve(t.Context(), r.task, planner.Options{Estimator: r.estimator(false, r.lowerAlone, r.upperAlone), Within: 1.5})
	require.NoError(t, err)
	require.True(t, result.Status == planner.NoPlan && result.Plan.Checked)
	require.Contains(t, result.Reason, "can be carried out")
}

func TestGuessesSteerAndProveNothing(t *testing.T) {
	var steered, blind float64
	for seed := range uint64(40) {
		r := newRidge(t, seed)
		exact := func(a, b int) estimators.Answer { return between(r.upper[a][b], r.upper[a][b]) }
		solve := func(options planner.Options, levels ...func(a, b int) estimators.Answer) *planner.Result {
			options.Estimator = r.estimator(false, levels...)
			result, err := planner.Solve(t.Context(), r.task, options)
			require.NoError(t, err)
			return result
		}
		for _, options := range everyAlgorithm(seed) {
			result := solve(options, r.guessAlone, exact)
			require.True(t, result.Optimal)
			require.Equal(t, []float64{r.least(1), r.least(1)}, []float64{result.Plan.Upper, result.ProvenBound})
		}

		only, sum := solve(planner.Options{}, r.guessAlone), 0.0
		for _, step := range only.Plan.Steps {
			sum += r.guess[step.Action[7]-'0'][step.Action[10]-'0']
		}
		require.Equal(t, []float64{0, r.least(2)}, []float64{only.ProvenBound, sum})

		tenth := func(a, b int) estimators.Answer { return estimators.Answer{Guess: r.upper[a][b] / 10, HasGuess: true} }
		nothing := func(int, int) estimators.Answer { return estimators.Answer{} }
		steered += solve(planner.Options{FirstPlan: true}, tenth, exact).Plan.Upper
		blind += solve(planner.Options{FirstPlan: true}, nothing, exact).Plan.Upper
	}
	require.Less(t, steered, blind/2)
}

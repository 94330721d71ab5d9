package main

import (
	"context"
	"fmt"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/cache"
	"github.com/plandem-go/plandem/estimators/remote"
	"github.com/plandem-go/plandem/estimators/table"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

var algorithms = []planner.Algorithm{planner.Auto, planner.EIUCS, planner.Beauty, planner.ABeauty, planner.Lazy, planner.LazySP}

func exampleMap(t testing.TB) roadMap {
	roads, err := readMap("../map.json")
	require.NoError(t, err)
	return roads
}

func viaHTTP(t testing.TB, latency time.Duration, concurrency int) estimators.Estimator {
	server := httptest.NewServer(handler(exampleMap(t), latency))
	t.Cleanup(server.Close)
	service, err := remote.Dial(t.Context(), server.URL, remote.Options{Concurrency: concurrency})
	require.NoError(t, err)
	return service
}

func viaPython(t testing.TB, latency time.Duration, concurrency int) estimators.Estimator {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	child, err := remote.Start(t.Context(), fmt.Sprint("python3 ../estimator.py --latency ", latency.Seconds()), remote.Options{Concurrency: concurrency})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, child.Close()) })
	return child
}

func viaFunc(t testing.TB, _ time.Duration, concurrency int) estimators.Estimator {
	roads := exampleMap(t)
	return estimators.Func(viaHTTP(t, 0, 1).Describe(), concurrency, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
		lower, upper, err := roads.bounds(r.Level, r.Args, r.State)
		answer := estimators.Answer{Lower: float64(lower), Upper: float64(upper), HasUpper: true}
		if r.Level == simulation {
			answer.Given = estimators.NewGiven(given(r.Args[0], r.State)...)
		}
		return answer, err
	})
}

var waysIn = []struct {
	name    string
	connect func(t testing.TB, latency time.Duration, concurrency int) estimators.Estimator
}{{"exec", viaPython}, {"http", viaHTTP}, {"func", viaFunc}}

func solve(t testing.TB, options planner.Options) *planner.Result {
	t.Helper()
	task, err := planner.Load(t.Context(), "../domain.pddl", "../problem.pddl")
	require.NoError(t, err)
	if options.OnWarning == nil {
		options.OnWarning = func(warning pddl.Diagnostic) { t.Error(warning) }
	}
	result, err := planner.Solve(t.Context(), task, options)
	require.NoError(t, err)
	require.True(t, result.Optimal)
	return result
}

func total(calls []int64) (sum int64) {
	for _, count := range calls {
		sum += count
	}
	return sum
}

// bruteForce finds L* under one level by relaxing edges until nothing changes.
func bruteForce(t *testing.T, level int) float64 {
	type state struct {
		van     string
		parcels [4]string
	}
	const handling = 30
	roads := exampleMap(t)
	start, addresses := state{"depot", [4]string{"bridge", "mill", "farm", "docks"}}, [4]string{"school", "tower", "harbour", "clinic"}
	best := map[state]int{start: 0}
	for queue := []state{start}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		reach := func(to state, cost int) {
			if known, seen := best[to]; !seen || best[from]+cost < known {
				best[to], queue = best[from]+cost, append(queue, to)
			}
		}
		var atoms []string
		for i, place := range from.parcels {
			to := from
			switch place {
			case "van":
				if atoms = append(atoms, "(in parcel van)"); from.van == addresses[i] {
					to.parcels[i] = ""
				}
			case from.van:
				to.parcels[i] = "van"
			}
			reach(to, handling)
		}
		for _, road := range roads.Roads {
			if place, leads := map[string]string{road.From: road.To, road.To: road.From}[from.van]; leads {
				lower, _, err := roads.bounds(level, []string{"van", from.van, place}, atoms)
				require.NoError(t, err)
				reach(state{place, from.parcels}, lower)
			}
		}
	}
	return float64(best[state{van: "depot"}]) // a delivered parcel is nowhere
}

func TestEveryWayInAndAlgorithmFindsTheOptimum(t *testing.T) {
	optimum := bruteForce(t, 3)
	for _, way := range waysIn {
		t.Run(way.name, func(t *testing.T) {
			estimator := way.connect(t, 0, 16)
			for _, algorithm := range algorithms {
				result := solve(t, planner.Options{Algorithm: algorithm, Estimator: estimator, Concurrency: 16})
				assert.Equal(t, optimum, result.Plan.Lower, algorithm)
			}
		})
	}
}

func TestATableOfTheLevelsThatIgnoreTheState(t *testing.T) {
	roads, text := exampleMap(t), "action,level,lower,upper\n"
	for _, road := range roads.Roads {
		for _, args := range [][]string{{"*", road.From, road.To}, {"*", road.To, road.From}} {
			for level := 1; level <= 2; level++ {
				lower, upper, err := roads.bounds(level, args, nil)
				require.NoError(t, err)
				text += fmt.Sprintf("(drive * %s %s),%d,%d,%d\n", args[1], args[2], level, lower, upper)
			}
		}
	}
	path := filepath.Join(t.TempDir(), "drives.csv")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	sheet, err := table.Read(path, table.Options{})
	require.NoError(t, err)
	optimum := bruteForce(t, 2)
	// These levels leave wide intervals, which is all that may be warned of.
	onWarning := func(warning pddl.Diagnostic) { assert.Contains(t, warning.Message, "better guarantee") }
	for _, algorithm := range algorithms {
		assert.Equal(t, optimum, solve(t, planner.Options{Algorithm: algorithm, Estimator: sheet, OnWarning: onWarning}).Plan.Lower, algorithm)
	}
}

// The two programs share a name and a version, so they must answer alike.
func TestPythonAndGoGiveTheSameNestedAnswers(t *testing.T) {
	var requests []estimators.Request
	for _, road := range exampleMap(t).Roads {
		for _, args := range [][]string{{"van", road.From, road.To}, {"van", road.To, road.From}} {
			for _, state := range [][]string{nil, {"(in a van)", "(in b van)", "(in c truck)"}} {
				for level := 1; level <= 3; level++ {
					requests = append(requests, estimators.Request{Level: level, Action: "drive", Args: args, State: state})
				}
			}
		}
	}
	server := viaHTTP(t, 0, 4)
	answers, err := server.Estimate(t.Context(), requests)
	require.NoError(t, err)
	for i, inner := range answers {
		if requests[i].Level > 1 {
			outer := answers[i-1]
			assert.True(t, outer.Lower <= inner.Lower && inner.Lower <= inner.Upper && inner.Upper <= outer.Upper, requests[i])
		}
	}
	python := viaPython(t, 0, 4)
	same, err := python.Estimate(t.Context(), requests)
	require.NoError(t, err)
	assert.Equal(t, answers, same)
	assert.Equal(t, server.Describe(), python.Describe())
}

func solveTwice(t *testing.T, algorithm planner.Algorithm, estimator estimators.Estimator) (first, second int64) {
	path := filepath.Join(t.TempDir(), "answers.db")
	run := func() *planner.Result {
		answers, err := cache.Open(path, cache.Options{})
		require.NoError(t, err)
		defer func() { require.NoError(t, answers.Close()) }()
		return solve(t, planner.Options{Algorithm: algorithm, Estimator: estimator, Concurrency: 16, Cache: answers})
	}
	cold, warm := run(), run()
	assert.Positive(t, total(cold.Calls), algorithm)
	assert.Positive(t, total(warm.CacheHits), algorithm)
	assert.Equal(t, cold.Plan.Lower, warm.Plan.Lower, algorithm)
	return total(cold.Calls), total(warm.Calls)
}

func TestASecondRunWithTheCacheMakesNoCalls(t *testing.T) {
	ladder := viaFunc(t, 0, 16)
	withoutGiven := estimators.Func(ladder.Describe(), 16, func(ctx context.Context, r estimators.Request) (estimators.Answer, error) {
		answers, err := ladder.Estimate(ctx, []estimators.Request{r})
		if err != nil {
			return estimators.Answer{}, err
		}
		answers[0].Given = estimators.Given{}
		return answers[0], nil
	})
	for _, algorithm := range algorithms {
		_, second := solveTwice(t, algorithm, withoutGiven)
		assert.Zero(t, second, algorithm)

		_, second = solveTwice(t, algorithm, ladder)
		assert.Zero(t, second, algorithm)
	}
}

func twoVans(t *testing.T) *planner.Task {
	task, err := planner.Load(t.Context(), "../domain.pddl", "../two-vans.pddl")
	require.NoError(t, err)
	return task
}

func TestThePromisesAreTrue(t *testing.T) {
	report, err := planner.Probe(t.Context(), twoVans(t), viaPython(t, 0, 16), planner.ProbeOptions{})
	require.NoError(t, err)
	assert.Empty(t, report.Findings)
	assert.Positive(t, report.Trials["ignores"])
	assert.Positive(t, report.Trials["given"])
}

// BenchmarkLatency shows what overlapping buys when every call takes 10 ms.
func BenchmarkLatency(b *testing.B) {
	for _, algorithm := range algorithms {
		for _, concurrency := range []int{1, 16} {
			b.Run(fmt.Sprintf("%s/concurrency=%d", algorithm, concurrency), func(b *testing.B) {
				options := planner.Options{
					Algorithm: algorithm, Estimator: viaPython(b, 10*time.Millisecond, concurrency),
					Concurrency: concurrency, MeasureLatency: algorithm == planner.Auto,
				}
				var calls int64
				for b.Loop() {
					calls = total(solve(b, options).Calls)
				}
				b.ReportMetric(float64(calls), "calls")
			})
		}
	}
}

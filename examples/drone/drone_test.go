package drone_test

import (
	"math"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/remote"
	"github.com/plandem-go/plandem/planner"
)

func example(t *testing.T) (*planner.Task, *remote.Child) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("python3 is not installed")
	}
	task, err := planner.Load(t.Context(), "domain.pddl", "problem.pddl")
	require.NoError(t, err)
	child, err := remote.Start(t.Context(), "python3 estimator.py", remote.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, child.Close()) })
	return task, child
}

const fullCharge = 800

// flight is a route with a payload.
type flight struct{ from, to, payload int }

// state is the problem by hand, with weights in tenths.
type state struct {
	place, charge int
	// parcels are 0 in store, 1 on board and 2 delivered.
	parcels [4]int
}

var (
	places             = []string{"depot", "clinic", "farm", "hut"}
	weights, addresses = [4]int{12, 4, 23, 35}, [4]int{1, 2, 3, 2}
)

// flightTimes asks about every flight, and makes no use of "given".
func flightTimes(t *testing.T, estimator estimators.Estimator) map[flight]int {
	const mostPayload = 50
	var flights []flight
	var requests []estimators.Request
	for route := range len(places) * len(places) {
		from, to := route/len(places), route%len(places)
		for payload := range mostPayload + 1 {
			flights = append(flights, flight{from, to, payload})
			requests = append(requests, estimators.Request{
				Level: 2, Function: "flight-time", Args: []string{"kite", places[from], places[to]},
				Values: map[string]float64{"(payload kite)": float64(payload) / 10},
			})
		}
	}
	answers, err := estimator.Estimate(t.Context(), requests)
	require.NoError(t, err)
	seconds := map[flight]int{}
	for i, answer := range answers {
		if !answer.Infeasible {
			seconds[flights[i]] = int(answer.Lower)
		}
	}
	return seconds
}

func (s state) successors(flights map[flight]int) map[state]float64 {
	next, payload := map[state]float64{}, 0
	for i, stage := range s.parcels {
		payload += stage % 2 * weights[i]
	}
	for i, stage := range s.parcels {
		if stage == 0 && s.place == 0 && payload+weights[i] <= 50 || stage == 1 && s.place == addresses[i] {
			to := s
			to.parcels[i]++
			next[to] = 20
		}
	}
	if s.place == 0 {
		next[state{0, fullCharge, s.parcels}] = 300
	}
	for place := range places {
		if seconds, isAllowed := flights[flight{s.place, place, payload}]; isAllowed && seconds <= s.charge {
			next[state{place, s.charge - seconds, s.parcels}] = float64(seconds)
		}
	}
	return next
}

func bruteForce(flights map[flight]int) float64 {
	start, optimum := state{charge: fullCharge}, math.Inf(1)
	best := map[state]float64{start: 0}
	for queue := []state{start}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		if from.place == 0 && from.parcels == [4]int{2, 2, 2, 2} {
			optimum = min(optimum, best[from])
		}
		for to, cost := range from.successors(flights) {
			if known, seen := best[to]; !seen || best[from]+cost < known {
				best[to], queue = best[from]+cost, append(queue, to)
			}
		}
	}
	return optimum
}

func TestTheOptimumTakesAtMostOneCallForEachRouteAndMode(t *testing.T) {
	const routes, modes = 12, 3
	task, child := example(t)
	result, err := planner.Solve(t.Context(), task, planner.Options{Estimator: child, Threads: 1})
	require.NoError(t, err)
	require.True(t, result.Optimal)
	assert.Equal(t, bruteForce(flightTimes(t, child)), result.Plan.Upper)
	assert.LessOrEqual(t, result.Calls[1], int64(routes*modes))

	charge := float64(fullCharge)
	for i, step := range result.Plan.Steps {
		if strings.HasPrefix(step.Action, "(recharge ") {
			charge = fullCharge
		}
		for _, seconds := range result.Plan.Values[i] {
			charge -= seconds.Upper
		}
		assert.GreaterOrEqual(t, charge, 0.0, step.Action)
	}
	assert.Less(t, charge, float64(fullCharge), "the flights report their seconds")
}

func TestThePromisesAreTrue(t *testing.T) {
	task, child := example(t)
	report, err := planner.Probe(t.Context(), task, child, planner.ProbeOptions{})
	require.NoError(t, err)
	assert.Empty(t, report.Findings)
	assert.Positive(t, report.Trials["given"])
}

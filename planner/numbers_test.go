package planner_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

var (
	firstDepot = flag.Uint64("first-depot", 0, "the seed of the first random numeric task")
	depots     = flag.Uint64("depots", 4, "how many random numeric tasks to try")
)

// replayed is a task as the exact replay sees it, which shares nothing with the planner's search.
type replayed struct {
	*testing.T
	*replay.Machine
	start replay.State
}

func newReplayed(t *testing.T, task *planner.Task) replayed {
	machine := replay.New(task.Lifted())
	start, err := machine.Initial(t.Context())
	require.NoError(t, err)
	return replayed{t, machine, start}
}

func (r replayed) successors(state replay.State, visit func(step replay.Step, next replay.State, cost float64)) {
	steps, err := r.Candidates(r.Context(), state)
	require.NoError(r, err)
	for _, step := range steps {
		if next, cost, err := r.Apply(r.Context(), state, step); err == nil {
			visit(step, next, nearest(cost))
		}
	}
}

func nearest(x *big.Rat) float64 {
	value, _ := x.Float64()
	return value
}

// cheapest is Dijkstra's search up to a time on the clock. It skips the test if that takes long.
func (r replayed) cheapest(deadline float64, price func(action string, load, cost float64) float64) float64 {
	type entry struct {
		state replay.State
		cost  float64
	}
	least := map[string]float64{r.start.Key(): 0}
	for open := []entry{{r.start, 0}}; len(open) > 0; {
		from := open[0]
		if open = open[1:]; from.cost > least[from.state.Key()] {
			continue
		} else if r.CheckGoal(r.Context(), from.state) == nil {
			return from.cost
		} else if len(least) > 4000 {
			r.Skip("too many states")
		}
		values := r.Values(from.state)
		if nearest(values["(clock)"]) >= deadline {
			continue
		}
		r.successors(from.state, func(step replay.Step, next replay.State, cost float64) {
			cost = from.cost + price(r.Spell(step), nearest(values["(load)"]), cost)
			if known, seen := least[next.Key()]; cost < math.Inf(1) && (!seen || cost < known) {
				at, _ := slices.BinarySearchFunc(open, cost, func(e entry, cost float64) int { return int(math.Copysign(1, e.cost-cost)) })
				least[next.Key()], open = cost, slices.Insert(open, at, entry{next, cost})
			}
		})
	}
	return math.Inf(1)
}

// goal asks for some of what a random walk has changed, and at times for a little more.
func (r replayed) goal(d depot) (goal string) {
	state := r.start
	for range 4 {
		var nexts []replay.State
		if r.successors(state, func(_ replay.Step, next replay.State, _ float64) { nexts = append(nexts, next) }); nexts != nil {
			state = nexts[d.IntN(len(nexts))]
		}
	}
	before, after := r.Values(r.start), r.Values(state)
	for _, name := range slices.Sorted(maps.Keys(after)) {
		if old := before[name]; name != "(clock)" && old != nil && old.Cmp(after[name]) != 0 && d.chance(70) {
			relation := map[int]string{-1: d.one(">=", ">=", ">=", "=", ">"), 1: d.one("<=", "<=", "<=", "=", "<")}[old.Cmp(after[name])]
			goal += fmt.Sprintf("(%s %s (/ %s %s))", relation, name, after[name].Num(), after[name].Denom())
		}
	}
	for _, atom := range r.Atoms(state) {
		goal += d.sometimes(map[bool]int{false: 50, true: 10}[slices.Contains(r.Atoms(r.start), atom)], atom)
	}
	// These keep every item relevant, and leave those that start alike interchangeable.
	return goal + d.sometimes(80, "(forall (?i - item) (and (<= (level ?i) 6) (>= (level ?i) -6)))") +
		d.sometimes(40, "(exists (?i - item) (and (marked ?i) "+d.one("", "(held ?i)", d.comparison("?i"))+"))")
}

// eachDepot hands over random tasks, each with its brute force.
func eachDepot(t *testing.T, test func(t *testing.T, task *planner.Task, cheapest func(price func(string, float64, float64) float64) float64)) {
	for seed := *firstDepot; seed < *firstDepot+*depots; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := depot{Rand: rand.New(rand.NewPCG(seed, 7)), extreme: seed%4 == 3}
			d.noise, d.items = []int{0, 0, 15, 30, 60}[d.IntN(5)], 9+d.IntN(4)
			timely, deadline := "(< (clock) 4)", ""
			if d.chance(40) {
				timely, deadline = "", "(<= (clock) 4)"
			}
			domain, start := d.domain(timely), d.start()
			goal := newReplayed(t, parseTask(t, domain, start+"(:goal (and))")).goal(d)
			problem := start + "(:goal (and " + goal + deadline + "))" + d.metric()
			defer func() {
				if t.Failed() {
					t.Log(domain, problem)
				}
			}()
			task := parseTask(t, domain, problem)
			test(t, task, func(price func(string, float64, float64) float64) float64 {
				return newReplayed(t, task).cheapest(4, price)
			})
		})
	}
}

// requireLeast solves in a hurry, so that heuristics and pruning are reached.
func requireLeast(t *testing.T, task *planner.Task, options planner.Options, least float64) {
	t.Helper()
	const rounding = 1e-4
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	options.Threads = 1
	result, err := planner.SolveHurried(ctx, task, options, false)
	if errors.As(err, new(*pddl.Error)) && strings.Contains(err.Error(), "no optimum can be promised") {
		t.Skip(err)
	}
	about := fmt.Sprintf("%+v: %s", options, result.Strategy)
	require.NoError(t, err, about)
	if math.IsInf(least, 1) {
		require.Equal(t, planner.Unsolvable, result.Status, about)
		return
	}
	require.Equal(t, planner.Solved, result.Status, "%s: %s", about, result.Reason)
	require.LessOrEqual(t, result.ProvenBound, least+rounding, about)
	if result.Optimal || !options.FirstPlan && options.Within == 0 {
		require.InDelta(t, least, result.Plan.Lower, rounding, about)
	} else if options.Within > 0 {
		require.LessOrEqual(t, result.Plan.Upper, options.Within*least+rounding, about)
	}
}

var everySearch = []planner.Options{
	{}, {Heuristic: planner.Blind}, {Heuristic: planner.HMax}, {Heuristic: planner.LMCut}, {Heuristic: planner.SCP},
	{Algorithm: planner.EIUCS}, {Algorithm: planner.Beauty}, {Algorithm: planner.ABeauty}, {Algorithm: planner.Lazy},
	{Algorithm: planner.LazySP}, {Algorithm: planner.Beast}, {Algorithm: planner.ACE, Within: 1}, {Within: 1.5},
	{Anytime: true}, {FirstPlan: true},
}

func TestEverySearchAgreesWithBruteForceOnLargeNumericTasks(t *testing.T) {
	eachDepot(t, func(t *testing.T, task *planner.Task, cheapest func(func(string, float64, float64) float64) float64) {
		least := cheapest(func(_ string, _, cost float64) float64 { return cost })
		for _, options := range everySearch {
			requireLeast(t, task, options, least)
		}
	})
}

// haul prices a move by the load, and says for which loads that holds.
func haul(load float64) (extra float64, given []string) {
	switch {
	case load < 1:
		return 0.5, []string{"(< (load) 1)"}
	case load <= 2.5:
		return 4, []string{"(not (< (load) 1))", "(<= (load) 2.5)"}
	}
	return math.Inf(1), []string{"(> (load) 2.5)"}
}

func TestEstimatorsThatReadNumbersAgreeWithBruteForce(t *testing.T) {
	description := estimators.Description{Name: "haul", Version: "1", Levels: []estimators.Scope{estimators.PerAction, estimators.PerEdge}, Actions: []string{"move", "work"}}
	estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		if request.Level == 1 {
			return estimators.Answer{Lower: 0.5}, nil
		}
		extra, given := haul(request.Values["(load)"])
		answer := estimators.Answer{Infeasible: true}
		if !math.IsInf(extra, 1) {
			answer = between(extra, extra)
		}
		answer.Given = estimators.NewGiven(given...)
		return answer, nil
	})
	eachDepot(t, func(t *testing.T, task *planner.Task, cheapest func(func(string, float64, float64) float64) float64) {
		least := cheapest(func(action string, load, cost float64) float64 {
			if strings.HasPrefix(action, "(move") || strings.HasPrefix(action, "(work") {
				cost, _ = haul(load)
			}
			return cost
		})
		answers := openCache(t)
		for i, options := range slices.Concat(everySearch, everySearch[:1]) {
			if options.Estimator = estimator; i%2 == 1 {
				options.Cache = answers
			}
			requireLeast(t, task, options, least)
		}
	})
}

func TestACostTooLargeToHoldIsUnsupportedAndNeverExact(t *testing.T) {
	task := parseTask(t, `(:predicates (done)) (:functions (total-cost) (x))
(:action grow :effect (and (scale-up (x) 1000000000) (increase (total-cost) 1)))
(:action end :precondition (> (x) 1000000000) :effect (and (done) (increase (total-cost) (x))))`,
		"(:init (= (x) 1) (= (total-cost) 0)) (:goal (done)) (:metric minimize (total-cost))")
	for _, options := range []planner.Options{{}, {Anytime: true}, {Algorithm: planner.EIUCS}} {
		result, err := planner.Solve(t.Context(), task, options)
		var faults *pddl.Error
		require.ErrorAs(t, err, &faults)
		require.Equal(t, pddl.Unsupported, faults.Diagnostics[0].Severity)
		require.False(t, result.Optimal)
		if result.Plan != nil {
			require.GreaterOrEqual(t, result.Plan.Upper, 1e18)
		}
	}
}

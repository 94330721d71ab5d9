package planner_test

import (
	"context"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// world is a random task with hidden true costs and an estimator of them.
type world struct {
	seed  uint64
	space *oracle.Space
	task  *planner.Task
	estimators.Description
}

func newWorld(t *testing.T, seed uint64) *world {
	t.Helper()
	grounded := oracle.RandomTask(seed)
	if seed%7 == 0 {
		for i := range 4 {
			grounded.Actions[i].Surcharges = []fdr.Surcharge{{When: []fdr.Fact{{Var: int32(i % 3), Value: 1}}, Amount: 3}}
		}
	}
	domain, problem := oracle.PDDL(grounded)
	task, err := planner.Parse(t.Context(), pddl.Source{Name: "domain", Data: []byte(domain)}, pddl.Source{Name: "problem", Data: []byte(problem)})
	require.NoError(t, err)
	w := &world{seed: seed, space: oracle.Explore(grounded), task: task}
	random := rand.New(rand.NewPCG(seed, 3))
	w.Name, w.Floor = "random", random.IntN(3) == 0
	for range 1 + random.IntN(3) {
		w.Levels = append(w.Levels, []estimators.Scope{estimators.PerAction, estimators.PerEdge}[random.IntN(5)/3])
	}
	return w
}

func (w *world) roll(sides uint32, about ...string) float64 {
	digest := fnv.New32a()
	_, _ = fmt.Fprint(digest, w.seed, about)
	return float64(digest.Sum32() >> 8 % sides)
}

// answer gives intervals that need not nest but all enclose trueCost. Some
// have no upper bound, some end the ladder, and some remove the edge.
func (w *world) answer(request estimators.Request) estimators.Answer {
	state := slices.DeleteFunc(slices.Clone(request.State), func(atom string) bool { return !strings.HasPrefix(atom, "(is ") })
	about := append(state, request.Action, fmt.Sprint(request.Level))
	low, high := w.trueCost(request.Action, request.Cost, nil), w.trueCost(request.Action, request.Cost, nil)
	if request.State != nil {
		low = w.trueCost(request.Action, request.Cost, state)
		high = low
	} else if request.Cost > 0 {
		high += maxDelay
	}
	slack := uint32(1 + 3*(len(w.Levels)-request.Level))
	return estimators.Answer{
		Lower: max(low-w.roll(slack, append(about, "lower")...)/2, 0), Upper: high + w.roll(slack+3, append(about, "upper")...)/2,
		HasUpper: w.roll(12, append(about, "has")...) > 0, Final: w.roll(9, append(about, "final")...) == 0,
		Infeasible: w.seed%5 == 0 && w.roll(15, append(about, "gone")...) == 0,
	}
}

const maxDelay = 1.5

func (w *world) trueCost(action string, cost float64, state []string) float64 {
	if cost == 0 {
		return 0
	}
	if cost += w.roll(8, action); state != nil {
		cost += w.roll(2*maxDelay+1, state...) / 2
	}
	return cost
}

// strictEstimator fails on a repeated request.
type strictEstimator struct {
	*world
	asked map[string]bool
}

func (w *world) estimator() estimators.Estimator { return strictEstimator{w, map[string]bool{}} }

func (e strictEstimator) Describe() estimators.Description { return e.Description }

func (e strictEstimator) Estimate(_ context.Context, requests []estimators.Request) (answers []estimators.Answer, _ error) {
	for _, request := range requests {
		key := fmt.Sprintf("%#v", request)
		if e.asked[key] {
			return nil, fmt.Errorf("asked twice: %s", key)
		}
		e.asked[key], answers = true, append(answers, e.answer(request))
	}
	return answers, nil
}

// halves is the unit of the oracle's whole numbers.
const halves = 2

// bounds climbs an edge's whole ladder.
func (w *world) bounds(edge oracle.Edge) (lower, truth, upper fixed.Cost) {
	name, cost := w.space.Task.Actions[edge.Action].Name, float64(w.space.PDDLCost(edge))
	state := oracle.BasicAtoms(w.space.Task, w.space.States[edge.From])
	if upper = fixed.Infinite; w.Floor {
		lower = fixed.Cost(cost * halves)
	}
	for level, scope := range w.Levels {
		request := estimators.Request{Level: level + 1, Action: name, Cost: cost}
		if scope == estimators.PerEdge {
			request.State = state
		}
		answer := w.answer(request)
		if answer.Infeasible {
			return fixed.Infinite, fixed.Infinite, fixed.Infinite
		}
		if lower = max(lower, fixed.Cost(answer.Lower*halves)); answer.HasUpper {
			upper = min(upper, fixed.Cost(answer.Upper*halves))
		}
		if answer.Final {
			break
		}
	}
	return lower, fixed.Cost(w.trueCost(name, cost, state) * halves), upper
}

func (w *world) lower(edge oracle.Edge) fixed.Cost { c, _, _ := w.bounds(edge); return c }
func (w *world) truth(edge oracle.Edge) fixed.Cost { _, c, _ := w.bounds(edge); return c }
func (w *world) upper(edge oracle.Edge) fixed.Cost { _, _, c := w.bounds(edge); return c }
func (w *world) pddl(edge oracle.Edge) fixed.Cost  { return w.space.PDDLCost(edge) * halves }

func toFloat(cost fixed.Cost) float64 { return fixed.Scale(0).Float(cost) / halves }

// least is the brute-force optimum under a cost.
func (w *world) least(cost func(oracle.Edge) fixed.Cost) float64 {
	costs := map[oracle.Edge]fixed.Cost{}
	for _, edge := range w.space.Edges {
		costs[edge] = cost(edge)
	}
	return toFloat(w.space.Distances(func(edge oracle.Edge) fixed.Cost { return costs[edge] })[0])
}

// weigh walks a plan through the oracle's space.
func (w *world) weigh(t *testing.T, plan *planner.Plan, cost func(oracle.Edge) fixed.Cost) float64 {
	t.Helper()
	require.NotNil(t, plan)
	at, total := 0, fixed.Cost(0)
	for _, step := range plan.Steps {
		edge := w.space.Edges[slices.IndexFunc(w.space.Edges, func(edge oracle.Edge) bool {
			return edge.From == at && w.space.Task.Actions[edge.Action].String() == step.Action
		})]
		at, total = edge.To, fixed.Add(total, cost(edge))
	}
	require.True(t, fdr.Holds(w.space.Task.Goal, w.space.States[at]))
	return toFloat(total)
}

func forWorlds(t *testing.T, count uint64, check func(t *testing.T, w *world)) {
	t.Helper()
	forSeeds(t, count, newWorld, check)
}

// forSeeds stops at the first seed that fails.
func forSeeds[T world | fleet](t *testing.T, count uint64, generate func(*testing.T, uint64) *T, check func(*testing.T, *T)) {
	t.Helper()
	if testing.Short() {
		count /= 5
	}
	for seed := range count {
		require.True(t, t.Run(fmt.Sprint(seed), func(t *testing.T) { check(t, generate(t, seed)) }))
	}
}

// solve varies what must not matter.
func (w *world) solve(t *testing.T, options planner.Options) (*planner.Result, error) {
	t.Helper()
	options.Threads, options.Concurrency = 1+int(w.seed%11/10), 1+7*int(w.seed/4%2)
	if w.seed/8%2 == 0 {
		return planner.SolveHurried(t.Context(), w.task, options, w.seed%3 == 0)
	}
	return planner.Solve(t.Context(), w.task, options)
}

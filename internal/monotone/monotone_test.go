package monotone_test

import (
	"context"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/monotone"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl"
)

var seeds = flag.Uint64("seeds", 96, "how many random tasks to try")

func ownCosts(task *fdr.Task) monotone.Costs {
	return monotone.Costs{
		IsFree: func(action int32) bool {
			return task.Actions[action].Cost == 0 && task.Actions[action].Surcharges == nil
		},
		IsEstimated: func(int32) bool { return false },
	}
}

func isNoWorse(better []monotone.Direction, numbers, others []*big.Rat) bool {
	for fluent, direction := range better {
		if way := monotone.Direction(numbers[fluent].Cmp(others[fluent])); way != monotone.Neither && way != direction {
			return false
		}
	}
	return true
}

func TestABetterStateIsNoFartherFromTheGoal(t *testing.T) {
	directions, pairs := map[monotone.Direction]int{}, 0
	for seed := range *seeds {
		task := oracle.RandomResourceTask(seed)
		analysis, err := monotone.Analyze(t.Context(), task, ownCosts(task))
		require.NoError(t, err)
		for _, direction := range analysis.Better {
			directions[direction]++
		}
		pairs += checkPairs(t, seed, task, analysis.Better)
	}
	require.Len(t, directions, 3)
	require.Positive(t, pairs)
	t.Log(directions, pairs, "pairs")
}

func checkPairs(t *testing.T, seed uint64, task *fdr.Task, better []monotone.Direction) (pairs int) {
	space := oracle.Explore(task)
	distances := space.Distances(space.PDDLCost)
	basic := slices.IndexFunc(task.Variables, func(v fdr.Variable) bool { return v.Derived })
	alike := map[string][]int{}
	for i, state := range space.States {
		key := fmt.Sprint(state[:basic])
		alike[key] = append(alike[key], i)
	}
	for _, states := range alike {
		for _, a := range states {
			for _, b := range states {
				if distances[a] > distances[b] && isNoWorse(better, space.Numbers[a], space.Numbers[b]) {
					t.Fatalf("seed %d: by %v, %v is no worse than %v, but %d from the goal against %d", seed, better, space.Numbers[a], space.Numbers[b], distances[a], distances[b])
				} else if distances[a] < distances[b] && isNoWorse(better, space.Numbers[a], space.Numbers[b]) {
					pairs++
				}
			}
		}
	}
	return pairs
}

// ground makes a task whose fluent x takes too many values to become a variable.
func ground(t *testing.T, actions string) *fdr.Task {
	domain := `(define (domain d) (:requirements :adl :numeric-fluents :action-costs) (:predicates (p) (q)) (:functions (total-cost) (x) (y))
		(:action drift :parameters () :precondition (not (p)) :effect (and (increase (x) 1) (increase (y) 3) (increase (total-cost) 1)))
		(:action sink :parameters () :precondition (not (p)) :effect (and (decrease (x) 1) (increase (total-cost) 1)))` + actions + `)`
	problem := `(define (problem p) (:domain d) (:init (= (x) 0) (= (y) 1) (= (total-cost) 0)) (:goal (and (p) (q))) (:metric minimize (total-cost)))`
	parsed, _, err := pddl.Parse(t.Context(), pddl.Source{Name: "domain", Data: []byte(domain)}, pddl.Source{Name: "problem", Data: []byte(problem)})
	require.NoError(t, err)
	task, _, err := grounding.Ground(t.Context(), parsed, grounding.Options{})
	require.NoError(t, err)
	return task
}

func action(name, precondition, effect string) string {
	return fmt.Sprintf("(:action %s :parameters () :precondition (and %s) :effect (and %s))", name, precondition, effect)
}

func TestDirectionsOfUsualModels(t *testing.T) {
	byDeadline := action("finish", "(p) (<= (x) 900)", "(q)")
	byCharge := action("finish", "(p) (>= (x) 500)", "(q)")
	window := byDeadline + action("serve", "(>= (x) 300)", "(p)")
	start := action("start", "", "(p)")
	for name, test := range map[string]struct {
		actions string
		want    monotone.Direction
	}{
		"deadline":                   {byDeadline + start, monotone.Less},
		"window without a wait":      {window, monotone.Neither},
		"window with a wait":         {window + action("wait", "(< (x) 300)", "(assign (x) 300)"), monotone.Less},
		"wait by the difference":     {window + action("wait", "(< (x) 300)", "(increase (x) (- 300 (x)))"), monotone.Less},
		"wait that is too long":      {window + action("wait", "(< (x) 300)", "(assign (x) 301)"), monotone.Neither},
		"wait that has a price":      {window + action("wait", "(< (x) 300)", "(assign (x) 300) (increase (total-cost) 1)"), monotone.Neither},
		"wait that is not always on": {window + action("wait", "(< (x) 300) (> (x) 100)", "(assign (x) 300)"), monotone.Neither},
		"maximum":                    {byDeadline + action("serve", "", "(p) (when (< (x) 300) (assign (x) 310)) (when (>= (x) 300) (increase (x) 10))"), monotone.Less},
		"maximum of two fluents":     {byDeadline + action("serve", "", "(p) (when (< (x) (y)) (assign (x) (y)))"), monotone.Less},
		"penalty for being early":    {byDeadline + action("serve", "", "(p) (when (< (x) 300) (assign (x) 320)) (when (>= (x) 300) (increase (x) 10))"), monotone.Neither},
		"price of lateness":          {byDeadline + action("serve", "", "(p) (when (> (x) 300) (increase (total-cost) (- (x) 300)))"), monotone.Less},
		"price of earliness":         {byDeadline + action("serve", "", "(p) (when (< (x) 300) (increase (total-cost) 5))"), monotone.Neither},
		"refill unless full":         {byCharge + start + action("fill", "(< (x) 700)", "(assign (x) 700)"), monotone.More},
		"refill only when low":       {byCharge + start + action("fill", "(< (x) 100)", "(assign (x) 700)"), monotone.Neither},
		"charge that must fit":       {byCharge + start + action("fill", "(<= (x) 680)", "(increase (x) 20)"), monotone.Neither},
		"product with a positive":    {action("finish", "(p) (>= (* (x) (y)) 500)", "(q)") + start, monotone.More},
		"square":                     {action("finish", "(p) (>= (* (x) (x)) 500)", "(q)") + start, monotone.Neither},
	} {
		t.Run(name, func(t *testing.T) {
			task := ground(t, test.actions)
			analysis, err := monotone.Analyze(t.Context(), task, ownCosts(task))
			require.NoError(t, err)
			x := slices.IndexFunc(task.Fluents, func(f fdr.Fluent) bool { return f.Name == "(x)" })
			require.Equal(t, test.want, analysis.Better[x])
			require.Equal(t, test.want, analysis.OfUpdate(fdr.Update{Fluent: int32(x)}))
		})
	}
}

func TestAnEstimatedCostHidesWhatItsNumbersDo(t *testing.T) {
	task := ground(t, action("finish", "(p) (<= (x) 900)", "(q)")+action("serve", "", "(p) (when (> (x) 300) (increase (total-cost) (- (x) 300)))"))
	costs := ownCosts(task)
	costs.IsEstimated = func(int32) bool { return true }
	analysis, err := monotone.Analyze(t.Context(), task, costs)
	require.NoError(t, err)
	require.Equal(t, []monotone.Direction{monotone.Neither}, analysis.Better)

	ways := map[monotone.Direction]int{}
	for v, variable := range task.Variables {
		if variable.Comparison != nil {
			ways[analysis.OfComparison(int32(v))]++
		}
	}
	require.Equal(t, map[monotone.Direction]int{monotone.More: 1, monotone.Neither: 1}, ways, "the deadline should hold, and the other chooses a cost")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = monotone.Analyze(ctx, task, costs)
	require.ErrorIs(t, err, context.Canceled)
}

// levelled is a tour with a battery that is a variable. With an odd seed, one operator is missing or leads elsewhere.
func levelled(seed uint64) *fdr.Task {
	const places, levels = 4, 6
	random := rand.New(rand.NewPCG(seed, 0))
	task := &fdr.Task{
		Variables: []fdr.Variable{{Atoms: []string{"(a)", "(b)", "(c)", "(d)"}}, {Atoms: make([]string, levels)}},
		Init:      []int32{0, random.Int32N(levels)}, Goal: []fdr.Fact{{Value: places - 1}},
	}
	for action := range int32(10) {
		from, to, drain := random.Int32N(places), random.Int32N(places), random.Int32N(4)
		task.Actions = append(task.Actions, fdr.Action{Cost: random.Int64N(5)})
		for level := range int32(levels) {
			pre := []fdr.Fact{{Value: from}, {Var: 1, Value: level}}
			if from == to && level < levels-1 {
				task.Operators = append(task.Operators, fdr.Operator{Action: action, Pre: pre, Effects: []fdr.Fact{{Var: 1, Value: levels - 1}}})
			} else if from != to && level >= drain {
				task.Operators = append(task.Operators, fdr.Operator{Action: action, Pre: pre, Effects: []fdr.Fact{{Value: to}, {Var: 1, Value: level - drain}}})
			}
		}
	}
	switch flawed := random.IntN(len(task.Operators)); seed % 4 {
	case 1:
		task.Operators = slices.Delete(task.Operators, flawed, flawed+1)
	case 3:
		effects := task.Operators[flawed].Effects
		effects[len(effects)-1].Value = random.Int32N(levels)
	}
	return task
}

func TestABetterValueOfAVariableIsNoFartherFromTheGoal(t *testing.T) {
	for seed := range uint64(400) {
		task := levelled(seed)
		better, err := monotone.OfVariables(t.Context(), task)
		require.NoError(t, err)
		require.Equal(t, monotone.Neither, better[0])
		require.True(t, seed%2 == 1 || better[1] == monotone.More, "seed %d", seed)
		space := oracle.Explore(task)
		distances := space.Distances(space.PDDLCost)
		for a, state := range space.States {
			for b, other := range space.States {
				if state[0] == other[0] && (state[1]-other[1])*int32(better[1]) > 0 {
					require.LessOrEqual(t, distances[a], distances[b], "seed %d", seed)
				}
			}
		}
	}
}

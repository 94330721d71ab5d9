package temporal_test

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/temporal"
)

// ladder has bounds on the values of a toy: a first lower one, and those of the last level.
type ladder struct {
	*temporal.VagueToy
	first, lower, upper []int
}

func newLadder(seed uint64) *ladder {
	toy, random := temporal.NewVagueToy(seed), rand.New(rand.NewPCG(seed, 7))
	l := &ladder{VagueToy: toy, lower: slices.Clone(toy.Truth), upper: slices.Clone(toy.Truth)}
	for range 2 * (seed % 2) {
		if i := random.IntN(len(l.Truth)); l.Roles[i] != temporal.Unread && l.Roles[i] != temporal.Varies {
			l.lower[i], l.upper[i] = max(l.Truth[i]-random.IntN(2), 1), l.Truth[i]+random.IntN(3)
		}
	}
	for _, lower := range l.lower {
		l.first = append(l.first, random.IntN(lower+1))
	}
	return l
}

// worlds lists all whole values within the last bounds, from the least to the greatest.
func (l *ladder) worlds() [][]int {
	worlds := [][]int{{}}
	for i := range l.lower {
		var longer [][]int
		for _, world := range worlds {
			for value := l.lower[i]; value <= l.upper[i]; value++ {
				longer = append(longer, append(slices.Clip(world), value))
			}
		}
		worlds = longer
	}
	return worlds
}

func (l *ladder) estimator() estimators.Estimator {
	description := estimators.Description{Name: "toy", Functions: []string{"value"}, Levels: []estimators.Scope{estimators.PerAction, estimators.PerAction}}
	if slices.Contains(l.Roles, temporal.Varies) {
		description.Levels[1] = estimators.PerEdge
	}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (answer estimators.Answer, _ error) {
		i, n := int(request.Args[0][1]-'0'), request.Values["(n)"]
		switch {
		case l.Roles[i] == temporal.Varies && request.Level == 1:
			return answer, nil
		case l.Roles[i] == temporal.Varies:
			given := estimators.NewGiven(fmt.Sprintf("(>= (n) %v)", n), fmt.Sprintf("(<= (n) %v)", n))
			return estimators.Answer{Lower: max(n+1, 0), Upper: max(n+1, 0), HasUpper: true, Infeasible: n+1 < 0, Given: given}, nil
		case request.Level == 1:
			return estimators.Answer{Lower: float64(l.first[i])}, nil
		case description.Levels[1] == estimators.PerEdge:
			answer.Given = estimators.NewGiven()
		}
		answer.Lower, answer.Upper, answer.HasUpper = float64(l.lower[i]), float64(l.upper[i]), true
		return answer, nil
	})
}

func (l *ladder) sources(values []int) (domain, problem pddl.Source) {
	domainText, problemText := l.Sources(values)
	return pddl.Source{Name: "domain", Data: []byte(domainText)}, pddl.Source{Name: "problem", Data: []byte(problemText)}
}

// spell writes a plan with its own durations or, for some values, with those.
func (l *ladder) spell(plan *planner.Plan, values []int) pddl.Source {
	var text strings.Builder
	for k, step := range plan.Steps {
		i, duration := int(step.Action[2]-'0'), plan.Schedule[k].Duration
		if values != nil && slices.Contains([]temporal.Role{temporal.Lasts, temporal.LastsAndCounts, temporal.LastsAndCosts}, l.Roles[i]) {
			duration = float64(values[i])
		}
		fmt.Fprintf(&text, "%v: %s [%v]\n", plan.Schedule[k].Start, step.Action, duration)
	}
	return pddl.Source{Name: "plan", Data: []byte(text.String() + "; end\n")}
}

// carryOut keeps the starts, and judges the plan with no bounds and no tolerance.
func (l *ladder) carryOut(t *testing.T, plan *planner.Plan, values []int) (*replay.Schedule, error) {
	t.Helper()
	domain, problem := l.sources(values)
	task, _, err := pddl.Parse(t.Context(), domain, problem)
	require.NoError(t, err)
	return replay.RunTimed(t.Context(), task, l.spell(plan, values), replay.Timing{Epsilon: big.NewRat(1, 1), Tolerance: new(big.Rat)})
}

// solve gives up where a proof has no end, as it may in a toy with a number.
func (l *ladder) solve(t *testing.T, task *planner.Task, options planner.Options) (*planner.Result, error) {
	t.Helper()
	const mostStates = 3000
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	options.Estimator, options.Threads, options.Epsilon, options.Latency = l.estimator(), 1, 1, new(time.Second)
	options.OnProgress = func(now planner.Progress) {
		if now.Result.Expanded > mostStates || now.Result.Times.Search > time.Second {
			stop()
		}
	}
	return planner.Solve(ctx, task, options)
}

func TestEstimatedSchedulesAgreeWithBruteForceOnTheTrueValues(t *testing.T) {
	requests := []planner.Options{{}, {}, {}, {Anytime: true}, {FirstPlan: true}, {Within: 1.3}, {Minimize: planner.UpperBound}}
	seen := map[string]int{}
	for seed := range temporal.Seeds(120) {
		l, options := newLadder(seed), requests[seed%uint64(len(requests))]
		worlds := l.worlds()
		if l.Optimum(worlds[0], true) == temporal.NoPlan && seed%8 > 1 {
			continue
		}
		domain, problem := l.sources(nil)
		about := fmt.Sprintf("seed %d, at least %v, then %v to %v\n%s\n%s", seed, l.first, l.lower, l.upper, domain.Data, problem.Data)
		task, err := planner.Parse(t.Context(), domain, problem)
		require.NoError(t, err, about)
		result, err := l.solve(t, task, options)
		require.NoError(t, err, about)
		plan, isChecked := result.Plan, result.Plan != nil && result.Plan.Checked
		require.True(t, isChecked || result.Status != planner.Solved && !result.Optimal, about)
		for _, values := range worlds {
			optimum := l.Optimum(values, true)
			if optimum != temporal.NoPlan {
				require.LessOrEqual(t, result.ProvenBound, float64(optimum), "%v: %s", values, about)
			}
			if !isChecked {
				continue
			}
			schedule, err := l.carryOut(t, plan, values)
			require.NoError(t, err, "%v: %s%s", values, l.spell(plan, nil).Data, about)
			cost := fixed.ToFloat(schedule.Cost)
			require.True(t, plan.Lower <= cost && cost <= plan.Upper, "%v costs %v: %s", plan, cost, about)
			if result.Optimal && options.Minimize != planner.UpperBound {
				require.LessOrEqual(t, plan.Lower, float64(optimum), about)
			}
			if result.Status == planner.Solved && options.Within != 0 {
				require.LessOrEqual(t, cost, options.Within*float64(optimum), about)
			}
		}
		if isChecked {
			again, err := planner.Validate(t.Context(), task, l.spell(plan, nil), planner.Options{Estimator: l.estimator(), Epsilon: 1})
			require.NoError(t, err, about)
			require.True(t, again.Checked && again.Upper <= plan.Upper, about)
		}
		kind := "exact"
		if len(worlds) > 1 {
			kind = "wide"
		}
		if l.Optimum(worlds[0], true) != temporal.NoPlan {
			seen[kind]++
		}
		seen[fmt.Sprint(kind, " ", result.Status, " ", result.Optimal)]++
		if isChecked && l.Optimum(worlds[0], false) == temporal.NoPlan {
			seen[kind+" with overlap"]++
		}
		if kind == "exact" && l.Optimum(worlds[0], true) != temporal.NoPlan {
			require.NotEqual(t, planner.NoPlan, result.Status, "%s: %s", result.Reason, about)
		}
	}
	t.Log(seen)
	require.Greater(t, seen["exact solved true"], seen["exact"]*2/3)
	for _, outcome := range []string{"exact with overlap", "wide with overlap", "wide solved true", "wide solved false", "wide no_plan false", "exact unsolvable false"} {
		require.Positive(t, seen[outcome], outcome)
	}
}

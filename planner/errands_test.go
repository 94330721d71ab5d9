package planner_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/planner"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

var errandSeeds = flag.Uint64("errands", 16, "how many random tasks with optional or clashing goals to try")

// errands writes small tasks with finitely many states, whose rewards have a most for different reasons.
type errands struct{ *rand.Rand }

func (e errands) pick(options ...string) string { return options[e.IntN(len(options))] }

func (e errands) maybe(text string) string { return e.pick("", text) }

func eachErrands(t *testing.T, test func(t *testing.T, e errands)) {
	for seed := range *errandSeeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, errands{rand.New(rand.NewPCG(seed, 22))}) })
	}
}

func (e errands) domain() string {
	visit := e.pick(
		"(and (at ?s) (not (done ?s))) :effect (and (done ?s) (increase (reward) (prize ?s)))",
		"(and (at ?s) (not (done ?s)) (>= (left) 1)) :effect (and (done ?s) (decrease (left) 1) (increase (reward) (prize ?s)))",
		"(at ?s) :effect (and (done ?s) (when (not (done ?s)) (increase (reward) (prize ?s))))",
		"(and (at ?s) (open ?s)) :effect (and (done ?s) (not (open ?s)) (increase (reward) (prize ?s)))",
		"(and (at ?s) (not (done ?s))) :effect (and (done ?s) (increase (reward) (+ (left) (prize ?s))))",
		"(and (at ?s) (>= (left) 2)) :effect (and (done ?s) (decrease (left) 2) (increase (reward) (prize ?s)))",
	)
	others := e.pick("", "",
		"(:action skip :parameters (?s) :precondition (at ?s) :effect (and (done ?s) (not (open ?s))))",
		"(:action phone :parameters (?s) :precondition (not (done ?s)) :effect (and (done ?s) (increase (reward) 1)))",
		"(:action rest :precondition (not (rested)) :effect (and (rested) (increase (left) 2) (assign (mood) 1)))",
		`(:action load :parameters (?s) :precondition (and (at ?s) (box ?s)) :effect (and (not (box ?s)) (held)))
		 (:action drop :parameters (?s) :precondition (and (at ?s) (held)) :effect (and (not (held)) (box ?s)))
		 (:action sell :precondition (and (at c) (held)) :effect (and (not (held)) (increase (reward) 6)))`,
		"(:action tune :precondition (< (level) 2) :effect (increase (level) 1)) (:action reset :effect (assign (level) 0))",
	)
	return `(:constants a b c) (:predicates (at ?s) (done ?s) (open ?s) (box ?s) (far ?s) (held) (rested))
		(:functions (left) (level) (mood) (reward) (prize ?s) (toll ?s) (total-cost))
		(:action move :parameters (?from ?to) :precondition (and (at ?from) (not (= ?from ?to)) (>= (left) 1))
		  :effect (and (not (at ?from)) (at ?to) (increase (total-cost) (toll ?to)) ` + e.maybe("(decrease (left) 1)") + `))
		(:action visit :parameters (?s) :precondition ` + visit + ")" + others
}

func (e errands) start() string {
	text := fmt.Sprintf("(:init (at a) (open a) (open b) (open c) (box b) (far c) (= (left) %d) (= (level) 0) (= (reward) %d)", 1+e.IntN(4), e.IntN(2))
	for _, site := range []string{"a", "b", "c"} {
		text += fmt.Sprintf("(= (prize %s) %s) (= (toll %[1]s) %[3]d)", site, e.pick("0", "2", "3.5", "5", "7", "9", "-1"), e.IntN(5))
	}
	return text + e.pick("", "", "(done b)") + ")"
}

func (e errands) condition() string {
	site := e.pick("a", "b", "c")
	return e.pick("(done a)", "(done b)", "(done c)", "(done "+site+")", "(at "+site+")", "(not (done "+site+"))", "(>= (left) 1)", "(< (left) 2)",
		"(or (done b) (at c))", "(exists (?s - object) (and (done ?s) (not (at ?s))))", e.pick("(> (mood) 0)", "(not (> (mood) 3))", "(far a)", "(far c)"))
}

// closure is an estimator of moves that sees the state, and what it knows.
type closure struct {
	t *testing.T
	// closed is a site that cannot be entered: ever, or while b is not done.
	closed      string
	alwaysShut  bool
	speaksOfAll bool
}

func (e errands) road(t *testing.T) *closure {
	return &closure{t, e.pick("", "a", "c", "c"), e.IntN(2) == 0, e.IntN(2) == 0}
}

// surcharge is what a step costs more than the PDDL says. A nil closure adds nothing.
func (r *closure) surcharge(action string, args, state []string) float64 {
	switch {
	case r == nil || action != "move":
		return 0
	case args[1] == r.closed && (r.alwaysShut || !slices.Contains(state, "(done b)")):
		return math.Inf(1)
	case !r.alwaysShut && slices.Contains(state, "(done a)"):
		return 2
	}
	return 1
}

func (r *closure) estimator() estimators.Estimator {
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction, estimators.PerEdge}, Actions: []string{"move"}}
	if r.alwaysShut {
		description.Levels[1] = estimators.PerAction
	}
	if r.speaksOfAll {
		description.Actions = nil
	}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		assert.NotContains(r.t, fmt.Sprint(request.Action, request.State, request.Values), ";", "the encoding is shown")
		cost := request.Cost + r.surcharge(request.Action, request.Args, request.State)
		switch {
		case request.Level == 1:
			return estimators.Answer{Lower: request.Cost}, nil
		case math.IsInf(cost, 1):
			return estimators.Answer{Infeasible: true}, nil
		}
		return between(cost, cost), nil
	})
}

// walker is brute force on the exact replay, where steps may have negative costs.
type walker struct {
	*testing.T
	*replay.Machine
	task *planner.Task
	road *closure
}

func newWalker(t *testing.T, task *planner.Task, road *closure) walker {
	return walker{t, replay.New(task.Lifted()), task, road}
}

type visit struct {
	state replay.State
	cost  float64
}

func (w walker) first() visit {
	state, err := w.Initial(w.Context())
	require.NoError(w, err)
	return visit{state: state}
}

func (w walker) next(from visit) map[string]visit {
	steps, err := w.Candidates(w.Context(), from.state)
	require.NoError(w, err)
	visits := map[string]visit{}
	for _, step := range steps {
		words := strings.Fields(strings.Trim(w.Spell(step), "()"))
		surcharge := w.road.surcharge(words[0], words[1:], w.Atoms(from.state))
		if state, cost, err := w.Apply(w.Context(), from.state, step); err == nil && !math.IsInf(surcharge, 1) {
			stated, _ := cost.Float64()
			visits[w.Spell(step)] = visit{state, from.cost + stated + surcharge}
		}
	}
	return visits
}

// value is what a plan that ends here is worth, or infinite if none may.
func (w walker) value(end visit) float64 {
	if w.CheckGoal(w.Context(), end.state) != nil {
		return math.Inf(1)
	}
	violations := w.Violations(w.Context(), end.state)
	for _, preference := range w.task.Lifted().Preferences {
		weight, _ := preference.Weight.Float64()
		end.cost += weight * float64(violations[preference.Name])
		delete(violations, preference.Name)
	}
	return end.cost
}

// best corrects labels until none changes.
func (w walker) best() float64 {
	best, least := math.Inf(1), map[string]float64{}
	for open := []visit{w.first()}; len(open) > 0; open = open[1:] {
		at := open[0]
		if known, seen := least[at.state.Key()]; seen && known <= at.cost {
			continue
		}
		least[at.state.Key()], best = at.cost, min(best, w.value(at))
		for _, next := range w.next(at) {
			open = append(open, next)
		}
	}
	return best
}

func (w walker) valueOf(plan *planner.Plan) float64 {
	at := w.first()
	for _, step := range plan.Steps {
		next, applies := w.next(at)[step.Action]
		require.True(w, applies, step.Action)
		at = next
	}
	return w.value(at)
}

package planner_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

const (
	tourPlaces = 4
	// tourRegions is rush hour or not, times a gate that is open or not.
	tourRegions = 4
	rushHour    = 8
)

// tour is a small random task in which (travel ?a ?b) moves a clock. Its oracle searches
// the PDDL with the true values written in, by a parameter for the region of the state.
type tour struct {
	random *rand.Rand
	// The parts of the PDDL have TRAVEL(?a ?b) for a read.
	precondition, effect, actions, goal, metric, init string

	// scope is that of the last level, and hasGiven whether that says where its answers hold.
	scope                      estimators.Scope
	hasGiven, isWide, hasFloor bool
	// bounds are the last level's, by pair and region. An infinite lower one is no value.
	bounds map[[3]int]planner.Interval
	least  map[[2]int]float64
}

func newTour(seed uint64) *tour {
	w := &tour{random: rand.New(rand.NewPCG(seed, 24)), bounds: map[[3]int]planner.Interval{}, least: map[[2]int]float64{}}
	w.scope = pickOne(w.random, estimators.PerAction, estimators.PerEdge, estimators.PerEdge)
	w.hasGiven, w.isWide, w.hasFloor = w.random.IntN(4) > 0, w.random.IntN(3) == 0, w.random.IntN(4) == 0
	w.chooseValues()
	w.chooseRules()
	return w
}

func pickOne[T any](random *rand.Rand, options ...T) T { return options[random.IntN(len(options))] }

func (w *tour) chooseValues() {
	unit := pickOne(w.random, 1, 1, 1, 0.5, 1.0000001)
	scaled := func(n int) float64 { return math.Round(float64(n)*unit*1e7) / 1e7 }
	for a := range tourPlaces {
		for b := range tourPlaces {
			least := 1 + w.random.IntN(4)
			w.least[[2]int{a, b}] = float64(least) / 2
			for region := range tourRegions {
				lower := least + w.random.IntN(5)
				bounds := planner.Interval{Lower: scaled(lower), Upper: scaled(lower)}
				if w.isWide {
					bounds.Upper = scaled(lower + w.random.IntN(3))
				}
				if w.random.IntN(12) == 0 {
					bounds.Lower = math.Inf(1)
				}
				if w.scope == estimators.PerAction && region > 0 {
					bounds = w.bounds[[3]int{a, b, 0}]
				}
				w.bounds[[3]int{a, b, region}] = bounds
			}
		}
	}
}

func (w *tour) chooseRules() {
	const arrival = "(+ (clock) TRAVEL(?a ?b))"
	sometimes := func(into *string, options ...string) {
		if w.random.IntN(4) == 0 {
			*into += " " + pickOne(w.random, options...)
		}
	}
	w.effect = "(increase (clock) TRAVEL(?a ?b))"
	switch w.random.IntN(5) {
	case 0: // too early is as bad as too late
		w.precondition = "(>= " + arrival + " (ready ?b))"
	case 1:
		w.precondition = "(>= (clock) (ready ?a))"
		w.actions = "(:action wait :parameters (?a - place) :precondition (and (at ?a) (< (clock) (ready ?a))) :effect (assign (clock) (ready ?a)))"
	case 2:
		w.effect = "(when (< " + arrival + " (ready ?b)) (assign (clock) (ready ?b))) (when (>= " + arrival + " (ready ?b)) (increase (clock) TRAVEL(?a ?b)))"
	}
	w.precondition += pickOne(w.random, "", " (<= "+arrival+" (due ?b))", " (not (> "+arrival+" (due ?b)))", " (or (open) (< "+arrival+" (due ?b)))", " (not (overdue))")
	if w.random.IntN(2) == 0 {
		w.actions += fmt.Sprintf("(:action sit-out :precondition (< (clock) %[1]d) :effect (assign (clock) %[1]d))", rushHour)
	}
	if w.random.IntN(3) == 0 {
		w.precondition += " (>= (battery) TRAVEL(?a ?b))"
		w.effect += pickOne(w.random, " (decrease (battery) TRAVEL(?a ?b))", " (decrease (battery) (* (slope ?b) TRAVEL(?a ?b)))")
		w.actions += "(:action charge :precondition (and (at p1) (< (battery) 12)) :effect (and (assign (battery) 12) (increase (total-cost) 2)))"
	}
	sometimes(&w.precondition, "(forall (?c - place) (or (seen ?c) (= ?c ?b) (> TRAVEL(?b ?c) 2)))", "(exists (?c - place) (< TRAVEL(?b ?c) 4))", "(not (= TRAVEL(?a ?b) 4))")
	sometimes(&w.effect, "(when (> "+arrival+" (due ?b)) (late))", "(when (> TRAVEL(?b ?a) 4) (late))",
		"(when (> (clock) (ready ?b)) (increase (total-cost) (- (clock) (ready ?b))))", "(increase (total-cost) (* (clock) TRAVEL(?a ?b)))",
		"(forall (?c - place) (when (and (seen ?c) (not (= ?c ?a))) (increase (total-cost) (/ TRAVEL(?c ?b) 2))))")
	w.effect += pickOne(w.random, " (increase (total-cost) TRAVEL(?a ?b))", " (increase (total-cost) TRAVEL(?a ?b))", " (increase (total-cost) 1)")
	w.goal = "(seen p2) (seen p3) " + pickOne(w.random, "(not (late))", "(not (late))", "(late)", "", "", "", "")
	sometimes(&w.goal, "(>= (clock) 12)", "(< (clock) 14)", "(> TRAVEL(p0 p1) 3)", "(seen p1)")
	w.metric = "(total-cost)"
	if w.random.IntN(4) == 0 {
		w.goal += " (preference wish " + pickOne(w.random, "(<= (clock) 9)", "(>= (clock) 13)", "(seen p1)") + ")"
		w.metric = "(+ (total-cost) (* 3 (is-violated wish)))"
	}
	for place := range tourPlaces {
		ready := w.random.IntN(7) * min(place, 1)
		w.init += fmt.Sprintf("(= (ready p%[1]d) %d) (= (due p%[1]d) %[3]d) (= (slope p%[1]d) %[4]d)", place, ready, ready+5+w.random.IntN(12), w.random.IntN(3)-w.random.IntN(2))
	}
}

// sources spells the task with a travel of two arguments or, given a world, of three.
func (w *tour) sources(world map[[3]int]float64) (domain, problem pddl.Source) {
	region, parameter, guard, init := "", "", "", w.init
	inRegion := fmt.Sprintf("(or (and (= ?k k0) (< (clock) %[1]d) (not (open))) (and (= ?k k1) (>= (clock) %[1]d) (not (open)))"+
		" (and (= ?k k2) (< (clock) %[1]d) (open)) (and (= ?k k3) (>= (clock) %[1]d) (open)))", rushHour)
	goal := w.goal
	if world != nil {
		region, parameter, guard = " ?k", " ?k - region", inRegion
		goal = strings.Replace(goal, "(> TRAVEL(p0 p1) 3)", "(exists (?k - region) (and "+inRegion+" (> TRAVEL(p0 p1) 3)))", 1)
	}
	for a := range tourPlaces {
		for b := range tourPlaces {
			if world == nil && w.hasFloor {
				init += fmt.Sprintf("(= (travel p%d p%d) %v)", a, b, w.least[[2]int{a, b}]/2)
			}
			for k := range tourRegions {
				if value, isDefined := world[[3]int{a, b, k}]; isDefined {
					init += fmt.Sprintf("(= (travel p%d p%d k%d) %v)", a, b, k, value)
				}
			}
		}
	}
	spell := func(text string) pddl.Source {
		parts := strings.Split(text, "TRAVEL(")
		for i, part := range parts[1:] {
			parts[i+1] = strings.Replace(part, ")", region+")", 1)
		}
		return pddl.Source{Data: []byte(strings.Join(parts, "(travel "))}
	}
	derived := "(:derived (overdue) (> (clock) 11))"
	if !strings.Contains(w.precondition, "overdue") {
		derived = ""
	}
	return spell(`(define (domain tour) (:types place region) (:constants p0 p1 p2 p3 - place k0 k1 k2 k3 - region)
		(:predicates (at ?a - place) (seen ?a - place) (open) (late) (overdue))
		(:functions (total-cost) (clock) (battery) (ready ?a - place) (due ?a - place) (slope ?a - place) (travel ?from ?to - place` + parameter + `))` + derived + `
		(:action drive :parameters (?a ?b - place` + parameter + `) :precondition (and (at ?a) (not (seen ?b)) ` + guard + w.precondition + `)
			:effect (and (not (at ?a)) (at ?b) (seen ?b) ` + w.effect + `))
		(:action unlock :precondition (and (at p0) (not (open))) :effect (and (open) (increase (total-cost) 1)))` + w.actions + ")"),
		spell(`(define (problem p) (:domain tour) (:init (at p0) (seen p0) (= (clock) 0) (= (battery) 9) ` + init + `)
		(:goal (and ` + goal + `)) (:metric minimize ` + w.metric + "))")
}

func (w *tour) String() string {
	domain, problem := w.sources(nil)
	return fmt.Sprintf("%s, given %v, wide %v\n%s\n%s", w.scope, w.hasGiven, w.isWide, domain.Data, problem.Data)
}

func (w *tour) estimator() estimators.Estimator {
	description := estimators.Description{Name: "tour", Functions: []string{"travel"}, Levels: []estimators.Scope{estimators.PerAction, w.scope}, Floor: w.hasFloor}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		a, b := int(request.Args[0][1]-'0'), int(request.Args[1][1]-'0')
		if request.Level == 1 {
			return estimators.Answer{Lower: w.least[[2]int{a, b}]}, nil
		}
		region, given := 0, []string{fmt.Sprintf("(< (clock) %d)", rushHour), "(not (open))"}
		if request.Values["(clock)"] >= rushHour {
			region, given[0] = 1, fmt.Sprintf("(>= (clock) %d)", rushHour)
		}
		if slices.Contains(request.State, "(open)") {
			region, given[1] = region+2, "(open)"
		}
		bounds := w.bounds[[3]int{a, b, region}]
		answer := between(bounds.Lower, bounds.Upper)
		if math.IsInf(bounds.Lower, 1) {
			answer = estimators.Answer{Infeasible: true}
		}
		if w.hasGiven {
			answer.Given = estimators.NewGiven(given...)
		}
		return answer, nil
	})
}

// worlds are true values that fit the answers: all at one end, or each anywhere.
func (w *tour) worlds(t *testing.T) (worlds []trueWorld) {
	for kind := range 4 {
		values := map[[3]int]float64{}
		for i := range tourPlaces * tourPlaces * tourRegions {
			key := [3]int{i / tourRegions / tourPlaces, i / tourRegions % tourPlaces, i % tourRegions}
			bounds := w.bounds[key]
			ends := []float64{bounds.Lower, bounds.Upper, min(bounds.Lower+0.25, bounds.Upper)}
			if !math.IsInf(bounds.Lower, 1) {
				values[key] = ends[min(kind, 2)]
			}
			if !math.IsInf(bounds.Lower, 1) && kind > 1 {
				values[key] = pickOne(w.random, ends...)
			}
			if everywhere, isDefined := values[[3]int{key[0], key[1], 0}]; isDefined && w.scope == estimators.PerAction {
				values[key] = everywhere
			}
		}
		domain, problem := w.sources(values)
		task, _, err := pddl.Parse(t.Context(), domain, problem)
		require.NoError(t, err)
		worlds = append(worlds, trueWorld{task, replay.New(task)})
		if !w.isWide {
			break
		}
	}
	return worlds
}

type trueWorld struct {
	task    *ast.Task
	machine *replay.Machine
}

// search returns the least cost of the plans that have some steps, or of all if those are nil.
func (w trueWorld) search(t *testing.T, only []planner.Step) float64 {
	least := math.Inf(1)
	seen := map[string]*big.Rat{}
	var visit func(state replay.State, cost *big.Rat, depth int)
	visit = func(state replay.State, cost *big.Rat, depth int) {
		if before := seen[state.Key()]; only == nil && before != nil && before.Cmp(cost) <= 0 {
			return
		}
		seen[state.Key()] = cost
		if (only == nil || depth == len(only)) && w.machine.CheckGoal(t.Context(), state) == nil {
			penalty := big.NewRat(3*w.machine.Violations(t.Context(), state)["wish"], 1)
			least = min(least, fixed.ToFloat(penalty.Add(penalty, cost)))
		}
		steps, err := w.machine.Candidates(t.Context(), state)
		require.NoError(t, err)
		for _, step := range steps {
			own := replay.Step{Action: step.Action, Args: step.Args[:min(len(step.Args), 2)]}
			if only != nil && (depth == len(only) || only[depth].Action != w.machine.Spell(own)) {
				continue
			}
			if next, paid, err := w.machine.Apply(t.Context(), state, step); err == nil {
				visit(next, new(big.Rat).Add(cost, paid), depth+1)
			}
		}
	}
	state, err := w.machine.Initial(t.Context())
	require.NoError(t, err)
	visit(state, new(big.Rat), 0)
	return least
}

package planner_test

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// courier is a small world. It keeps its own state and writes its own PDDL, so it checks a session's.
type courier struct {
	random *rand.Rand
	kind   courierKind
	atoms  map[string]bool
	values map[string]float64
	goals  []string
	// minutes has the estimator's truth, by the two ends of a drive.
	minutes map[[2]string]float64
	calls   int
}

type courierKind int

const (
	byPDDL courierKind = iota
	withPreference
	byAction
	byGiven
	byState
	byFunctions
	courierKinds
)

const courierDomain = `(define (domain round) (:requirements :adl :numeric-fluents :preferences) (:types van place)
(:predicates (at ?v - van ?p - place) (road ?a ?b - place) (closed ?p - place) (served ?p - place) (loaded ?v - van) (idle))
(:functions (total-cost) (fuel ?v - van) (thirst ?a ?b - place) (length ?a ?b - place) (weight))
(:derived (idle) (forall (?v - van) (not (loaded ?v))))
(:action drive :parameters (?v - van ?a ?b - place)
  :precondition (and (at ?v ?a) (road ?a ?b) (not (closed ?b)) (>= (fuel ?v) (thirst ?a ?b)))
  :effect (and (not (at ?v ?a)) (at ?v ?b) (decrease (fuel ?v) (thirst ?a ?b)) (increase (total-cost) (length ?a ?b))))
(:action load :parameters (?v - van ?p - place) :precondition (and (at ?v ?p) (not (loaded ?v)))
  :effect (and (loaded ?v) (increase (total-cost) 1)))
(:action serve :parameters (?v - van ?p - place) :precondition (and (at ?v ?p) (loaded ?v))
  :effect (and (served ?p) (not (loaded ?v)) (increase (total-cost) 0.5)))
(:action refuel :parameters (?v - van) :precondition (< (fuel ?v) 3) :effect (and (assign (fuel ?v) 4) (increase (total-cost) 6))))`

var courierPlaces = []string{"a", "b", "c", "d"}

func newCourier(seed uint64) *courier {
	r := &courier{
		random: rand.New(rand.NewPCG(seed, 27)), kind: courierKind(seed % uint64(courierKinds)), minutes: map[[2]string]float64{},
		atoms: map[string]bool{"(at v a)": true}, values: map[string]float64{"(fuel v)": 4, "(weight)": 9},
	}
	for _, a := range courierPlaces {
		for _, b := range courierPlaces {
			if a != b {
				r.atoms[spelt("road", a, b)] = r.random.IntN(5) > 0
				r.values[spelt("thirst", a, b)] = float64(r.random.IntN(3))
				r.values[spelt("length", a, b)] = r.someLength()
				r.minutes[[2]string{a, b}] = r.someLength()
			}
		}
	}
	r.goals = r.someGoals()
	return r
}

func spelt(words ...string) string { return "(" + strings.Join(words, " ") + ")" }

func (r *courier) someLength() float64 { return float64(1+r.random.IntN(90)) / 10 }
func (r *courier) somePlace() string   { return courierPlaces[r.random.IntN(len(courierPlaces))] }

func (r *courier) someRoad() (a, b string) {
	order := r.random.Perm(len(courierPlaces))
	return courierPlaces[order[0]], courierPlaces[order[1]]
}

func (r *courier) someGoals() []string {
	goals := []string{spelt("served", r.somePlace()), spelt("served", r.somePlace()), spelt("served", r.somePlace()), spelt("at v", r.somePlace())}
	if r.kind == withPreference {
		goals = append(goals, "(preference extra "+spelt("served", r.somePlace())+")")
	}
	return goals
}

func (r *courier) task(t *testing.T) *planner.Task {
	t.Helper()
	var init []string
	for _, atom := range slices.Sorted(maps.Keys(r.atoms)) {
		if r.atoms[atom] {
			init = append(init, atom)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.values)) {
		init = append(init, fmt.Sprintf("(= %s %v)", name, r.values[name]))
	}
	metric := "(total-cost)"
	if r.kind == withPreference {
		metric = "(+ (total-cost) (* (weight) (is-violated extra)))"
	}
	return parseTexts(t, courierDomain, fmt.Sprintf("(define (problem p) (:domain round) (:objects v - van a b c d - place) (:init %s) (:goal (and %s)) (:metric minimize %s))",
		strings.Join(init, " "), strings.Join(r.goals, " "), metric))
}

func parseTexts(t *testing.T, domain, problem string) *planner.Task {
	t.Helper()
	task, err := planner.Parse(t.Context(), pddl.Source{Data: []byte(domain)}, pddl.Source{Data: []byte(problem)})
	require.NoError(t, err)
	return task
}

func (r *courier) options() planner.Options {
	options := planner.Options{Threads: 1}
	if r.kind <= withPreference {
		return options
	}
	description := estimators.Description{
		Name: "round", Levels: []estimators.Scope{estimators.PerAction, estimators.PerEdge},
		Actions: []string{"drive"}, Ignores: map[string][]string{"drive": {"?v"}},
	}
	if r.kind == byFunctions {
		description.Functions, description.Actions, description.Ignores = []string{"thirst", "length"}, nil, nil
	}
	if r.kind == byAction {
		description.Levels[1] = estimators.PerAction
	}
	options.Estimator = estimators.Func(description, 1, r.answer)
	return options
}

func (r *courier) answer(_ context.Context, request estimators.Request) (estimators.Answer, error) {
	r.calls++
	ends := request.Args[len(request.Args)-2:]
	minutes := r.minutes[[2]string(ends)]
	switch {
	case request.Function == "thirst" && request.Level == 1:
		return between(0, 2), nil
	case request.Function == "thirst":
		answer := between(r.values[spelt("thirst", ends[0], ends[1])], r.values[spelt("thirst", ends[0], ends[1])])
		answer.Given = estimators.NewGiven()
		return answer, nil
	case request.Level == 1:
		return estimators.Answer{Lower: minutes / 2}, nil
	case r.kind == byAction:
		return between(minutes, minutes+request.Cost), nil
	case r.kind == byState: // a full tank is heavy, so less fuel is not always worse
		minutes += 2 * request.Values["(fuel v)"]
		return between(minutes, minutes), nil
	}
	literal := "(not (served a))"
	if slices.Contains(request.State, "(served a)") {
		literal, minutes = "(served a)", minutes+5
	}
	answer := between(minutes, minutes+1)
	answer.Given = estimators.NewGiven(literal)
	return answer, nil
}

// do carries out a step if it applies.
func (r *courier) do(step string) bool {
	words := strings.Fields(strings.Trim(step, "()"))
	switch name, args := words[0], words[2:]; {
	case name == "refuel" && r.values["(fuel v)"] < 3:
		r.values["(fuel v)"] = 4
	case name == "refuel" || !r.atoms[spelt("at v", args[0])]:
		return false
	case name == "load" && !r.atoms["(loaded v)"]:
		r.atoms["(loaded v)"] = true
	case name == "serve" && r.atoms["(loaded v)"]:
		r.atoms["(loaded v)"], r.atoms[spelt("served", args[0])] = false, true
	case name == "drive":
		return r.drive(args[0], args[1])
	default:
		return false
	}
	return true
}

func (r *courier) drive(a, b string) bool {
	thirst := r.values[spelt("thirst", a, b)]
	if !r.atoms[spelt("road", a, b)] || r.atoms[spelt("closed", b)] || r.values["(fuel v)"] < thirst {
		return false
	}
	r.atoms[spelt("at v", a)], r.atoms[spelt("at v", b)] = false, true
	r.values["(fuel v)"] -= thirst
	return true
}

func (r *courier) someStep() string {
	a, b := r.someRoad()
	return []string{spelt("drive v", a, b), spelt("drive v", a, b), spelt("load v", a), spelt("serve v", a), "(refuel v)"}[r.random.IntN(5)]
}

// reroute changes what the estimator knows of a road, and returns the patterns to forget.
func (r *courier) reroute() []string {
	a, b := r.someRoad()
	r.minutes[[2]string{a, b}] = r.someLength()
	if r.kind != byFunctions {
		return []string{spelt("drive v", a, b)}
	}
	r.values[spelt("thirst", a, b)] = float64(r.random.IntN(3))
	return []string{spelt("length", a, b), spelt("thirst", a, "*")}
}

// someChange changes the world, for better or worse.
func (r *courier) someChange() (change planner.Change) {
	a, b := r.someRoad()
	flip := func(atom string) {
		if r.atoms[atom] = !r.atoms[atom]; r.atoms[atom] {
			change.Add = []string{atom}
		} else {
			change.Remove = []string{atom}
		}
	}
	set := func(name string, value float64) {
		if r.kind == byFunctions && name != "(fuel v)" {
			return // the estimator has it
		}
		r.values[name] = value
		change.Values = map[string]float64{name: value}
	}
	[]func(){
		func() { flip(spelt("road", a, b)) },
		func() { flip(spelt("closed", a)) },
		func() { flip(spelt("served", a)) },
		func() { flip("(loaded v)") },
		func() { set("(fuel v)", float64(r.random.IntN(5))) },
		func() { set(spelt("thirst", a, b), float64(r.random.IntN(3))) },
		func() { set(spelt("length", a, b), r.someLength()) },
		func() { set("(weight)", r.someLength()) },
		func() { r.goals = r.someGoals(); change.Goals = r.goals },
		func() { r.goals = append(r.goals, spelt("served", a)); change.Goals = r.goals },
	}[r.random.IntN(10)]()
	return change
}

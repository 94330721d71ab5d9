package temporal

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

var thousandth = big.NewRat(1, 1000)

func smallDomain(actions string) string {
	return `(define (domain d) (:predicates (p) (q) (r) (s) (done) (ready)) (:functions (level) (total-cost)) ` + actions + ")"
}

func smallProblem(init, goal, rest string) string {
	return fmt.Sprintf("(define (problem p) (:domain d) (:init (= (level) 0) (= (total-cost) 0) %s) (:goal %s) %s)", init, goal, rest)
}

func durative(name, duration, condition, effect string) string {
	return fmt.Sprintf("(:durative-action %s :parameters () :duration %s :condition (and %s) :effect (and %s))", name, duration, condition, effect)
}

func lasts(duration string) string { return "(= ?duration " + duration + ")" }

// burner must burn for the 3 units of a bake, which cannot start at once.
func burner(effect string) string {
	return durative("burn", "(and (>= ?duration 1) (<= ?duration 12))", "(at start (not (p)))", "(at start (p)) (at end (not (p))) (at end "+effect+")") +
		durative("prepare", lasts("1"), "", "(at end (q))") + durative("bake", lasts("3"), "(at start (q)) (over all (p))", "(at end (done))")
}

func TestWhatTheRandomTasksLack(t *testing.T) {
	for name, c := range map[string]struct {
		actions, init, goal, metric string
		// cost is empty if there is no plan. Caveat is part of why it is not proven, and reason of why there is none.
		cost, caveat, reason string
	}{
		"a start at a moment when nothing else happens": {
			actions: durative("long", lasts("5"), "", "(at start (p)) (at end (q)) (at end (not (p)))") +
				durative("short", lasts("2"), "(at start (p)) (at end (q))", "(at start (r)) (at end (s))") +
				durative("last", lasts("4"), "(at start (r))", "(at end (done))"),
			goal: "(and (done) (s))", cost: "7.002",
		},
		"two starts that hold each other up": {
			actions: durative("a", lasts("2"), "(over all (q))", "(at start (p)) (at end (r))") +
				durative("b", lasts("3"), "(over all (p))", "(at start (q)) (at end (s))"),
			goal: "(and (r) (s))", cost: "3",
		},
		"two ends that undo each other's invariants": {
			actions: durative("a", lasts("2"), "(over all (q))", "(at end (not (p))) (at end (r))") +
				durative("b", lasts("3"), "(over all (p))", "(at end (not (q))) (at end (s))"),
			init: "(p) (q)", goal: "(and (r) (s))", cost: "3",
		},
		"a duration that is rounded": {
			actions: durative("a", lasts("(/ 2 3)"), "", "(at end (done))"), goal: "(done)", cost: "0.666666",
		},
		"a duration that an effect reads": {
			actions: durative("fill", lasts("(- 8 (level))"), "(at start (< (level) 8))", "(at end (increase (level) (* 2 ?duration)))"),
			goal:    "(>= (level) 16)", cost: "8",
		},
		"a free duration that an effect reads": {
			actions: durative("fill", "(and (>= ?duration 1) (<= ?duration 11))", "", "(at end (increase (level) ?duration))"),
			goal:    "(>= (level) 6)", cost: "6", caveat: "a duration that is free",
		},
		"a free duration that the metric charges for": {
			actions: burner("(increase (total-cost) (* 2 ?duration))"), goal: "(done)", metric: "(:metric minimize (total-cost))", cost: "6",
		},
		"a free duration that nothing reads the sum of": {
			actions: burner("(increase (level) ?duration)"), goal: "(done)", cost: "4.001",
		},
		"a free duration that is charged at a rising rate": {
			actions: burner("(increase (total-cost) (* ?duration ?duration))"), goal: "(done)", metric: "(:metric minimize (total-cost))",
			cost: "9", caveat: "a rate that varies",
		},
		"a free duration that must be just that of another action": {
			actions: burner("(increase (level) ?duration)"), goal: "(and (done) (<= (level) 3))", cost: "4.001",
		},
		"a least duration above the greatest": {
			actions: durative("a", "(and (>= ?duration 5) (<= ?duration 2.5))", "", "(at end (done))"),
			goal:    "(done)", reason: "(a) would make it true, but no duration meets (>= ?duration 5) and (<= ?duration 2.5)",
		},
		"a condition that the end recalls": {
			actions: durative("a", lasts("2"), "", "(at start (not (p))) (when (at start (p)) (at end (done)))") + durative("b", lasts("1"), "", "(at end (p))"),
			goal:    "(done)", cost: "3.001",
		},
		"a derived predicate": {
			actions: "(:derived (ready) (or (p) (q)))" + durative("a", lasts("2"), "", "(at end (p))") + durative("b", lasts("1"), "(at start (ready))", "(at end (done))"),
			goal:    "(done)", cost: "3.001",
		},
		"costs alone": {
			actions: durative("fast", lasts("1"), "", "(at end (done)) (at end (increase (total-cost) 5))") +
				durative("slow", lasts("9"), "", "(at end (done)) (at start (increase (total-cost) 2))"),
			goal: "(done)", metric: "(:metric minimize (total-cost))", cost: "2",
		},
		"a metric that a step improves": {
			actions: durative("a", lasts("1"), "(at start (p))", "(at start (not (p))) (at end (done)) (at end (increase (level) 5))"),
			init:    "(p)", goal: "(done)", metric: "(:metric minimize (- (total-time) (level)))", cost: "-4", caveat: "nothing is claimed",
		},
		"a deadline that cannot be kept": {
			actions: durative("a", lasts("3"), "(at end (p))", "(at end (done))"),
			init:    "(p) (at 2 (not (p)))", goal: "(done)", reason: "(a) would make it true, but cannot be carried out in the time",
		},
		"a condition at the end that never holds": {
			actions: durative("a", lasts("3"), "(at end (p))", "(at end (done)) (at end (not (p)))"),
			goal:    "(done)", reason: "but needs (p) at its end: no step that can be carried out makes (p) true",
		},
		"a light that is too short": {
			actions: durative("light", lasts("2"), "", "(at start (p)) (at end (not (p)))") + durative("mend", lasts("3"), "(over all (p))", "(at end (done))"),
			goal:    "(done)", reason: "no action overlaps itself",
		},
		"a duration that is too large to hold": {
			actions: durative("a", lasts("1e30"), "", "(at end (done))"), goal: "(done)", caveat: "a larger unit",
		},
	} {
		t.Run(name, func(t *testing.T) {
			task := parse(t, smallDomain(c.actions), smallProblem(c.init, c.goal, c.metric))
			solver := solve(t, ground(t, task), task, thousandth, 15e6, func(*Solver) {})
			best := solver.Best
			require.Contains(t, best.Reason, c.reason)
			require.Contains(t, solver.Caveat, c.caveat)
			require.Equal(t, c.reason != "", best.IsUnsolvable())
			require.Equal(t, c.cost != "" && c.caveat == "", best.IsOptimal(), solver.Caveat)
			if c.cost != "" {
				cost, _ := new(big.Rat).SetString(c.cost)
				require.Equal(t, cost.String(), best.Plan().Cost.String())
			}
		})
	}
}

const couriers = `(define (domain couriers) (:types robot place parcel)
  (:predicates (at ?r - robot ?a - place) (free ?r - robot) (lies ?p - parcel ?a - place) (has ?r - robot ?p - parcel))
  (:functions (travel ?a ?b - place))
  (:durative-action move :parameters (?r - robot ?a ?b - place) :duration (%s ?duration (travel ?a ?b))
    :condition (at start (at ?r ?a)) :effect (and (at start (not (at ?r ?a))) (at end (at ?r ?b))))
  (:durative-action pick :parameters (?r - robot ?p - parcel ?a - place) :duration (= ?duration 1)
    :condition (and (over all (at ?r ?a)) (at start (lies ?p ?a)) (at start (free ?r)))
    :effect (and (at start (not (lies ?p ?a))) (at start (not (free ?r))) (at end (has ?r ?p))))
  (:durative-action drop :parameters (?r - robot ?p - parcel ?a - place) :duration (= ?duration 1)
    :condition (and (over all (at ?r ?a)) (at start (has ?r ?p)))
    :effect (and (at start (not (has ?r ?p))) (at end (free ?r)) (at end (lies ?p ?a)))))`

// deliveries has all robots and parcels at a, and wants the parcels at b.
func deliveries(robots, parcels, travel int) string {
	var objects, init, goal string
	for i := range robots {
		objects += fmt.Sprintf(" r%d - robot", i)
		init += fmt.Sprintf(" (at r%d a) (free r%[1]d)", i)
	}
	for i := range parcels {
		objects += fmt.Sprintf(" p%d - parcel", i)
		init += fmt.Sprintf(" (lies p%d a)", i)
		goal += fmt.Sprintf(" (lies p%d b)", i)
	}
	return fmt.Sprintf("(define (problem p) (:domain couriers) (:objects a b - place%s) (:init (= (travel a b) %d) (= (travel b a) %[2]d)%s) (:goal (and%s)))",
		objects, travel, init, goal)
}

func TestTheFindersShareWorkAmongRobots(t *testing.T) {
	task := parse(t, fmt.Sprintf(couriers, "="), deliveries(4, 12, 10))
	plan := solve(t, ground(t, task), task, thousandth, 100e6, findersAlone).Best.Plan()
	// Three parcels each: five moves, and six times a unit.
	require.Negative(t, plan.Makespan.Cmp(big.NewRat(57, 1)), plan.Makespan)
}

func TestOneGroundingServesOtherDurations(t *testing.T) {
	first := parse(t, fmt.Sprintf(couriers, "="), deliveries(2, 3, 10))
	grounded := ground(t, first)
	slow := solve(t, grounded, first, thousandth, 1e9, func(*Solver) {}).Best
	require.True(t, slow.IsOptimal())

	// Durations that are only bounded below have the earlier plan among theirs.
	hopeful := parse(t, fmt.Sprintf(couriers, ">="), deliveries(2, 3, 4))
	var startedFrom *replay.Schedule
	quick := solve(t, grounded, hopeful, thousandth, 1e9, func(s *Solver) {
		s.request.Start = slow.Plan().Times
		look := s.request.OnLook
		s.request.OnLook = func() {
			if startedFrom == nil {
				startedFrom = s.Best.Plan()
			}
			look()
		}
	}).Best
	require.Equal(t, slow.Plan().Cost, startedFrom.Cost)
	require.True(t, quick.IsOptimal())
	require.Equal(t, "18", new(big.Rat).Sub(slow.Plan().Cost, quick.Plan().Cost).RatString())
}

func TestTheFindersAloneOverlapActionsWhereTheyMust(t *testing.T) {
	const cellar = `(define (domain cellar) (:types match fuse) (:predicates (handy) (unused ?m - match) (lit ?m - match) (mended ?f - fuse))
  (:durative-action light :parameters (?m - match) :duration (= ?duration 5) :condition (at start (unused ?m))
    :effect (and (at start (not (unused ?m))) (at start (lit ?m)) (at end (not (lit ?m)))))
  (:durative-action mend :parameters (?f - fuse ?m - match) :duration (= ?duration 2) :condition (and (at start (handy)) (over all (lit ?m)))
    :effect (and (at start (not (handy))) (at end (handy)) (at end (mended ?f)))))`
	task := parse(t, cellar, `(define (problem p) (:domain cellar) (:objects m1 m2 m3 - match f1 f2 f3 f4 f5 f6 - fuse)
  (:init (handy) (unused m1) (unused m2) (unused m3)) (:goal (forall (?f - fuse) (mended ?f))))`)
	plan := solve(t, ground(t, task), task, thousandth, 60e6, findersAlone).Best.Plan()
	require.Equal(t, "12.005", plan.Makespan.FloatString(3))
}

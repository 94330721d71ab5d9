package flow

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
)

// Lines that end in a tag count only if the tour has that feature.
const tourDomain = `(define (domain tours) (:requirements :adl :numeric-fluents :action-costs)
  (:types van place parcel)
  (:predicates (at ?v - van ?p - place) (road ?a ?b - place) (waits ?c - place) (served ?c - place) (depot ?p - place)
    (lies ?x - parcel ?p - place) (in ?x - parcel ?v - van) (for ?x - parcel ?p - place) (settled ?c - place) (ended))
  (:functions (total-cost) (far ?a ?b - place) (load ?v - van) (room ?v - van) (need ?c - place) (size ?x - parcel)
    (clock ?v - van) (ready ?c - place) (due ?c - place) (prize ?c - place))
  (:action drive :parameters (?v - van ?a ?b - place)
    :precondition (and (at ?v ?a) (road ?a ?b)
      (not (ended)) ;optional
      (<= (+ (clock ?v) (far ?a ?b)) (due ?b)) ;clock
    )
    :effect (and (not (at ?v ?a)) (at ?v ?b) (increase (total-cost) (far ?a ?b))
      (when (< (+ (clock ?v) (far ?a ?b)) (ready ?b)) (assign (clock ?v) (ready ?b))) ;clock
      (when (>= (+ (clock ?v) (far ?a ?b)) (ready ?b)) (increase (clock ?v) (far ?a ?b))) ;clock
    ))
  (:action serve :parameters (?v - van ?c - place)
    :precondition (and (at ?v ?c) (waits ?c)
      (not (ended)) ;optional
      (<= (+ (load ?v) (need ?c)) (room ?v)) ;load
    )
    :effect (and (not (waits ?c)) (served ?c)
      (increase (load ?v) (need ?c)) ;load
      (increase (clock ?v) 1) ;clock
    ))
  (:action rest :parameters (?v - van ?p - place) :precondition (and (at ?v ?p) (depot ?p)) :effect (and ;refill
    (assign (load ?v) 0) (assign (clock ?v) 0))) ;refill
  (:action pick :parameters (?v - van ?x - parcel ?p - place)
    :precondition (and (at ?v ?p) (lies ?x ?p) (<= (+ (load ?v) (size ?x)) (room ?v)))
    :effect (and (not (lies ?x ?p)) (in ?x ?v) (increase (load ?v) (size ?x))))
  (:action drop :parameters (?v - van ?x - parcel ?p - place)
    :precondition (and (at ?v ?p) (in ?x ?v) (for ?x ?p) (>= (load ?v) (size ?x)))
    :effect (and (not (in ?x ?v)) (lies ?x ?p) (decrease (load ?v) (size ?x))))
  (:action end :precondition (not (ended)) :effect (ended)) ;optional
  (:action collect :parameters (?c - place) :precondition (and (ended) (served ?c) (not (settled ?c))) :effect (settled ?c)) ;optional
  (:action forgo :parameters (?c - place) :precondition (and (ended) (not (served ?c)) (not (settled ?c))) ;optional
    :effect (and (settled ?c) (increase (total-cost) (prize ?c)))) ;optional
)`

// tour is a task of that domain. Place 0 is the depot, and each other is a customer unless there are parcels.
type tour struct {
	features                   string
	vans, places, parcels      int
	far                        func(a, b int) int
	room, need, size, deadline func() int
	// ends gives a parcel's origin and its destination.
	ends        func(parcel int) (int, int)
	keepNumbers bool
}

func (o tour) ground(t *testing.T) *fdr.Task {
	t.Helper()
	var domain, objects, init, goal strings.Builder
	for line := range strings.Lines(tourDomain) {
		if _, tag, _ := strings.Cut(line, ";"); strings.Contains(o.features, strings.TrimSpace(tag)) {
			domain.WriteString(line)
		}
	}
	for v := range o.vans {
		fmt.Fprintf(&objects, " v%d - van", v)
		fmt.Fprintf(&init, "(at v%d p0) (= (load v%[1]d) 0) (= (clock v%[1]d) 0) (= (room v%[1]d) %d)", v, o.room())
		fmt.Fprintf(&goal, "(at v%d p0)", v)
	}
	for p := range o.places {
		due := o.deadline()
		if p == 0 {
			due *= 3
		}
		fmt.Fprintf(&objects, " p%d - place", p)
		fmt.Fprintf(&init, "(= (need p%d) %d) (= (prize p%[1]d) 9) (= (ready p%[1]d) %[3]d) (= (due p%[1]d) %[4]d)", p, o.need(), due/2*min(p, 1), due)
		for q := range o.places {
			if far := o.far(p, q); q != p && far >= 0 {
				fmt.Fprintf(&init, "(road p%d p%d) (= (far p%[1]d p%[2]d) %d)", p, q, far)
			}
		}
		if p > 0 && o.parcels == 0 {
			fmt.Fprintf(&init, "(waits p%d)", p)
			fmt.Fprintf(&goal, "(%s p%d)", map[bool]string{false: "served", true: "settled"}[strings.Contains(o.features, "optional")], p)
		}
	}
	for x := range o.parcels {
		from, to := o.ends(x)
		fmt.Fprintf(&objects, " x%d - parcel", x)
		fmt.Fprintf(&init, "(lies x%d p%d) (for x%[1]d p%[3]d) (for x%[1]d p0) (= (size x%[1]d) %[4]d)", x, from, to, o.size())
		fmt.Fprintf(&goal, "(lies x%d p%d)", x, to)
	}
	problem := fmt.Sprintf("(define (problem p) (:domain tours) (:objects %s) (:init (depot p0) %s) (:goal (and %s)) (:metric minimize (total-cost)))", &objects, &init, &goal)
	lifted, _, err := pddl.Parse(t.Context(), pddl.Source{Name: "domain", Data: []byte(domain.String())}, pddl.Source{Name: "problem", Data: []byte(problem)})
	require.NoError(t, err)
	task, _, err := grounding.Ground(t.Context(), lifted, grounding.Options{KeepNumbers: o.keepNumbers})
	require.NoError(t, err)
	return task
}

func randomTour(t *testing.T, random *rand.Rand) *fdr.Task {
	t.Helper()
	between := func(least, most int) func() int { return func() int { return least + random.IntN(most-least+1) } }
	o := tour{
		features: []string{"", "load", "load refill", "clock", "clock load refill", "clock optional", "load optional"}[random.IntN(7)],
		vans:     1 + random.IntN(2), room: between(2, 4), need: between(1, 2), size: between(1, 2), deadline: between(4, 10),
		far: func(int, int) int { return random.IntN(7) - 1 }, keepNumbers: random.IntN(2) == 0,
	}
	o.places = 5 - o.vans + random.IntN(2)
	if random.IntN(3) == 0 {
		o.features, o.parcels = []string{"", "", "refill"}[random.IntN(3)], 4-o.vans
		o.ends = func(int) (int, int) { return random.IntN(o.places), random.IntN(o.places) }
	}
	return o.ground(t)
}

// In each of these the flows alone fall short, and one kind of row makes up for it.
func TestEachKindOfRowReachesTheOptimumWhereItShould(t *testing.T) {
	always := func(n int) func() int { return func() int { return n } }
	remote := func(a, b int) int { // the customers are close together
		if a == 0 || b == 0 {
			return 10
		}
		return 1
	}
	for name, c := range map[string]struct {
		tour
		optimum fixed.Cost
	}{
		"connectivity":   {tour{vans: 3, places: 9}, 27},
		"capacity":       {tour{features: "load refill", vans: 2, places: 7, room: always(299), need: always(100), keepNumbers: true}, 63},
		"levels":         {tour{features: "clock", vans: 4, places: 5, deadline: always(12)}, 42},
		"optional goals": {tour{features: "optional", vans: 1, places: 6}, 24},
		"cargo":          {tour{vans: 1, places: 4, parcels: 6, room: always(2), ends: func(x int) (int, int) { return 1 + x/2, 0 }}, 60},
	} {
		t.Run(name, func(t *testing.T) {
			c.far, c.size = remote, always(1)
			for _, number := range []*func() int{&c.room, &c.need, &c.deadline} {
				if *number == nil {
					*number = always(50)
				}
			}
			task := c.ground(t)
			b := New(task, ownCosts(task))
			for !b.IsDone() {
				require.NoError(t, b.Improve(t.Context(), freely))
			}
			require.Equal(t, c.optimum, b.Proven)
		})
	}
}

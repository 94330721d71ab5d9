package workertest

import (
	"embed"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

//go:embed testdata/*.pddl
var domains embed.FS

// town writes a problem about places p0, p1, ... on a plane.
type town struct {
	*rand.Rand
	points              [][2]float64
	objects, init, goal []string
}

func newTown(places int, seed uint64) *town {
	t := &town{Rand: rand.New(rand.NewPCG(seed, 7)), points: [][2]float64{{20, 20}}}
	for p := 1; p < places; p++ {
		t.points = append(t.points, [2]float64{40 * t.Float64(), 40 * t.Float64()})
		add(&t.objects, "p%d - place", p)
	}
	for a := range places {
		for b := range places {
			add(&t.init, "(= (distance p%d p%d) %d)", a, b, t.distance(a, b))
		}
	}
	return t
}

func add(list *[]string, format string, values ...any) {
	*list = append(*list, fmt.Sprintf(format, values...))
}

func (t *town) distance(a, b int) int {
	return int(math.Ceil(math.Hypot(t.points[a][0]-t.points[b][0], t.points[a][1]-t.points[b][1])))
}

func (t *town) text(name string) Text {
	domain, err := domains.ReadFile("testdata/" + name + ".pddl")
	if err != nil {
		panic(err)
	}
	return Text{string(domain), fmt.Sprintf(
		"(define (problem day) (:domain %s)\n(:objects %s)\n(:init (= (total-cost) 0) %s)\n(:goal (and %s))\n(:metric minimize (total-cost)))",
		name, strings.Join(t.objects, " "), strings.Join(t.init, " "), strings.Join(t.goal, " "))}
}

// addWindows gives each customer a time window and a demand, such that a trip to it alone works.
func (t *town) addWindows() {
	for c := 1; c < len(t.points); c++ {
		opens := 30 + t.IntN(150)
		add(&t.init, "(= (opens p%d) %d) (= (closes p%d) %d) (= (demand p%d) %d)", c, opens, c, opens+40, c, 1+t.IntN(4))
		add(&t.goal, "(served p%d)", c)
	}
}

// Shifts has one van that serves customers in time windows, shift after shift. It drives, waits and serves by separate actions.
func Shifts(customers int, seed uint64) Text {
	t := newTown(customers+1, seed)
	t.addWindows()
	add(&t.init, "(at p0) (= (clock) 0) (= (stock) 10)")
	add(&t.goal, "(at p0)")
	return t.text("shifts")
}

// Visits has vans whose one action drives, waits and serves. They may restock, but their clocks only run on.
func Visits(customers, vans int, seed uint64) Text {
	t := newTown(customers+1, seed)
	t.addWindows()
	for v := range vans {
		add(&t.objects, "v%d - van", v)
		add(&t.init, "(at v%[1]d p0) (= (clock v%[1]d) 0) (= (stock v%[1]d) 10)", v)
		add(&t.goal, "(at v%d p0)", v)
	}
	return t.text("visits")
}

// Couriers has two bikes that carry parcels of some weight, and charge a little at a time.
func Couriers(parcels int, seed uint64) Text {
	t := newTown(2*parcels+1, seed)
	add(&t.objects, "b0 b1 - bike")
	add(&t.init, "(charger p0) (charger p1)")
	for b := range 2 {
		add(&t.init, "(at b%[1]d p0) (= (battery b%[1]d) 60) (= (load b%[1]d) 0)", b)
		add(&t.goal, "(at b%d p0)", b)
	}
	for p := range parcels {
		add(&t.objects, "x%d - parcel", p)
		add(&t.init, "(lies x%[1]d p%[2]d) (bound x%[1]d p%[3]d) (= (weight x%[1]d) %[4]d)", p, 2*p+1, 2*p+2, 2+t.IntN(4))
		add(&t.goal, "(delivered x%d)", p)
	}
	return t.text("couriers")
}

// Shelves has a robot that takes each item to any free one of some places.
func Shelves(items int, seed uint64) Text {
	t := newTown(2*items+2, seed)
	add(&t.init, "(at p0) (empty)")
	for i := range items {
		add(&t.objects, "i%d - item", i)
		add(&t.init, "(on i%d p%d)", i, i+1)
		add(&t.goal, "(exists (?p - place) (and (on i%d ?p) (shelf ?p)))", i)
	}
	for p := items + 1; p < len(t.points); p++ {
		add(&t.init, "(shelf p%[1]d) (free p%[1]d)", p)
	}
	return t.text("shelves")
}

// Sights has a tourist with too little time, and optional goals as they are compiled.
func Sights(sights int, seed uint64) Text {
	t := newTown(sights+1, seed)
	add(&t.init, "(at p0) (= (time-left) %d)", 30+10*sights)
	add(&t.goal, "(at p0)")
	for s := 1; s <= sights; s++ {
		add(&t.init, "(= (worth p%d) %d)", s, 1+t.IntN(40))
		add(&t.goal, "(settled p%d)", s)
	}
	return t.text("sights")
}

// Orders has a van that fetches each order from a store before it hands it over, and pours amounts that
// are numeric goals. Nothing in the task says that an order is in one place at a time.
func Orders(orders int, seed uint64) Text {
	t := newTown(2*orders+1, seed)
	add(&t.init, "(at p0) (= (tank) 6)")
	add(&t.goal, "(at p0)")
	for o := range orders {
		add(&t.init, "(sells p%[1]d p%[2]d) (= (poured p%[1]d) 0)", 2*o+1, 2*o+2)
		add(&t.goal, "(served p%d) (>= (poured p%d) %d)", 2*o+2, 2*o+1, 2+2*t.IntN(2))
	}
	return t.text("orders")
}

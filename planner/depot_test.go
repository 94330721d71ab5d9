package planner_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// depot writes random numeric tasks with dozens of facts and fluents, in which
// a cart visits items that are mostly interchangeable. Every step takes time,
// and time runs out, so each has finitely many states.
type depot struct {
	*rand.Rand
	// noise is the percentage of parts that are conditional or not linear.
	noise int
	items int
	// extreme tasks have numbers that are too large or too fine for the fast paths.
	extreme bool
}

func (d depot) chance(percent int) bool    { return d.IntN(100) < percent }
func (d depot) one(texts ...string) string { return texts[d.IntN(len(texts))] }
func (d depot) number() string             { return d.one("1", "1", "2", "3", "0.5", "0.1", "1.5") }

func (d depot) sometimes(percent int, text string) string {
	if d.chance(percent) {
		return text
	}
	return ""
}

func (d depot) fluent(item string) string {
	return d.one("(load)", "(fuel)", "(rate)", "(level "+item+")", "(level "+item+")", "(heat "+item+")")
}

func (d depot) amount(item string) string {
	if d.extreme && d.chance(40) {
		return d.one("20000000000", "0.0000000003", "(/ 1 7)", "70000000", "9000000000000000000")
	} else if !d.chance(d.noise) {
		return d.one(d.number(), d.number(), "(weight "+item+")")
	}
	a, b := d.fluent(item), d.fluent(item)
	return d.one(a, a, "(rate)", "(+ 1 "+a+")", "(- "+a+b+")", "(* "+a+b+")", "(/ "+a+" 2)", "(/ 6 "+a+")", "(+ (* "+a+b+") (* "+a+b+"))")
}

func (d depot) comparison(item string) string {
	left := d.fluent(item)
	if d.chance(25) {
		left = "(" + d.one("+", "-") + left + d.fluent(item) + ")"
	}
	text := d.one("(<= "+left+" 4)", "(< "+left+" 3)", "(>= "+left+" 0)", "(>= "+left+" "+d.amount(item)+")", "(not (= "+left+" "+d.amount(item)+"))")
	if d.chance(d.noise / 2) {
		return "(or " + text + d.comparison(item) + ")"
	}
	return text
}

func (d depot) update(target, item string) string {
	text := "(" + d.one("increase", "increase", "decrease") + target + " " + d.amount(item) + ")"
	if d.chance(d.noise / 2) {
		text = d.one("(assign "+target+" "+d.amount(item)+")", "(scale-up "+target+" 2)", "(scale-down "+target+" 2)")
	}
	if d.chance(d.noise / 2) {
		return "(when " + d.one(d.comparison(item), "(marked "+item+")") + text + ")"
	}
	return text
}

func (d depot) cost(item string, varies bool) string {
	text := "(increase (total-cost) " + d.one("0", "1", "2", "3", "0.5", "7", "(weight "+item+")") + ")"
	if f := d.fluent(item); varies && d.chance(50) {
		text += d.one("(increase (total-cost) (* "+f+f+"))", "(increase (total-cost) (clock))", "(when (> "+f+" 0) (increase (total-cost) "+f+"))",
			"(when (marked "+item+") (increase (total-cost) 2))")
	}
	return text
}

// domain has a clock, which the goal must limit unless the actions do.
func (d depot) domain(timely string) (text string) {
	varies := d.chance(35) && !d.extreme
	add := func(name, parameters, item, pre, effect string) {
		text += fmt.Sprintf("(:action %s :parameters (%s)\n :precondition (and %s %s %s)\n :effect (and %s %s (increase (clock) %s)))\n",
			name, parameters, pre, d.sometimes(35, d.comparison(item)), timely, effect, d.cost(item, varies), d.one("1", "1", "1.5"))
	}
	const near, item = "(here ?p) (at ?i ?p)", "?i - item ?p - place"
	add("move", "?p ?q - place", "spare", "(here ?p) (road ?p ?q)"+d.sometimes(60, "(>= (fuel) 1)"), "(not (here ?p)) (here ?q)"+d.one("(decrease (fuel) 1)", d.update("(fuel)", "spare")))
	add("take", item, "?i", near+d.sometimes(50, "(<= (+ (load) (weight ?i)) 4)"), "(not (at ?i ?p)) (held ?i) (increase (load) (weight ?i))")
	add("drop", item, "?i", "(here ?p) (held ?i)", "(at ?i ?p) (not (held ?i)) (decrease (load) (weight ?i))"+d.sometimes(40, d.update("(heat ?i)", "?i")))
	add("work", item, "?i", near+d.sometimes(50, "(not (marked ?i))"), "(marked ?i)"+d.update("(level ?i)", "?i")+d.sometimes(60, d.update(d.one("(fuel)", "(rate)", "(heat ?i)"), "?i")))
	add("tune", "", "spare", "", d.update(d.one("(rate)", "(fuel)"), "spare")+d.sometimes(d.noise, "(forall (?i - item) (when (held ?i) "+d.update(d.one("(heat ?i)", "(level ?i)"), "?i")+"))"))
	return `(:requirements :adl :fluents) (:types item place) (:constants spare - item)
(:predicates (here ?p - place) (road ?p ?q - place) (at ?i - item ?p - place) (held ?i - item) (marked ?i - item))
(:functions (total-cost) (clock) (load) (fuel) (rate) (level ?i - item) (heat ?i - item) (weight ?i - item))
` + text
}

// start has the objects and the initial state.
func (d depot) start() string {
	objects, facts := "", "(here p0) (= (total-cost) 0) (= (clock) 0) (= (load) 0) (= (level spare) 1) (= (heat spare) 0) (= (weight spare) 1)"
	facts += "(= (fuel) " + d.one("2", "3.5", "200") + ") (= (rate) " + d.number() + ")"
	for p := range 4 {
		facts += fmt.Sprintf("(road p%d p%d)", p, (p+1)%4) + d.sometimes(50, fmt.Sprintf("(road p%d p%d)", (p+1)%4, p))
	}
	kind := ""
	for i := range d.items {
		if i%3 == 0 || d.chance(10) {
			kind = fmt.Sprintf("(at # p%d) (= (weight #) %s) (= (level #) %s)", i/3%4, d.number(), d.one("0", "0", "1")) + d.sometimes(100-d.noise/3, "(= (heat #) 1)")
		}
		objects, facts = objects+fmt.Sprintf("i%d ", i), facts+strings.ReplaceAll(kind, "#", fmt.Sprint("i", i))
	}
	return "(:objects " + objects + "- item p0 p1 p2 p3 - place)\n(:init " + facts + ")\n"
}

// metric rewards nothing, so that it has an optimum.
func (d depot) metric() string {
	return d.one("", "(:metric minimize (total-time))", "(:metric minimize (clock))", "(:metric minimize (+ (* 2 (total-cost)) (* 0.5 (clock))))",
		"(:metric maximize (- 10 (total-cost)))", "(:metric minimize (total-cost))", "(:metric minimize (total-cost))", "(:metric minimize (total-cost))")
}

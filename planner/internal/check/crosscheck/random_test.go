package crosscheck

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// writer makes small random ADL tasks. Many of their effects move a token from
// one atom to another, so that there are mutex groups to find and near misses.
type writer struct {
	*rand.Rand
	// noise is the chance, in percent, of each construct beyond moving tokens.
	noise     int
	variables int
	// Conditions may use derived predicates below positive, and negate those below negative.
	positive, negative int
}

type predicate struct {
	name  string
	arity int
}

var (
	objects  = []string{"a", "b", "c"}
	types    = []string{"object", "object", "object", "object", "left", "right", "(either left right)", "object", "object", "object", "left", "object", "object", "empty"}
	statics  = []predicate{{"link", 2}, {"big", 1}}
	fluents  = []predicate{{"at", 1}, {"held", 1}, {"in", 2}, {"p", 0}, {"q", 0}, {"mark", 1}}
	deriveds = []predicate{{"d0", 1}, {"d1", 0}, {"d2", 2}}
)

func pick[T any](w *writer, items []T) T { return items[w.IntN(len(items))] }

func (w *writer) chance(percent int) bool { return w.IntN(100) < percent }

func list(words ...string) string { return "(" + strings.Join(words, " ") + ")" }

func repeat(n int, part func() string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = part()
	}
	return strings.Join(parts, " ")
}

func (w *writer) term(scope []string) string {
	if len(scope) == 0 || w.chance(12) {
		return pick(w, objects)
	}
	return pick(w, scope)
}

func (w *writer) atom(p predicate, scope []string) string {
	return list(p.name, repeat(p.arity, func() string { return w.term(scope) }))
}

// declare returns a typed list of new variables, and the scope with them.
func (w *writer) declare(n int, scope []string) (string, []string) {
	scope = slices.Clone(scope)
	return repeat(n, func() string {
		w.variables++
		scope = append(scope, fmt.Sprint("?v", w.variables))
		return scope[len(scope)-1] + " - " + pick(w, types)
	}), scope
}

func (w *writer) condition(depth int, scope []string, negated bool) string {
	part := func() string { return w.condition(depth-1, scope, negated) }
	switch kind := w.IntN(8); {
	case depth == 0 || kind == 0:
		return w.literal(scope, negated)
	case kind == 1:
		return list("not", w.condition(depth-1, scope, !negated))
	case kind == 2:
		return list("imply", w.condition(depth-1, scope, !negated), part())
	case kind < 6:
		return list(pick(w, []string{"and", "or", "or"}), repeat(2+w.IntN(2), part))
	default:
		declared, inner := w.declare(1+w.IntN(2), scope)
		return list(pick(w, []string{"exists", "forall"}), list(declared), w.condition(depth-1, inner, negated))
	}
}

func (w *writer) literal(scope []string, negated bool) string {
	if w.chance(35) {
		return list("not", w.literal(scope, !negated))
	}
	usable := deriveds[:w.positive]
	if negated {
		usable = deriveds[:w.negative]
	}
	return w.atom(pick(w, slices.Concat(fluents, fluents, statics, usable, usable, []predicate{{"=", 2}})), scope)
}

// move returns the atom that a token leaves, and the effects that move it.
func (w *writer) move(scope []string) (from, effects string) {
	var to string
	switch place := func() string { return w.atom(pick(w, []predicate{fluents[0], fluents[0], fluents[1]}), scope) }; w.IntN(5) {
	case 0:
		from, to = w.atom(pick(w, fluents[3:5]), nil), w.atom(pick(w, fluents[3:5]), nil)
	case 1:
		owner := w.term(scope)
		from, to = list("in", owner, w.term(scope)), list("in", owner, w.term(scope))
	default:
		from, to = place(), place()
	}
	return from, list("not", from) + to
}

func (w *writer) cost(scope []string) string {
	return list("increase (total-cost)", pick(w, []string{"0", "1", "2", "2.5", list("price", w.term(scope)), list("* 2", list("price", w.term(scope)))}))
}

func (w *writer) effect(depth int, scope []string) string {
	switch kind := w.IntN(10); {
	case kind == 0:
		return list("when", w.condition(w.IntN(2), scope, false), w.cost(scope))
	case kind == 1:
		return list("not", w.atom(pick(w, fluents), scope))
	case kind == 2:
		from, effects := w.move(scope)
		return list("when", list("and", from, repeat(w.IntN(2), func() string { return w.literal(scope, false) })), list("and", effects))
	case kind == 3:
		name := pick(w, fluents[:2]).name
		return list("forall (?all)", pick(w, []string{list("not", list(name, "?all")), list("when", list(name, "?all"), list("not", list(name, "?all")))}))
	case kind < 6 && depth > 0:
		return list("when", w.condition(w.IntN(3), scope, false), list("and", repeat(1+w.IntN(2), func() string { return w.effect(depth-1, scope) })))
	case kind == 6 && depth > 0:
		declared, inner := w.declare(1, scope)
		return list("forall", list(declared), w.effect(depth, inner))
	case kind == 7 && w.chance(40):
		return w.cost(scope)
	case w.chance(w.noise):
		return w.atom(pick(w, fluents), scope)
	default:
		return w.signed(w.atom(fluents[5], scope))
	}
}

func (w *writer) signed(atom string) string {
	if w.chance(30) {
		return list("not", atom)
	}
	return atom
}

const actionForm = "(:action act%d :parameters (%s)\n :precondition (and %s)\n :effect (and %s))\n"

func (w *writer) action(index int) string {
	parameters, scope := w.declare(1+w.IntN(3), nil)
	from, effects := w.move(scope)
	if w.chance(w.noise / 3) {
		from = ""
	}
	if w.chance(30) {
		from += list("not", w.atom(pick(w, fluents), scope))
	}
	for range 2 {
		if w.chance(w.noise) {
			from += w.condition(w.IntN(4), scope, false)
		}
		if w.chance(w.noise + 15) {
			effects += w.effect(2, scope)
		}
	}
	return fmt.Sprintf(actionForm, index, parameters, from, effects+w.cost(scope))
}

// tokenAction tests, moves and removes tokens in all the ways that keep them unique.
func (w *writer) tokenAction(index int) string {
	parameters, scope := w.declare(1+w.IntN(2), nil)
	place := func() string { return w.atom(pick(w, []predicate{fluents[0], fluents[0], fluents[1]}), scope) }
	tests := func() string {
		return repeat(w.IntN(3), func() string {
			return pick(w, []string{place(), list("not", place()), list("not", place()), w.signed(w.atom(pick(w, fluents[2:]), scope))})
		})
	}
	from, effects := w.move(scope)
	switch w.IntN(6) {
	case 0:
		from, effects = "", list("when", list("and", from, tests()), list("and", effects))
	case 1:
		from, effects = "", "(forall (?all) (and (not (at ?all)) (when (held ?all) (not (held ?all)))))"+list("when", list("and", tests()), place())
	case 2:
		effects = list("not", from) + list("when", list("and", tests()), place())
	case 3:
		from, effects = "", w.signed(w.atom(fluents[5], scope))
	}
	effects += repeat(w.IntN(2), func() string {
		return list("when", list("and", tests()), pick(w, []string{list("not", place()), w.signed(w.atom(fluents[5], scope)), w.cost(scope)}))
	})
	return fmt.Sprintf(actionForm, index, parameters, from+tests(), effects+w.cost(scope))
}

func (w *writer) axioms() string {
	var text string
	for i, p := range deriveds {
		w.positive, w.negative = i+1, i
		text += repeat(1+w.IntN(2), func() string {
			parameters, scope := w.declare(p.arity, nil)
			return list(":derived", list(p.name, parameters), w.condition(w.IntN(4), scope, false)) + "\n"
		})
	}
	w.negative = len(deriveds)
	return text
}

func (w *writer) init() string {
	atoms := w.atom(fluents[0], nil) + w.atom(pick(w, fluents[3:5]), nil)
	for _, object := range objects {
		atoms += list("in", object, pick(w, objects))
		if w.chance(85) {
			atoms += list("=", list("price", object), pick(w, []string{"0", "1", "3", "0.25"}))
		}
	}
	atoms += repeat(6, func() string { return w.atom(pick(w, statics), nil) })
	if w.chance(w.noise) {
		atoms += w.atom(pick(w, fluents), nil)
	}
	return atoms
}

// randomTask returns a domain, a random goal, and the problem for any goal.
func randomTask(seed uint64) (domain, goal string, problem func(goal string) string) {
	w := &writer{Rand: rand.New(rand.NewPCG(seed, 0))}
	w.noise = pick(w, []int{0, 10, 30, 60, 90})
	var axioms string
	predicates := slices.Concat(statics, fluents)
	if w.chance(50) {
		axioms, predicates = w.axioms(), slices.Concat(predicates, deriveds)
	}
	domain = "(define (domain d) (:requirements :adl :action-costs :derived-predicates)\n" +
		"(:types left right empty) (:constants a b - left c - right) (:functions (total-cost) (price ?x)) (:predicates"
	for _, p := range predicates {
		domain += list(append([]string{p.name}, []string{"?x", "?y"}[:p.arity]...)...)
	}
	domain += ")\n" + axioms
	for i := range 3 + w.IntN(4) {
		if w.chance(w.noise) {
			domain += w.action(i)
		} else {
			domain += w.tokenAction(i)
		}
	}
	goal = w.atom(pick(w, fluents), nil) + repeat(w.IntN(2), func() string { return w.condition(w.IntN(3), nil, false) })
	if w.chance(30) {
		goal = w.condition(w.IntN(3), nil, false)
	}
	atoms := w.init()
	return domain + ")", goal, func(goal string) string {
		return fmt.Sprintf("(define (problem p) (:domain d) (:init %s)\n(:goal (and %s)) (:metric minimize (total-cost)))", atoms, goal)
	}
}

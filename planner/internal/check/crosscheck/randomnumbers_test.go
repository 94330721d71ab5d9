package crosscheck

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// counters are the functions that actions may change.
var counters = []predicate{{"x", 0}, {"x", 0}, {"y", 0}, {"n", 1}}

// numberWriter makes small random numeric tasks. Most of their updates are
// guarded, so that many have few states.
type numberWriter struct{ *writer }

func (w numberWriter) counter(scope []string) string { return w.atom(pick(w.writer, counters), scope) }

func (w numberWriter) number() string {
	return pick(w.writer, []string{"0", "1", "1", "1", "2", "2", "3", "-1", "0.5"})
}

func (w numberWriter) expression(depth int, scope []string) string {
	part := func() string { return w.expression(depth-1, scope) }
	switch kind := w.IntN(7); {
	case depth > 0 && kind < 3:
		return list(pick(w.writer, []string{"+", "-", "*"}), part(), part())
	case depth > 0 && kind == 3:
		return list("/", part(), pick(w.writer, []string{"3", w.counter(scope), list("- 1", w.counter(scope)), list("price", w.term(scope))}))
	case kind%3 == 0:
		return w.counter(scope)
	case kind == 1:
		return list("price", w.term(scope))
	default:
		return w.number()
	}
}

func (w numberWriter) depth() int {
	if w.chance(w.noise) {
		return 1 + w.IntN(2)
	}
	return 0
}

func (w numberWriter) test(depth int, scope []string) string {
	part := func() string { return w.test(depth-1, scope) }
	switch kind := w.IntN(10); {
	case depth > 0 && kind < 5:
		return list(pick(w.writer, []string{"and", "or", "imply"}), part(), part())
	case depth > 0 && kind < 7:
		return list("not", part())
	case depth > 0:
		declared, inner := w.declare(1, scope)
		return list(pick(w.writer, []string{"exists", "forall"}), list(declared), w.test(depth-1, inner))
	case kind < 2:
		return w.signed(w.atom(pick(w.writer, slices.Concat(fluents[3:5], deriveds[:w.positive])), scope))
	}
	left := w.counter(scope)
	if w.chance(w.noise) {
		left = w.expression(1, scope)
	}
	return w.signed(list(pick(w.writer, []string{"<", "<=", "=", ">=", ">"}), left, w.expression(w.depth(), scope)))
}

// update returns an effect, and a condition that keeps it from going on for ever.
func (w numberWriter) update(scope []string) (guard, effect string) {
	target, operation := w.counter(scope), pick(w.writer, []string{"increase", "increase", "decrease", "assign"})
	below, above := list("<", target, "3"), list(">", target, "-1")
	if !w.chance(w.noise) {
		return map[string]string{"increase": below, "decrease": above}[operation], list(operation, target, pick(w.writer, []string{"1", "1", "2"}))
	}
	if w.chance(15) {
		return below + above, list(pick(w.writer, []string{"scale-up", "scale-down"}), target, pick(w.writer, []string{"2", "-1", w.counter(scope)}))
	}
	return below + above, list(operation, target, w.expression(w.depth(), scope))
}

// exchange has no guard on its update, but uses up a fact or another number.
func (w numberWriter) exchange(scope []string) (guard, effect string) {
	flag, source := w.atom(pick(w.writer, fluents[3:5]), nil), w.counter(scope)
	_, effect = w.update(scope)
	switch w.IntN(4) {
	case 0:
		guard, effect = flag, effect+list("not", flag)
	case 1:
		guard, effect = list("not", flag), effect+flag
	case 2:
		guard, effect = flag, effect+list("not", flag)+w.atom(pick(w.writer, fluents[3:5]), nil)
	default:
		guard, effect = list(">", source, "0"), effect+list("decrease", source, "1")
	}
	if w.chance(w.noise) {
		return "", list("when", guard, list("and", effect))
	}
	return guard, effect
}

func (w numberWriter) numericEffect(scope []string) string {
	switch kind := w.IntN(7); kind {
	case 0:
		declared, inner := w.declare(1, scope)
		return list("forall", list(declared), w.numericEffect(inner))
	case 1, 2:
		guard, effect := w.update(scope)
		return list("when", list("and", guard, repeat(w.IntN(2), func() string { return w.test(w.depth(), scope) })), effect)
	case 3:
		return list("when", w.test(w.depth(), scope), w.signed(w.atom(pick(w.writer, fluents[3:5]), nil)))
	case 4:
		return list("when", w.test(0, scope), w.charge(scope))
	case 5:
		return w.charge(scope)
	default:
		return w.signed(w.atom(pick(w.writer, fluents[3:5]), nil))
	}
}

func (w numberWriter) charge(scope []string) string {
	counter := w.counter(scope)
	return list("increase (total-cost)", pick(w.writer, []string{"1", "-1", counter, list("+ 2", counter), list("*", counter, counter), w.expression(1, scope)}))
}

func (w numberWriter) numericAction(index int) string {
	parameters, scope := w.declare(w.IntN(2), nil)
	pre, effects := w.update(scope)
	if w.chance(35) {
		pre, effects = w.exchange(scope)
	}
	if w.chance(30) {
		guard, effect := w.update(scope)
		pre, effects = pre+guard, effects+effect
	}
	if w.chance(40) {
		pre += w.test(w.depth(), scope)
	}
	for range 2 {
		if w.chance(w.noise + 10) {
			effects += w.numericEffect(scope)
		}
	}
	return fmt.Sprintf(actionForm, index, parameters, pre, effects+w.cost(scope))
}

func (w numberWriter) numericInit() string {
	text := pick(w.writer, []string{"", "(p)", "(p) (q)"})
	for _, name := range []string{"(x)", "(y)", "(n a)", "(n b)", "(n c)", "(price a)", "(price b)", "(price c)"} {
		if !w.chance(5 + w.noise/3) {
			text += list("=", name, strings.TrimPrefix(w.number(), "-"))
		}
	}
	return text
}

// randomNumericTask returns a domain, a random goal, and the problem for any goal.
func randomNumericTask(seed uint64) (domain, goal string, problem func(goal string) string) {
	w := numberWriter{&writer{Rand: rand.New(rand.NewPCG(seed, 1))}}
	w.noise = pick(w.writer, []int{0, 15, 30, 60})
	domain = "(define (domain d) (:requirements :adl :fluents :derived-predicates) (:types left right empty) (:constants a b - left c - right)\n" +
		"(:functions (total-cost) (price ?x) (x) (y) (n ?x)) (:predicates (p) (q) (d0 ?x))\n"
	if w.chance(w.noise) {
		domain += list(":derived (d0 ?x)", w.test(w.IntN(3), []string{"?x"})) + "\n"
		w.positive = 1
	}
	for i := range 2 + w.IntN(3) {
		domain += w.numericAction(i)
	}
	values := w.numericInit()
	return domain + ")", repeat(1+w.IntN(2), func() string { return w.test(w.depth(), nil) }), func(goal string) string {
		return fmt.Sprintf("(define (problem p) (:domain d) (:init (= (total-cost) 0) %s)\n(:goal (and %s)) (:metric minimize (total-cost)))", values, goal)
	}
}

package reference

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/plandem-go/plandem/grounding/internal/instantiate"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/pddl"
)

// Instantiate returns a task as the first pass leaves it, and the poll for the next.
func Instantiate(tb testing.TB, domain, problem string) (*propositional.Task, *interrupt.Poll) {
	tb.Helper()
	lifted, _, err := pddl.Parse(tb.Context(), pddl.Source{Name: "d", Data: []byte(domain)}, pddl.Source{Name: "p", Data: []byte(problem)})
	if err != nil {
		tb.Fatal(err, domain, problem)
	}
	poll := interrupt.NewPoll(tb.Context())
	task, _ := instantiate.Task(lifted, poll)
	return task, poll
}

// Facts instantiates oracle.RandomTask.
func Facts(tb testing.TB, seed uint64) (*propositional.Task, *interrupt.Poll) {
	tb.Helper()
	domain, problem := oracle.PDDL(oracle.RandomTask(seed))
	return Instantiate(tb, domain, problem)
}

// Tour instantiates a random task with three places, work to do there, and two
// numbers that move both ways and are tested both ways. It has few states.
func Tour(tb testing.TB, seed uint64) (*propositional.Task, *interrupt.Poll) {
	tb.Helper()
	random := rand.New(rand.NewPCG(seed, 3))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	number := func() string { return pick("0", "1", "2", "3", "4", "1.5") }
	test := func() string {
		return fmt.Sprintf("(%s %s %s)", pick("<", "<=", ">=", ">", "<=", "="), pick("(x)", "(x)", "(x)", "(y)", "(- 4 (x))", "(+ (x) (y))"), number())
	}
	update := func() string {
		return strings.NewReplacer("N", number(), "M", number()).Replace(pick(
			"", "(increase (x) N)", "(increase (x) N)", "(decrease (x) N)", "(assign (x) N)", "(assign (x) N)", "(assign (y) N)", "(assign (x) (y))",
			"(when (< (x) N) (assign (x) M)) (when (>= (x) N) (increase (x) 1))", "(when (done a) (increase (x) N))",
			"(when (< (x) N) (increase (x) 1)) (when (> (x) M) (decrease (x) 2))",
		))
	}
	flag := func(place string) string { return pick("", "", "(done "+place+")", "(not (done "+place+"))") }
	var actions []string
	add := func(pre, effect string) {
		effect += pick("", "", "(increase (total-cost) 1)", "(when (and (done b) "+test()+") (increase (total-cost) 2))")
		actions = append(actions, fmt.Sprintf("(:action act%d :precondition (and (> (x) -2) (< (x) 6) %s %s) :effect (and %s %s))",
			len(actions), pre, pick("", test()), effect, update()))
	}
	for _, a := range []string{"a", "b", "c"} {
		for _, b := range []string{"a", "b", "c"} {
			if a == b {
				add("(at "+a+")"+flag(a), "(done "+a+")")
			} else {
				add("(at "+a+")"+flag(a)+flag(b), "(not (at "+a+")) (at "+b+")"+pick("", "", flag(b)))
			}
		}
	}
	add(pick("", "(at a)", "(not (at b))"), pick("", flag("b"), "(when (done a) (not (done c)))", "(not (at a)) (not (at b)) (at c)", "(not (at b))"))
	return Instantiate(tb,
		"(define (domain d) (:constants a b c) (:predicates (at ?p) (done ?p)) (:functions (x) (y) (total-cost))"+strings.Join(actions, "\n")+")",
		"(define (problem p) (:domain d) (:init (at a) (= (x) "+number()+") (= (y) 1) "+pick("", "(done a)")+") (:goal (and)) (:metric minimize (total-cost)))")
}

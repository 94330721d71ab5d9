package replay_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// oneAction has x = 6, (n a) = 1 and (n b) = 2, and no value for u and (n c).
func oneAction(t *testing.T, precondition, effect string) *ast.Task {
	t.Helper()
	return parse(t, `(define (domain d) (:constants a b c) (:predicates (p)) (:functions (x) (u) (n ?o))
		(:action go :precondition `+precondition+` :effect `+effect+`))`,
		`(define (problem p) (:init (p) (= (x) 6) (= (n a) 1) (= (n b) 2)) (:goal (and)))`)
}

func TestComparisons(t *testing.T) {
	for condition, holds := range map[string]bool{
		"(= (+ 0.1 0.2) 0.3)": true, "(= (* 3 (/ 1 3)) 1)": true, "(< x 6)": false, "(<= x 6)": true, "(not (> x 6))": true,
		"(> u 0)": false, "(not (> u 0))": false, "(not (not (> u 0)))": false, "(not (= (/ 1 (- x 6)) 0))": false,
		"(or (> u 0) (p))": true, "(imply (> u 0) (p))": true, "(imply (> u 0) (not (p)))": false,
		"(not (and (> u 0) (not (p))))": true, "(not (or (> u 0) (not (p))))": false,
		"(forall (?o) (> (n ?o) 0))": false, "(not (exists (?o) (< (n ?o) 0)))": false,
		"(exists (?o) (> (n ?o) 1))": true, "(not (forall (?o) (> (n ?o) 0)))": false, "(not (forall (?o) (> (n ?o) 1)))": true,
		"(forall (?o) (or (= ?o c) (> (n ?o) 0)))": true, "(forall (?o) (exists (?q) (>= (n ?q) (n ?o))))": false,
	} {
		_, err := run(t, oneAction(t, condition, "(p)"), "(go)")
		assert.Equal(t, holds, err == nil, condition)
	}
	_, err := run(t, oneAction(t, "(> (x) (+ (n c) (x)))", "(p)"), "(go)")
	assert.ErrorContains(t, err, "(> (x) (+ (n c) (x))) is false: (x) is 6, (n c) has no value")
}

func TestUpdates(t *testing.T) {
	for effect, want := range map[string]string{
		"(scale-down x 4)":                                 "map[(x):3/2]",
		"(scale-up x -1)":                                  "map[(x):-6/1]",
		"(and (assign u x) (assign x 0))":                  "map[(u):6/1 (x):0/1]",
		"(and (increase x x) (decrease x 1))":              "map[(x):11/1]",
		"(forall (?o) (assign x 1))":                       "map[(x):1/1]",
		"(forall (?o) (when (> (n ?o) 0) (decrease x 1)))": "map[(x):4/1]",
	} {
		trace, err := run(t, oneAction(t, "(p)", effect), "(go) (go)")
		require.NoError(t, err, effect)
		assert.Equal(t, want, fmt.Sprint(trace.Machine.Values(trace.Steps[1].Before)), effect)
	}
	for effect, want := range map[string]string{
		"(increase u 1)":                      "cannot increase (u): that has no value",
		"(assign x (n c))":                    "(n c) has no value",
		"(assign x (/ 1 (- x 6)))":            "(/ 1 (- (x) 6)) divides by zero",
		"(scale-down x 0)":                    "divides by zero",
		"(and (assign x 1) (assign x 2))":     "conflicts with the same step's assign",
		"(and (increase x 0) (assign x 6))":   "conflicts with the same step's increase",
		"(and (scale-up x 2) (scale-up x 2))": "conflicts",
		"(scale-up x x)":                      "longer than the limit",
	} {
		_, err := run(t, oneAction(t, "(p)", effect), strings.Repeat("(go)", 40))
		assert.ErrorContains(t, err, want, effect)
	}
}

// randomNumericTask has functions that become tallies and ones that stay in the
// state. The problem has a %s in place of the metric.
func randomNumericTask(random *rand.Rand) (domain, problem, metric string) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	domain = "(define (domain d) (:constants a b c) (:functions (x) (y) (t) (n ?o) (w ?o))"
	for i := range 3 {
		domain += fmt.Sprintf("(:action a%d :parameters (?o) :effect (and", i)
		for range 1 + random.IntN(3) {
			update := fmt.Sprintf("(%s %s %s)", pick("increase", "increase", "increase", "decrease", "decrease", "assign", "scale-up", "scale-down"),
				pick("x", "y", "t", "(n ?o)", "(n a)"), pick("2", "0.5", "-1", "x", "(w ?o)", "(+ 1 (w ?o))"))
			domain += fmt.Sprintf(pick("%s", "%s", "(when (> x 2) %s)", "(forall (?o) (when (not (= ?o c)) %s))"), update)
		}
		domain += "))"
	}
	term := func() string {
		return fmt.Sprintf(pick("%s", "(* 3 %s)", "(* %s 0)", "(/ %s (w a))", "(- 7 %s)"), pick("x", "y", "t", "(n a)", "(n b)", "(total-time)"))
	}
	return domain + ")", "(define (problem p) (:init (= x 1) (= y 2) (= t 3) (= (n a) 4) (= (n b) 5) (= (w a) 2) (= (w c) 0)) (:goal (and)) %s)",
		fmt.Sprintf("(:metric %s (+ %s %s %s))", pick("minimize", "maximize"), term(), term(), term())
}

func TestAStepCostsWhatItWorsensTheMetricBy(t *testing.T) {
	random, ctx, priced := rand.New(rand.NewPCG(3, 4)), t.Context(), 0
	for range 400 {
		domain, problem, metric := randomNumericTask(random)
		task := parse(t, domain, fmt.Sprintf(problem, metric))
		machine, unpriced := replay.New(task), replay.New(parse(t, domain, fmt.Sprintf(problem, "")))
		state, _ := machine.Initial(ctx)
		twin, _ := unpriced.Initial(ctx)
		for range 8 {
			step := replay.Step{Action: random.IntN(3), Args: []ast.Term{ast.Term(random.IntN(3))}}
			next, cost, err := machine.Apply(ctx, state, step)
			nextTwin, _, twinErr := unpriced.Apply(ctx, twin, step)
			require.Equal(t, twinErr == nil, err == nil, "a metric rules out no step: %s %s", domain, metric)
			if err != nil {
				continue
			}
			want := new(big.Rat).Sub(machine.Metric(ctx, next, 1), machine.Metric(ctx, state, 0))
			if task.Metric.Maximize {
				want.Neg(want)
			}
			if task.Metric.NoOptimum == "" {
				require.Equal(t, want.String(), cost.String(), "%s %s", domain, metric)
				priced++
			}
			state, twin = next, nextTwin
		}
	}
	assert.Greater(t, priced, 1000)
}

// A planner never looks at the tallies, so the costs must rule out the same steps.
func TestCostsAloneRuleOutWhatTalliesDo(t *testing.T) {
	random, refused := rand.New(rand.NewPCG(5, 6)), 0
	for range 300 {
		domain, problem, metric := randomNumericTask(random)
		whole, stripped := parse(t, domain, fmt.Sprintf(problem, metric)), parse(t, domain, fmt.Sprintf(problem, metric))
		for i := range stripped.Actions {
			stripped.Actions[i].Tallies = nil
		}
		for i := range 9 {
			plan := fmt.Sprintf("(a%d %c)", i/3, 'a'+i%3)
			_, err := run(t, whole, plan)
			_, strippedErr := run(t, stripped, plan)
			require.Equal(t, err == nil, strippedErr == nil, "%s %s %s", domain, metric, plan)
			if err != nil {
				refused++
			}
		}
	}
	assert.Greater(t, refused, 100)
}

func TestActionsOfOneNameAreToldApartByTheirArguments(t *testing.T) {
	task := parse(t, `(define (domain d) (:types van bike) (:predicates (p) (q) (r))
		(:action go :parameters (?v - van) :effect (p)) (:action go :parameters (?b - bike) :effect (q)) (:action go :effect (r)))`,
		"(define (problem p) (:objects v - van b - bike) (:goal (and (p) (q) (r))))")
	_, err := run(t, task, "(go b) (go) (go v)")
	assert.NoError(t, err)
}

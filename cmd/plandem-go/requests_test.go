package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestABudgetThatLeavesAPlanUncheckedMarksItEverywhere(t *testing.T) {
	table := "table:" + writeFile(t, "t.csv", "(drive * *),1,1\n(drive * *),2,2,2\n")
	planPath := filepath.Join(t.TempDir(), "plan")
	for _, request := range []string{"--anytime=false", "--anytime", "--first-plan"} {
		flags := []string{planPath, "--estimator", table, "--max-calls", ",0", request}
		p := plain(t, flags...).expect(12)
		assert.Regexp(t, `(?s)^[^\n]*budget[^\n]* is unchecked.*; step 1, [^\n]*at level 1, unchecked\n`, p.stdout)
		assert.Equal(t, p.stdout, readFile(t, planPath))
		assert.Contains(t, plain(t, append(flags, "--json")...).expect(12).stdout, `"level":1,"checked":false}`)
	}
}

func TestPricesAreAddedUpAndLimited(t *testing.T) {
	flags := []string{"--estimator", tolls(t), "--alg", "eiucs", "--price", "0.1,2", "--latency", "0,1s"}
	assert.Contains(t, plain(t, flags...).expect(0).stdout, "; estimator calls by level: [1, 2]\n; spent on calls: 4.1,")
	assert.Contains(t, plain(t, append(flags, "--max-spend", "3")...).expect(12).stderr, "--max-spend")
}

func TestAnOverruledAnswerIsCountedAndQualifiesTheProof(t *testing.T) {
	estimator := []string{"--estimator", "table:" + writeFile(t, "t.csv", "(drive * *),1,1,2\n(drive * *),2,5,5\n")}
	assert.Contains(t, plain(t, estimator...).expect(33).stderr, "contradicts itself")
	text := plain(t, append(estimator, "--on-conflict", "trust-later")...).expect(0).stdout
	assert.Regexp(t, `(?s)with a caveat\n; caveat: .*; conflicts: \d+ answers? overruled`, text)
}

func TestARunResumesFromItsOwnPlanFile(t *testing.T) {
	path := writeFile(t, "plan", "(drive a c)\n")
	assert.Equal(t, []string{"(drive a c)"}, stepsOf(t, plain(t, "--start-plan", path, "--first-plan").expect(0).stdout))
	plain(t, "--start-plan", path, path).expect(0)
	assert.Equal(t, []string{"(drive a b)", "(drive b c)"}, stepsOf(t, readFile(t, path)))
	assert.Contains(t, plain(t, "--start-plan", "no-such-plan").expect(31).stderr, "no-such-plan")
}

func TestTheBoundIsGivenInTheTermsOfTheMetric(t *testing.T) {
	domain := writeFile(t, "d.pddl", `(define (domain d) (:predicates (done)) (:functions (reward) (spent))
		(:action work :precondition (not (done)) :effect (and (done) (increase (reward) 7) (increase (spent) 2))))`)
	for metric, want := range map[string]struct{ text, json string }{
		"maximize (- (reward) (spent))":              {"metric above 15\n; This plan's metric is 10, at most 5 from", `"proven_bound":-5,"metric_bound":15,`},
		"maximize (- 30 (* 4 (is-violated p)))":      {"metric above 30\n; This plan's metric is 26, at most 4 from", `"proven_bound":0,"metric_bound":30,`},
		"minimize (+ 1 (* 4 (is-violated p)))":       {"metric below 1\n; This plan's metric is 5, at most 4 from", `"proven_bound":0,"metric_bound":1,`},
		"minimize (+ (spent) (* 4 (is-violated p)))": {"no plan costs less than 2\n", `"proven_bound":2,"metric_bound":2,`},
	} {
		problem := writeFile(t, "p.pddl", "(define (problem p) (:domain d) (:init (= (reward) 10) (= (spent) 0)) (:goal (preference p (done))) (:metric "+metric+"))")
		assert.Contains(t, plandem(t, domain, problem, "--first-plan", "--start-plan", writeFile(t, "plan", "; none\n")).expect(0).stdout, want.text)
		assert.Contains(t, plandem(t, domain, problem, "--json").expect(0).stdout, want.json)
	}
}

func TestSolvingWarnsOfMissingValues(t *testing.T) {
	domain := writeFile(t, "d.pddl", `(define (domain d) (:predicates (done ?x)) (:functions (spent) (budget) (fee ?x))
		(:action work :parameters (?x) :precondition (< (spent) (budget)) :effect (and (done ?x) (increase (spent) (fee ?x)))))`)
	for start, want := range map[string]string{
		"(= (budget) 5) (= (fee b) 1)": "function spent never has a value: it is not in :init and no action assigns it, so work can never apply",
		"(= (spent) 0) (= (fee b) 1)":  "function budget never has a value",
		"(= (spent) 0) (= (budget) 5)": "(work b) is dropped: (fee b) is undefined",
	} {
		problem := writeFile(t, "p.pddl", "(define (problem p) (:domain d) (:objects a b) (:init (= (fee a) 1) "+start+
			") (:goal (preference p (done b))) (:metric minimize (is-violated p)))")
		assert.Contains(t, plandem(t, domain, problem).expect(0).stderr, want)
	}
}

func TestTheMetricIsReportedBySolveAndValidate(t *testing.T) {
	problem := writeFile(t, "p.pddl", strings.Replace(readFile(t, plainProblem), "minimize (total-cost)", "maximize (- 100 (total-cost))", 1))
	text := plandem(t, plainDomain, problem).expect(0).stdout
	assert.Contains(t, text, "; PDDL cost: 5\n; PDDL metric: 95\n")
	plan := writeFile(t, "plan", text)
	assert.Contains(t, plandem(t, "validate", plainDomain, problem, plan).expect(0).stdout, "; PDDL metric: 95\n")
	for _, arguments := range [][]string{{plainDomain, problem}, {"validate", plainDomain, problem, plan}} {
		assert.Contains(t, plandem(t, append(arguments, "--json")...).expect(0).stdout, `"pddl_cost":5,"metric":95,`)
	}
}

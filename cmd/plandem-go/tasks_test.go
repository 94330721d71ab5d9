package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

const casesFolder = "../../pddl/testdata/cases"

func caseFiles(name string) (domain, problem string) {
	return filepath.Join(casesFolder, name, "domain.pddl"), filepath.Join(casesFolder, name, "problem.pddl")
}

// In the plain case, a to c costs 2+3 through b, and 9 directly.
var plainDomain, plainProblem = caseFiles("plain")

func plain(t *testing.T, flags ...string) *invocation {
	t.Helper()
	return plandem(t, append([]string{plainDomain, plainProblem}, flags...)...)
}

// tolls gives the plain case L* = 7 through b, which costs up to 13, and U* = 10
// directly.
func tolls(t *testing.T) string {
	return "table:" + writeFile(t, "tolls.csv", `action,level,lower,upper
(drive a b),1,2,9
(drive a b),2,4,5
(drive b c),1,3,8
(drive a c),1,1,20
(drive a c),2,9,10
`)
}

func objects(n int) string {
	var names strings.Builder
	for i := range n {
		fmt.Fprintf(&names, " o%d", i)
	}
	return names.String()
}

// endless has 2^50 states, all nearer than the goal that a blind search seeks.
func endless(t *testing.T, flags ...string) []string {
	return append([]string{
		writeFile(t, "domain.pddl", `(define (domain lamps) (:predicates (lit ?x))
			(:action light :parameters (?x) :effect (lit ?x)))`),
		writeFile(t, "problem.pddl", `(define (problem all) (:domain lamps) (:objects`+objects(50)+`)
			(:init) (:goal (forall (?x) (lit ?x))))`),
		"--alg", "beauty", "--estimator", "pddl",
	}, flags...)
}

// ungroundable has 60^6 ground actions.
func ungroundable(t *testing.T, flags ...string) []string {
	return append([]string{
		writeFile(t, "domain.pddl", `(define (domain wide) (:predicates (tied ?a ?b ?c ?d ?e ?f) (done))
			(:action tie :parameters (?a ?b ?c ?d ?e ?f) :effect (tied ?a ?b ?c ?d ?e ?f))
			(:action end :parameters (?a ?b ?c ?d ?e ?f) :precondition (tied ?a ?b ?c ?d ?e ?f) :effect (done)))`),
		writeFile(t, "problem.pddl", `(define (problem all) (:domain wide) (:objects`+objects(60)+`) (:init) (:goal (done)))`),
	}, flags...)
}

// lateProof makes A-BEAUTY find a plan in its first iteration, and then search
// 2^40 states, or ask about the lamps, in its second.
func lateProof(t *testing.T, flags ...string) []string {
	return append([]string{
		writeFile(t, "domain.pddl", `(define (domain late) (:predicates (lit ?x) (inside) (done))
			(:action leave :effect (done))
			(:action enter :effect (inside))
			(:action light :parameters (?x) :precondition (inside) :effect (lit ?x))
			(:action admire :precondition (forall (?x) (lit ?x)) :effect (done)))`),
		writeFile(t, "problem.pddl", `(define (problem all) (:domain late) (:objects`+objects(40)+`) (:init) (:goal (done)))`),
		"--alg", "abeauty", "--iters", "2",
	}, flags...)
}

const childArgument = "serve-as-estimator"

// child names this test binary as an estimator, which writes its process
// number to the file returned.
func child(t *testing.T, behaviour string) (estimator, pidFile string) {
	pidFile = filepath.Join(t.TempDir(), "pid")
	return fmt.Sprintf("exec:'%s' %s %s '%s'", os.Args[0], childArgument, behaviour, pidFile), pidFile
}

// serveAsChild answers for lateProof. Asked about a lamp it may "die" or "hang".
func serveAsChild(behaviour string, arguments []string) {
	_ = os.WriteFile(arguments[0], []byte(strconv.Itoa(os.Getpid())), 0o600)
	fmt.Println(`{"protocol": 1, "name": "test\n(child)", "version": "1", "levels": ["action", "action"]}`)
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		var request struct {
			ID, Level int
			Action    string
		}
		_ = json.Unmarshal(lines.Bytes(), &request)
		lower := 2
		switch {
		case request.Action == "leave":
			lower = []int{1, 1000}[request.Level-1]
		case request.Action == "light" && behaviour == "die":
			fmt.Fprintln(os.Stderr, "out of matches")
			os.Exit(1)
		case request.Action == "light" && behaviour == "hang":
			time.Sleep(time.Minute)
		}
		fmt.Printf(`{"id": %d, "lower": %d}`+"\n", request.ID, lower)
	}
}

package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	wardDomain = `(define (domain ward) (:predicates (docked ?r) (arrived ?r) (greeted ?r)) (:functions (travel ?r))
  (:durative-action move :parameters (?r) :duration (= ?duration (travel ?r))
    :condition (at start (docked ?r)) :effect (and (at start (not (docked ?r))) (at end (arrived ?r))))
  (:action greet :parameters (?r) :precondition (arrived ?r) :effect (greeted ?r)))`
	wardProblem = `(define (problem morning) (:domain ward) (:objects r1 r2)
  (:init (docked r1) (docked r2) (= (travel r1) 7.5) (= (travel r2) 2.0625)) (:goal (and (greeted r1) (arrived r2))))`
	wardPlan = "0.000: (move r1) [7.500]\n0.250: (move r2) [2.0625]\n7.501: (greet r1)\n"
)

func validateWard(t *testing.T, plan string, flags ...string) *invocation {
	files := []string{writeFile(t, "d.pddl", wardDomain), writeFile(t, "p.pddl", wardProblem), writeFile(t, "plan", plan)}
	return plandem(t, append(append([]string{"validate"}, files...), flags...)...)
}

func TestATimedPlanIsPrintedAsItIsReadInBothFormats(t *testing.T) {
	text := validateWard(t, wardPlan).expect(0).stdout
	assert.Contains(t, text, "; makespan: 7.501\n; PDDL cost: 7.501\n"+wardPlan)
	assert.Equal(t, text, validateWard(t, text).expect(0).stdout)

	printed := validateWard(t, wardPlan, "--json").expect(0).stdout
	assert.Contains(t, printed, `"makespan":7.501,`)
	assert.Contains(t, printed, `{"action":"(move r2)","start":0.25,"duration":2.0625,`)
	assert.Equal(t, text, validateWard(t, printed).expect(0).stdout)
	assert.NotContains(t, plain(t, "--json").expect(0).stdout, "makespan")
}

func TestEpsilonIsTheLeastSeparation(t *testing.T) {
	assert.Contains(t, validateWard(t, wardPlan, "--epsilon", "0.01").expect(31).stderr, "at least 0.01 apart")
	validateWard(t, strings.Replace(wardPlan, "7.501", "7.5002", 1), "--epsilon", "0.0002").expect(0)
	validateWard(t, strings.Replace(wardPlan, "7.501", "7.500999", 1)).expect(0)
	validateWard(t, strings.Replace(wardPlan, "7.501", "7.5009", 1)).expect(31)
	validateWard(t, wardPlan, "--epsilon", "0").expect(36)
}

func TestTheVSCodeExtensionSeesTheTimes(t *testing.T) {
	var seen []struct {
		Times [][2]float64
		Cost  float64
	}
	require.NoError(t, json.Unmarshal(asVSCodeReads(t, validateWard(t, wardPlan).expect(0).stdout), &seen))
	require.Len(t, seen, 2)
	for _, plan := range seen {
		assert.Equal(t, [][2]float64{{0, 7.5}, {0.25, 2.0625}, {7.501, 0}}, plan.Times)
		assert.InDelta(t, 7.501, plan.Cost, 0)
	}
}

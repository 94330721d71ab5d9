package replay_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

const cellar = `(define (domain cellar) (:types match fuse)
  (:predicates (unused ?m - match) (light) (mended ?f - fuse) (free) (open) (seen ?f - fuse) (steady) (lit-first) (bright))
  (:functions (charge) (effort ?f - fuse) (noise))
  (:derived (bright) (light))
  (:durative-action strike :parameters (?m - match) :duration (= ?duration 8)
    :condition (at start (unused ?m))
    :effect (and (at start (not (unused ?m))) (at start (light)) (at end (not (light)))))
  (:durative-action mend :parameters (?f - fuse) :duration (= ?duration (effort ?f))
    :condition (and (at start (free)) (over all (light)) (at end (open)))
    :effect (and (at start (not (free))) (at end (free)) (at end (mended ?f))))
  (:durative-action wind :duration (and (>= ?duration 1) (at end (<= ?duration (- 10 (charge)))))
    :effect (at end (increase (charge) ?duration)))
  (:durative-action watch :duration (= ?duration 2)
    :effect (and (when (at start (light)) (at end (lit-first))) (when (over all (light)) (at end (steady)))))
  (:action shout :effect (increase (noise) 2))
  (:action hush :effect (assign (noise) 0))
  (:action peek :precondition (bright))
  (:action check :precondition (or (free) (forall (?f - fuse) (mended ?f)))))`

func runTimed(t *testing.T, init, goal, plan string) (*replay.Schedule, error) {
	t.Helper()
	task := parse(t, cellar, `(define (problem p) (:domain cellar) (:objects m n - match f g - fuse)
	  (:init (unused m) (unused n) (free) (open) (= (charge) 0) (= (noise) 0) (= (effort f) 5) (= (effort g) (/ 1 3)) `+init+`) `+goal+`)`)
	timing := replay.Timing{Epsilon: big.NewRat(1, 1000), Tolerance: big.NewRat(1, 1000)}
	return replay.RunTimed(t.Context(), task, pddl.Source{Data: []byte(plan)}, timing)
}

func TestValidSchedules(t *testing.T) {
	for name, test := range map[string][4]string{
		"an invariant holds on the open interval": {"", "(mended f)", "0: (strike m) [8]\n0: (mend f) [5]", "8"},
		"and may end with its support":            {"", "(mended f)", "3: (mend f) [5]\n0: (strike m) [8]", "8"},
		"epsilon apart, with a rounded duration":  {"", "(mended g)", "0: (strike m) [8]\n0: (mend f) [5]\n5.001: (mend g) [0.333]", "8"},
		"fixed durations may be left out":         {"", "(mended f)", "1: (strike m)\n2: (mend f)", "9"},
		"increases at one time add up":            {"", "(= (noise) 4)", "1: (shout)\n1: (shout)", "1"},
		"an effect reads the duration":            {"", "(= (charge) 2.5)", "0: (wind) [2.5]", "2.5"},
		"an end recalls the start":                {"", "(and (lit-first) (not (steady)))", "0: (strike m) [8]\n7: (watch) [2]", "9"},
		"and the time between":                    {"", "(and (lit-first) (steady))", "0: (strike m) [8]\n6: (watch) [2]", "8"},
		"a timed literal supports a step":         {"(at 4 (light))", "(mended f)", "4: (mend f) [5]", "9"},
		"a timed fluent sets a duration":          {"(light) (at 1 (= (effort f) 2))", "(mended f)", "1.001: (mend f) [2]", "3.001"},
		"a later literal adds no time":            {"(at 9 (light)) (at 9.0001 (not (light))) (at 20 (seen f))", "(seen f)", "1: (shout)", "1"},
		"LPG":                                     {"", "(= (charge) 2)", "Plan computed:\n   Time: (ACTION) [action Duration; action Cost]\n 0.0003: (WIND) [D:2.0000; C:0.1000]\n", "2.0003"},
		"POPF's last plan":                        {"", "(= (charge) 2)", "; Plan found with metric 3\n0.000: (wind)  [3.000]\n;;;; Solution Found\n; Cost: 2\n0.000: (wind)  [2.000]", "2"},
		"tabs, spaces and exponents":              {"", "(= (charge) 2)", "1e-3:\t(wind)\t[ 2 ]\n1/2 : (shout)[0]", "2.001"},
		"our JSON":                                {"", "(= (charge) 2)", `{"plan":["(wind)"],"steps":[{"action":"(wind)","start":0.5,"duration":2}]}`, "2.5"},
	} {
		schedule, err := runTimed(t, test[0], "(:goal "+test[1]+")", test[2])
		require.NoError(t, err, name)
		assert.Equal(t, test[3], ast.FormatNumber(schedule.Makespan), name)
		assert.Equal(t, test[3], ast.FormatNumber(schedule.Cost), name)
	}
}

func TestInvalidSchedules(t *testing.T) {
	const lit = "0: (strike m) [8]\n"
	for want, test := range map[string][2]string{
		"step 1, (mend f), cannot go on at 0: over all, (light) is false":                                                        {"", "0: (mend f) [5]"},
		"plan:2:8: step 2, (mend f), cannot go on at 8: over all, (light) is false, once the end of step 1, (strike m), deletes": {"", lit + "3.001: (mend f) [5]"},
		"step 3, (mend g), cannot start at 5: it reads (free), which the end of step 2, (mend f), adds at 5":                     {"", lit + "0: (mend f) [5]\n5: (mend g)"},
		"cannot start at 5.0009: it reads (free)":                                                                                {"", lit + "0: (mend f) [5]\n5.0009: (mend g)"},
		"cannot start at 1: the precondition (free) is false":                                                                    {"", lit + "0: (mend f) [5]\n1: (mend g)"},
		"it lasts 4.99, but must last 5, which is (effort f)":                                                                    {"", lit + "0: (mend f) [4.99]"},
		"it lasts 0.5, but must last at least 1":                                                                                 {"", "0: (wind) [0.5]"},
		"step 1, (wind), cannot end at 7: it lasts 7, but must last at most 6":                                                   {"", "0: (wind) [7]\n1: (wind) [4]"},
		"its action leaves the duration open":                                                                                    {"", "0: (wind)"},
		"cannot end at 5: the precondition (open) is false":                                                                      {"(at 4 (not (open)))", lit + "0: (mend f) [5]"},
		"it reads (open), which the timed change in :init deletes at 5.0005":                                                     {"(at 5.0005 (not (open)))", lit + "0: (mend f) [5]"},
		"it sets (noise), which step 1, (shout), changes at 0":                                                                   {"", "0: (shout)\n0: (hush)"},
		"it sets (noise), which step 1, (hush), sets at 0":                                                                       {"", "0: (hush)\n0: (hush)"},
		"it deletes (bright), which step 2, (peek), reads at 8":                                                                  {"", lit + "8: (peek)"},
		"it reads (mended g), which the timed change in :init adds at 2":                                                         {"(at 2 (mended g))", "2: (check)"},
		"the goal is not reached once the plan and the timed changes in :init are over: the goal (free) is false":                {"(at 50 (not (free)))", "0: (shout)"},
		"plan:2:1: this step has no time":                                                                                        {"", lit + "(shout)"},
		"it reads (light), which the start of step 1, (strike m), adds at 0":                                                     {"", lit + "0: (watch) [2]"},
		"time starts at 0":         {"", "-1: (shout)"},
		"its duration is negative": {"", "3: (wind) [-1]"},
		"expected a duration":      {"", "0: (wind) [long]"},
		"f is not of type match":   {"", "0: (strike f) [8]"},
	} {
		_, err := runTimed(t, test[0], "(:goal (free))", test[1])
		assert.ErrorContains(t, err, want)
	}
}

func TestAScheduleCostsWhatItsMetricSays(t *testing.T) {
	const goal = `(:goal (preference done (mended f))) (:metric minimize (+ (* 3 (total-time)) (charge) (noise) (* 10 (is-violated done))))`
	schedule, err := runTimed(t, "", goal, "1: (wind) [4]\n0: (shout)")
	require.NoError(t, err)
	figures := []*big.Rat{schedule.Metric, schedule.Cost, schedule.Penalty, schedule.Steps[0].Cost, schedule.Steps[1].Cost}
	for i, want := range []string{"31", "31", "10", "2", "4"} {
		assert.Equal(t, want, ast.FormatNumber(figures[i]), i)
	}
	assert.Equal(t, []string{"done"}, schedule.Forgone)
}

package replay_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// plannerOutputs imitates what planners print for the plain case. Those that
// improve their plan drive directly first, for 9, and then through b, for 5.
var plannerOutputs = map[string]string{
	"Fast Downward": `INFO     Running translator.
Parsing... [0.000s CPU, 0.001s wall-clock]
[t=0.003s, 10412 KB] Solution found!
[t=0.003s, 10412 KB] Actual search time: 0.000s
drive a c (9)
[t=0.003s, 10412 KB] Plan length: 1 step(s).
[t=0.004s, 10412 KB] Solution found!
drive a b (2)
drive b c (3)
[t=0.004s, 10412 KB] Plan length: 2 step(s).
[t=0.005s, 10412 KB] Solution found!
[t=0.005s, 10412 KB] Completely explored state space -- no solution!
Solution found.
search exit code: 0`,
	"POPF": `Constructing lookup tables: [10%] [20%]
b (1.000 | 0.000);;;; Solution Found
; States evaluated: 3
0.000: (drive a b)  [0.001]
0.001: (drive b c)  [0.001]`,
	"OPTIC": `Initial heuristic = 1.000
(G)
; Plan found with metric 9.000
0.000: (drive a c)  [0.001]

 * All goal deadlines now no later than 9.000
(G)b (0.000 | 0.001)
; Plan found with metric 5.000
0.000: (drive a b)  [0.001]
0.001: (drive b c)  [0.001]
(G)
Problem Unsolvable`,
	"Metric-FF": `ff: parsing domain file
Cueing down from goal distance:    1 into depth [1]
                                   0
ff: found legal plan as follows
step    0: DRIVE A B
        1: DRIVE B C
plan cost: 5.000000

time spent:    0.00 seconds instantiating 3 easy, 0 hard action templates
               0.00 seconds total time`,
	"ENHSP": "Domain parsed\n g(n)= 2.0 h(n)=1.0\nProblem Solved\n\nFound Plan:\n0.0: (drive a b)\n1.0: (drive b c)\n\nPlan-Length:2\nMetric (Search):5.0",
	"LPG": `Plan computed:
   Time: (ACTION) [action Duration; action Cost]
 0.0000: (DRIVE A C) [D:1.00; C:9.00]
Solution number: 1
Plan computed:
   Time: (ACTION) [action Duration; action Cost]
 0.0000: (DRIVE A B) [D:1.00; C:2.00]
 1.0000: (DRIVE B C) [D:1.00; C:3.00]
Actions:         2`,
	"LPG's file":       "; Version LPG-td-1.4\nTime 0.01\n\n0.0003:   (DRIVE A B) [1.0000])\n1.0005:   (DRIVE B C) [1.0000])",
	"pyperplan":        "2024-05-01 10:00:00,123 INFO     Plan length: 2\n(drive a b)\n(drive b c)",
	"unified-planning": "SequentialPlan:\n    drive(a, b)\n    drive(b, c)",
	"a chat":           "Here is the plan (2 steps):\n```lisp\n(drive a b)\n(drive b c)\n```\nIt costs 5.",
	"bullets":          "Plan:\n- (drive a b)\n- (drive b c)",
	"ours":             "d.pddl:2:3: warning: odd\n  (:types town)\n  ^\n; solved: optimal plan\n(drive a b)\n(drive b c)\n; cost = 5 (general cost)",
	"our JSON":         `{"plan":["(drive a c)"]}` + "\n" + `{"status":"solved","plan":["(drive a b)", "(drive b c)"],"steps":[{"action":"(drive a b)"}]}`,
	"several files":    "(drive a c)\n; cost = 9 (general cost)\n(drive a b)\n(drive b c)\n; cost = 5 (general cost)",
	"legs of one plan": "(drive a b)\n; cost = 2 (general cost)\n(drive b c)\n; cost = 3 (general cost)",
}

func TestTheLastPlanIsReadOutOfAPlannersOutput(t *testing.T) {
	task := loadCase(t, "plain")
	for name, output := range plannerOutputs {
		trace, err := run(t, task, strings.ReplaceAll(output, "\n", "\r\n"))
		require.NoError(t, err, name)
		assert.Equal(t, "5", ast.FormatNumber(trace.Cost), name)
	}
}

func TestAMisspeltStepInAnOutputIsNotPassedOver(t *testing.T) {
	task := loadCase(t, "plain")
	for name, output := range plannerOutputs {
		for _, slip := range []*strings.Replacer{
			strings.NewReplacer("drive a b", "fly a b", "DRIVE A B", "FLY A B", "drive(a", "fly(a"),
			strings.NewReplacer("drive b c", "fly b c", "DRIVE B C", "FLY B C", "drive(b", "fly(b"),
		} {
			_, err := run(t, task, slip.Replace(output))
			if name == "legs of one plan" {
				assert.Error(t, err)
			} else {
				assert.ErrorContains(t, err, "unknown action fly", name)
			}
		}
	}
}

func TestOutputsWithoutSteps(t *testing.T) {
	task := loadCase(t, "goal-holds")
	for _, empty := range []string{"Solution found!\nPlan length: 0 step(s).", `{"plan":[]}`, "ff: goal can be simplified to TRUE. The empty plan solves it"} {
		_, err := run(t, task, empty)
		assert.NoError(t, err, empty)
	}
	for _, none := range []string{"Search stopped without finding a solution.", `{"status":"unsolvable","plan":null}`, "2024-05-01 10:00:00,123 INFO Plan length: 2"} {
		_, err := run(t, task, none)
		assert.ErrorContains(t, err, "holds no plan", none)
	}
}

func TestReadStepsLeavesOutWhatTheTaskLacks(t *testing.T) {
	task := loadCase(t, "plain")
	plan := "(DRIVE C A)\n(drive a gone)\n(drive a)\n" + strings.Repeat("(fly a b)\n", 30) + "(drive b c)"
	steps, skipped, err := replay.ReadSteps(t.Context(), task, pddl.Source{Data: []byte(plan)})
	require.NoError(t, err)
	assert.Equal(t, []string{"(drive c a)", "(drive b c)"}, steps)
	require.Len(t, skipped, 11)
	assert.Contains(t, skipped[0].String(), "plan:2:10: warning: this step is left out: unknown object gone")

	_, _, err = replay.ReadSteps(t.Context(), task, pddl.Source{Data: []byte("No solution, sorry.")})
	assert.ErrorContains(t, err, "holds no plan")
}

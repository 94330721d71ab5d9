//go:build unix

package benchmarks_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
)

func program(t *testing.T, script string) string {
	name := filepath.Join(t.TempDir(), "program")
	writeFile(t, name, "#!/bin/sh\n"+script+"\n")
	require.NoError(t, os.Chmod(name, 0o755))
	return name
}

func TestVALIsJudgedByItsWords(t *testing.T) {
	for script, want := range map[string]string{
		`grep -q hop "$3" && echo "Plan valid"`:          "| auto | 1 | 1 | 0 |",
		`echo "Problem in domain definition!"; exit 255`: "| auto | 1 | 0 | 1 |",
	} {
		out := t.TempDir()
		bench(t, 0, out, "--suite", roads(t), "--val", program(t, script))
		assert.Contains(t, readFile(t, out, "report.md"), want)
	}
	unreadPlan := program(t, `if [ -s "$3" ]; then echo "Bad plan description!"; else echo "Plan invalid"; fi`)
	output := bench(t, 32, t.TempDir(), "--suite", roads(t), "--val", unreadPlan)
	assert.Contains(t, output, "0 solved")
	assert.Contains(t, output, "VAL does not accept it: Bad plan description!")
}

func TestAPeersScheduleIsCheckedByVALAndItsProofBoundsNothing(t *testing.T) {
	tasks, out := t.TempDir(), t.TempDir()
	writeFile(t, filepath.Join(tasks, "domain.pddl"), `(define (domain oven) (:predicates (hot) (baked))
	  (:durative-action heat :duration (= ?duration 2) :effect (at end (hot)))
	  (:durative-action bake :duration (= ?duration 3) :condition (at start (hot)) :effect (at end (baked))))`)
	writeFile(t, filepath.Join(tasks, "problem.pddl"), `(define (problem bread) (:domain oven) (:init) (:goal (baked)))`)
	peer := func(start string) string {
		return program(t, `printf '0: (HEAT) [2]\n`+start+`: (BAKE) [3]\n' > sas_plan`)
	}
	val := program(t, `[ "$1" = -t ] && grep -q ': (bake) \[3\]' "$5" && echo "Plan valid"`)
	bench(t, 0, out, "--suite", tasks, "--val", val, "--peer", "wide="+peer("2.1"), "--suboptimal-peer", "close="+peer("2.001"))
	makespans := map[string]float64{}
	for _, record := range records(t, out) {
		if record.Plan != nil {
			assert.Equal(t, results.VALAccepted, record.Plan.VAL, record.AlgorithmName)
			makespans[record.AlgorithmName] = *record.Plan.Makespan
		}
	}
	assert.Equal(t, map[string]float64{"auto": 5.001, "wide": 5.1, "close": 5.001}, makespans)
}

func TestTheRealVALChecksResultsThatWereMadeWithoutIt(t *testing.T) {
	if _, err := exec.LookPath("Validate"); err != nil {
		t.Skip("VAL's Validate is not on the PATH")
	}
	out, tasks := t.TempDir(), roads(t)
	bench(t, 0, out, "--suite", tasks)
	bench(t, 0, out, "--suite", tasks, "--val", "Validate")
	assert.Equal(t, results.VALAccepted, records(t, out)[1].Plan.VAL)
}

func TestAnOlderBinaryIsComparedRunByRun(t *testing.T) {
	out, tasks := t.TempDir(), roads(t)
	bench(t, 0, out, "--suite", tasks, "--older", binary(t))
	assert.Contains(t, readFile(t, out, "report.md"), "| auto | 1 | 1 | 1 | 1 | 1 |")

	bench(t, 0, out, "--suite", tasks, "--older", program(t, `echo '{"status": "solved", "plan": ["(fly)"], "expanded": 99}'`))
	report := readFile(t, out, "report.md")
	assert.Contains(t, report, "| auto | 1 | 1 | 1 | 0 | 0 |")
	assert.Contains(t, report, "expanded 99")
	assert.Len(t, records(t, out), 3, "only the other binary runs again")
}

func TestAnUncheckedPlanIsNotSolved(t *testing.T) {
	older := program(t, `echo '{"status": "solved", "plan": ["(fly)"], "checked": false}'`)
	assert.Contains(t, bench(t, 0, t.TempDir(), "--suite", roads(t), "--older", older), "2 of 2 runs done, 1 solved")
}

func TestTheNumericPeerFallsBackOnlyWhenItRefusesTheTask(t *testing.T) {
	const blind = "astar(blind())\n"
	for status, want := range map[string]int{"0": 0, "2": 33, "3": 0, "4": 11, "6": 22} {
		driver := program(t, `case "$3 $4" in "--search orbit_astar(lmcutnumeric("*) exit `+status+`;; "--search "*) echo "$4";; esac`)
		peer := exec.Command("../scripts/peer.sh", "numeric", driver, "domain", "problem")
		output, _ := peer.Output()
		assert.Equal(t, want, peer.ProcessState.ExitCode(), status)
		assert.Equal(t, status == "3", string(output) == blind, status)
	}
}

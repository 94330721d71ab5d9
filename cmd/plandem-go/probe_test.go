package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCheckTriesAnEstimator(t *testing.T) {
	needTool(t, "python3")
	const folder = "../../examples/delivery/"
	check := func(script string, flags ...string) *invocation {
		return plandem(t, append([]string{"check", folder + "domain.pddl", folder + "two-vans.pddl", "--estimator", "exec:python3 " + script}, flags...)...)
	}
	sound := check(folder+"estimator.py", "--max-calls", ",,9").expect(0)
	assert.Regexp(t, `level 3: 9 calls, about .* each\ntrials: .*given [1-9].*\nno errors, 0 warnings\n$`, sound.stdout)

	// This one forgets to say that no other parcel is on board.
	source := strings.Replace(readFile(t, folder+"estimator.py"), ` + ["(not (in * ?van))"]`, "", 1)
	roads, err := filepath.Abs(folder + "map.json")
	require.NoError(t, err)
	broken := check(writeFile(t, "estimator.py", strings.Replace(source, "__file__", `r"`+roads+`"`, 1)), "--json").expect(exitEstimator)
	var report struct {
		Findings []struct {
			Kind  string
			Level int
		}
		Latency []float64
	}
	require.NoError(t, json.Unmarshal([]byte(broken.stdout), &report))
	require.NotEmpty(t, report.Findings)
	assert.Equal(t, "given", report.Findings[0].Kind)
	assert.Equal(t, 3, report.Findings[0].Level)
	assert.Len(t, report.Latency, 3)
	assert.Equal(t, "error", broken.reply().Status)
	assert.Contains(t, broken.stderr, `"given" leaves out`)

	check(folder+"estimator.py --latency 60", "--time-limit", "1s").expect(exitOutOfTime)
}

func TestCheckRefusesWhatItCannotTry(t *testing.T) {
	const domain, problem = "../../examples/paper/domain.pddl", "../../examples/paper/problem.pddl"
	plandem(t, "check", domain, problem, "--estimator", "table:../../examples/paper/estimates.csv").expect(0)
	for message, arguments := range map[string][]string{
		"needs a PROBLEM":     {domain, "--estimator", "exec:mine"},
		"not a synthetic one": {domain, problem, "--estimator", "hash"},
		"needs --estimator":   {domain, problem, "--max-calls", "5"},
	} {
		assert.Contains(t, plandem(t, append([]string{"check"}, arguments...)...).expect(exitUsage).stderr, message)
	}
}

package main

import (
	"bufio"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner"
)

type event struct {
	reply
	Event, Phase, Text string
	Checked            bool
	Steps              []struct {
		Action string
		Lower  json.Number `json:"lower_bound"`
	}
}

func eventsOf(t *testing.T, output string) (events []event, kinds string) {
	t.Helper()
	for line := range strings.Lines(output) {
		var e event
		require.NoError(t, json.Unmarshal([]byte(line), &e), line)
		events, kinds = append(events, e), kinds+e.Event+" "
	}
	return events, kinds
}

// listen starts a run whose lines of JSON are read as they come.
func listen(t *testing.T, arguments ...string) (p *invocation, output *os.File, await func(kind string) event) {
	output, input, err := os.Pipe()
	require.NoError(t, err)
	p = prepare(t, binaryPath(t), append(arguments, "--json-lines")...)
	p.Stdout = input
	require.NoError(t, p.Start())
	require.NoError(t, input.Close())
	lines := bufio.NewScanner(output)
	return p, output, func(kind string) event {
		for lines.Scan() {
			if events, _ := eventsOf(t, lines.Text()); events[0].Event == kind {
				return events[0]
			}
		}
		require.FailNow(t, "the output ended with no "+kind)
		return event{}
	}
}

func TestLinesOfJSONEndWithTheResult(t *testing.T) {
	domain, problem := caseFiles("no-metric")
	events, kinds := eventsOf(t, plandem(t, domain, problem, "--json-lines").expect(0).stdout)
	assert.Regexp(t, `^(progress )*warning (progress )*plan (progress |plan )*result $`, kinds)
	assert.Equal(t, plandem(t, domain, problem, "--json").expect(0).reply(), events[len(events)-1].reply)

	events, kinds = eventsOf(t, plain(t, "--json-lines", "--alg", "nothing").expect(36).stdout)
	assert.Equal(t, "result ", kinds)
	assert.Contains(t, events[0].Error, "--alg needs")
}

func TestARunEndsWhenItsReaderIsGone(t *testing.T) {
	p, output, await := listen(t, plainDomain, plainProblem, "--estimator", "exec:sleep 600", "--estimator-timeout", "1h")
	assert.Equal(t, "reading", await("progress").Phase)
	require.NoError(t, output.Close())
	assert.Contains(t, p.wait().expect(32).stderr, "cannot write to standard output")
}

func TestAPlanThatIsRuledOutIsRetractedOnce(t *testing.T) {
	var output strings.Builder
	r := newRun(os.Stdout, os.Stderr)
	r.events = newEventStream(&output)
	checked := &planner.Result{Plan: &planner.Plan{Cost: "1", Checked: true}}
	for _, next := range []*planner.Plan{nil, {Cost: "2"}} {
		r.improved(checked)
		for range 2 {
			r.progress(planner.Progress{Phase: "reading", Result: &planner.Result{Plan: next}})
		}
	}
	r.events.close()
	_, kinds := eventsOf(t, output.String())
	assert.Equal(t, "plan retract plan retract ", kinds)
}

func TestAPlanIsSavedBeforeItIsAnnouncedAndOutlivesAKill(t *testing.T) {
	estimator, _ := child(t, "hang")
	planPath := filepath.Join(t.TempDir(), "plan")
	p, _, await := listen(t, lateProof(t, "--estimator", estimator, "--estimator-concurrency=1", planPath)...)
	found := await("plan")
	require.NoError(t, p.Process.Kill())
	p.wait()
	assert.Equal(t, "running", found.Status)
	assert.True(t, found.Checked)
	require.Len(t, found.Steps, 1)
	assert.Equal(t, json.Number("1000"), found.Steps[0].Lower)
	assert.Equal(t, []string{found.Steps[0].Action}, stepsOf(t, readFile(t, planPath)))
}

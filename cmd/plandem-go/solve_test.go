package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestACleanRunPrintsOnlyThePlan(t *testing.T) {
	p := plain(t).expect(0)
	assert.Empty(t, p.stderr)
	assert.Contains(t, p.stdout, "; estimator: pddl\n")
	assert.True(t, strings.HasSuffix(p.stdout, "(drive a b)\n(drive b c)\n; cost = 5 (general cost)\n"), p.stdout)
	assert.Equal(t, p.stdout, plain(t, "--threads", "1").expect(0).stdout)
}

func TestWarningsGoToStandardErrorAndJSON(t *testing.T) {
	domain, problem := caseFiles("no-metric")
	p := plandem(t, domain, problem).expect(0)
	assert.Contains(t, p.stderr, "warning")
	assert.Contains(t, p.stdout, "; cost = 1 (unit cost)\n")
	assert.NotEmpty(t, plandem(t, domain, problem, "--json").expect(0).reply().Warnings)
}

func TestWarningsOfEveryPhaseAreDiagnostics(t *testing.T) {
	domain, problem := caseFiles("undefined-cost")
	for _, command := range [][]string{nil, {"--ground-only"}, {"check"}} {
		found := plandem(t, append(command, domain, problem, "--json")...).expect(0).reply().Diagnostics
		require.Len(t, found, 1, command)
		assert.Positive(t, found[0].Line)
	}
	table := writeFile(t, "typo.csv", "action,level,lower\n(driev a b),1,2\n")
	p := plain(t, "--estimator", "table:"+table, "--json").expect(0)
	assert.Equal(t, table+":2:1: warning: the row (driev a b) at level 1 matches no action\n", p.stderr)
	assert.Len(t, p.reply().Diagnostics, 1)
}

func TestTheDefaultEstimatorFollowsTheFlags(t *testing.T) {
	for flags, estimator := range map[string]string{
		"": "pddl", "--alg lazy": "pddl", "--alg beauty --estimator pddl": "pddl", "--estimator hash-intervals": "hash-intervals",
		"--alg eiucs": "hash", "--alg=beauty": "hash", "--alg ABeauty": "hash", "--seed 0": "hash",
	} {
		assert.Equal(t, estimator, plain(t, strings.Fields(flags+" --json")...).expect(0).reply().Estimator, flags)
	}
}

func TestEveryAlgorithmRuns(t *testing.T) {
	for _, algorithm := range choices("alg") {
		flags, want := []string{"--json", "--estimator", tolls(t), "--alg", algorithm}, json.Number("7")
		switch algorithm {
		case "beast":
			want = "9"
		case "ace":
			flags = append(flags, "--within", "2")
		}
		reply := plain(t, flags...).expect(0).reply()
		assert.Equal(t, want, reply.Lower, algorithm)
		assert.Len(t, reply.Calls, 2, algorithm)
	}
}

func TestUpperBoundsGiveAGuarantee(t *testing.T) {
	p := plain(t, "--estimator", tolls(t), "--alg", "beauty").expect(0)
	assert.Len(t, stepsOf(t, p.stdout), 2)
	assert.Regexp(t, `^; solved: optimal plan of 2 steps
; estimator: table:.*
; by the estimator, this plan's least possible cost: 7
; proven bound: no plan costs less than 7
; gap: 85.8%
; This plan costs between 7 and 13, at most 85.8% more than the best possible, whatever the true costs are.
; estimator calls by level: \[\d, \d\]
\(drive a b\)
\(drive b c\)
; The cost that counts is 7. The next line is for programs, and has the PDDL's own.
; cost = 5 \(general cost\)
$`, p.stdout)

	reply := plain(t, "--estimator", tolls(t), "--minimize", "upper", "--json").expect(0).reply()
	assert.Equal(t, []json.Number{"7", "9", "10"}, []json.Number{reply.Proven, reply.Lower, reply.Upper})
	assert.InDelta(t, 10.0/7, *reply.Ratio, 1e-12)

	assert.Contains(t, plain(t, "--estimator", tolls(t), "--alg", "beast").expect(0).stdout, "; U* = 10, L* = 7, B* = 1.4286:")

	reply = plain(t, "--alg", "beauty", "--json").expect(0).reply()
	assert.Empty(t, reply.Upper)
	assert.Nil(t, reply.Ratio)
}

func TestVerboseAddsLinesAndChangesNone(t *testing.T) {
	flags := []string{"--estimator", tolls(t), "--minimize", "upper"}
	brief, verbose := plain(t, flags...).expect(0).stdout, plain(t, append(flags, "--verbose")...).expect(0).stdout
	assert.Subset(t, strings.Split(verbose, "\n"), strings.Split(brief, "\n"))
	assert.Contains(t, brief, "(drive a c)\n; The cost that counts is 10. ")
	for _, detail := range []string{"; step 1, (drive a c): costs between 9 and 10", "; PDDL cost: ", "; PDDL metric: ", "; ratio: ", "expanded: "} {
		assert.Contains(t, verbose, detail)
		assert.NotContains(t, brief, detail)
	}
}

func TestARequestOutOfReachStillPrintsTheBestPlan(t *testing.T) {
	assert.Contains(t, plain(t, "--estimator", tolls(t), "--within", "1.5").expect(0).stdout, "; solved within a factor of 1.5;")
	p := plain(t, "--estimator", tolls(t), "--within", "1.2").expect(12)
	assert.Equal(t, []string{"(drive a c)"}, stepsOf(t, p.stdout))
	assert.Contains(t, p.stdout, "at most 42.9% more")

	reply := plain(t, "--alg", "beauty", "--l-prune", "1", "--json").expect(12).reply()
	assert.Equal(t, "no_plan", reply.Status)
	assert.Nil(t, reply.Plan)
}

func TestOneBudgetLimitsEveryLevel(t *testing.T) {
	calls := func(budget string) []int64 {
		return plain(t, "--alg", "beauty", "--json", "--max-calls", budget).reply().Calls
	}
	for _, count := range calls("1") {
		assert.LessOrEqual(t, count, int64(1))
	}
	plain(t, "--estimator", tolls(t), "--max-calls", "500,,").expect(0)
	lastOnly := calls(",,1")
	assert.Greater(t, lastOnly[0], int64(1))
	assert.Equal(t, int64(1), lastOnly[2])
}

func TestIterationsAreReported(t *testing.T) {
	flags := []string{"--estimator", tolls(t), "--alg", "abeauty", "--iters", "2"}
	p := plain(t, append(flags, "--verbose")...).expect(0)
	assert.Contains(t, p.stdout, "; iteration 2: L* is exactly 7")
	assert.Regexp(t, `(?s)iteration 1: .*\(drive a c\).*iteration 2: .*\(drive a b\) \(drive b c\)`, p.stderr)
	iterations := plain(t, append(flags, "--json")...).expect(0).reply().Iterations
	require.Len(t, iterations, 2)
	assert.JSONEq(t, "1", string(iterations[0]["proven_bound"]))
	assert.JSONEq(t, "9", string(iterations[0]["best_bound"]))
}

func TestAnIterationReportsItsOwnPlanThoughAnEarlierOneIsBetter(t *testing.T) {
	table := writeFile(t, "tolls.csv", "action,level,lower\n(drive a c),1,1\n(drive a c),2,9\n(drive a b),1,2\n(drive b c),1,1\n(drive b c),2,1\n(drive b c),3,20\n")
	p := plain(t, "--estimator", "table:"+table, "--alg", "abeauty", "--json", "--verbose").expect(0)
	assert.Equal(t, []string{"(drive a c)"}, p.reply().Plan)
	assert.JSONEq(t, `["(drive a b)", "(drive b c)"]`, string(p.reply().Iterations[1]["plan"]))
	assert.Regexp(t, `iteration 2: .*\n  its plan, costing at least 22: \(drive a b\) \(drive b c\)\niteration 3`, p.stderr)
}

func TestASecondRunWithACacheMakesNoCalls(t *testing.T) {
	estimator, _ := child(t, "answer")
	flags := []string{"--estimator", estimator, "--alg", "lazy", "--cache", filepath.Join(t.TempDir(), "answers.db")}
	first := plain(t, append(flags, "--json")...).expect(0).reply()
	second := plain(t, append(flags, "--json")...).expect(0).reply()
	assert.Positive(t, first.Calls[0])
	assert.Equal(t, []int64{0, 0}, second.Calls)
	assert.Positive(t, second.CacheHits[0])
	// The child's name holds a line break and what looks like a step.
	assert.Equal(t, first.Plan, stepsOf(t, plain(t, flags...).expect(0).stdout))
}

func TestAServiceGetsTheTokenAndTheBatchSize(t *testing.T) {
	t.Setenv("PLANDEM_ESTIMATOR_TOKEN", "open-sesame")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		assert.Equal(t, "Bearer open-sesame", r.Header.Get("Authorization"))
		reply := `{"protocol": 1, "name": "double", "version": "1", "levels": ["action"]}`
		if r.Method == http.MethodPost {
			var requests []struct{ ID, Cost int }
			if !assert.NoError(t, json.NewDecoder(r.Body).Decode(&requests)) || !assert.Len(t, requests, 1) {
				return
			}
			reply = fmt.Sprintf(`[{"id": %d, "lower": %d}]`, requests[0].ID, 2*requests[0].Cost)
		}
		_, _ = io.WriteString(w, reply)
	}))
	defer server.Close()
	p := plain(t, "--estimator", server.URL, "--estimator-batch", "1", "--json", "--verbose").expect(0)
	assert.Equal(t, json.Number("10"), p.reply().Lower)
	assert.NotContains(t, p.stdout+p.stderr, "open-sesame")
}

func TestAFailingEstimatorKeepsTheBestPlan(t *testing.T) {
	estimator, _ := child(t, "die")
	planPath := filepath.Join(t.TempDir(), "plan")
	p := plandem(t, lateProof(t, "--estimator", estimator, "--estimator-concurrency", "1", planPath)...).expect(33)
	assert.Contains(t, p.stderr, "out of matches")
	assert.Equal(t, []string{"(leave)"}, stepsOf(t, p.stdout))
	assert.Equal(t, p.stdout, readFile(t, planPath))

	for _, missing := range []string{"exec:./no-such-program", "table:no-such-table.csv"} {
		assert.Contains(t, plain(t, "--estimator", missing, "--json").expect(33).reply().Error, "no-such-")
	}
}

func TestAnEstimatorsPartInAnOddOutcomeIsNamed(t *testing.T) {
	answering := func(lower string) *invocation {
		return plain(t, "--estimator", "table:"+writeFile(t, "t.csv", "action,level,lower\n(drive * c),1,"+lower))
	}
	assert.Regexp(t, `ruled out steps such as \(drive . c\)`, answering("infeasible").expect(11).stderr)
	assert.Regexp(t, `^[^\n]*2e-08 of \(drive . c\) counts as 0[^\n]*\n$`, answering("2e-8").expect(0).stderr)
	assert.Contains(t, answering("1e12").expect(33).stderr, "above the limit of 7.2e+10")
}

func TestGroundOnlyCountsActions(t *testing.T) {
	assert.Equal(t, "; ground actions: 3\n", plain(t, "--ground-only").expect(0).stdout)
	assert.Equal(t, 3, plain(t, "--ground-only", "--json").expect(0).reply().GroundActions)
}

func TestValidate(t *testing.T) {
	validate := func(plan string, flags ...string) *invocation {
		return plandem(t, append([]string{"validate", plainDomain, plainProblem, writeFile(t, "plan", plan)}, flags...)...)
	}
	const foreign = "; by hand\n0: (DRIVE A B) [1]\n1: (drive b c) ; last\n"
	assert.Contains(t, validate(foreign).expect(0).stdout, "; cost = 5 (general cost)\n")
	assert.Contains(t, validate(foreign, "--estimator", tolls(t)).expect(0).stdout, "This plan costs between 7 and 13.")
	assert.Equal(t, []int64{1, 1}, validate(foreign, "--estimator", tolls(t), "--json").expect(0).reply().Calls)
	reply := validate(foreign, "--json").expect(0).reply()
	assert.False(t, reply.Optimal)
	assert.Nil(t, reply.Ratio)

	closed := writeFile(t, "closed.csv", "action,level,lower\n(drive * c),1,infeasible\n(drive c a),1,1\n(drive a bb),1,2\n")
	assert.Regexp(t, `^\S*closed.csv:4:1: warning: .*\n\S*plan:3:4: step 2, \(drive b c\), .*infeasible`,
		validate(foreign, "--estimator", "table:"+closed).expect(31).stderr)
	assert.Regexp(t, `plan:2:.*\(at a\)`, validate("(drive a b)\n(drive a c)\n").expect(31).stderr)
	assert.Contains(t, validate("(drive a b)\n", "--json").expect(31).reply().Error, "(at c)")
	assert.Contains(t, plandem(t, "validate", plainDomain, plainProblem, "no-such-plan").expect(31).stderr, "no-such-plan")
}

func TestCheck(t *testing.T) {
	assert.Equal(t, "no errors, 0 warnings\n", plandem(t, "check", plainDomain, plainProblem).expect(0).stdout)
	assert.Equal(t, "ok", plandem(t, "--json", "check", plainDomain).expect(0).reply().Status)

	domain, problem := caseFiles("no-metric")
	warnings := plandem(t, "check", domain, problem, "--json").expect(0).reply().Diagnostics
	require.Len(t, warnings, 1)
	assert.Equal(t, "warning", warnings[0].Severity)

	domain, _ = caseFiles("misspelt-predicate")
	assert.Regexp(t, `domain.pddl:7:\d+: .*raod.*\n.*\n\s*\^`, plandem(t, "check", domain).expect(31).stderr)
	faults := plandem(t, "check", domain, "--json").expect(31).reply().Diagnostics
	require.Len(t, faults, 1)
	assert.Equal(t, 7, faults[0].Line)
}

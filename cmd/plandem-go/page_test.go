package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEveryOutcomeGetsAReport(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.html")
	page := func(code int, arguments ...string) string {
		plandem(t, append(arguments, "--report", path)...).expect(code)
		return readFile(t, path)
	}
	assert.Regexp(t, `(?s)optimal plan of 2 steps.*7 to 13.*85\.8%.*id="gap".*id="calls".*\(drive a b\)`, page(0, plainDomain, plainProblem, "--estimator", tolls(t)))

	exact := page(0, plainDomain, plainProblem)
	assert.Contains(t, exact, "<code>(drive b c)</code>")
	assert.NotRegexp(t, `id="(gap|calls)"`, exact)

	domain, problem := caseFiles("exhausted")
	assert.Regexp(t, `(?s)unsolvable.*no plan`, page(11, domain, problem))
	assert.Contains(t, page(23, endless(t, "--time-limit", "0.2")...), "out of time")
	// The message quotes "(define (", which must not make the page pass for PDDL next time.
	assert.Contains(t, page(31, writeFile(t, "domain.pddl", "(define (domain d) (:predicates (p)"), plainProblem), "(define (domain d)")
	assert.Contains(t, page(0, "validate", plainDomain, plainProblem, writeFile(t, "plan", "(drive a c)\n")), "plan valid: 1 step")
	assert.Contains(t, page(36, plainDomain, plainProblem, "--alg", "ace"), "plan valid: 1 step")
}

func TestAnUnwritableReportIsRefusedBeforeTheSearch(t *testing.T) {
	for _, path := range []string{t.TempDir(), filepath.Join(t.TempDir(), "missing", "plan.html")} {
		assert.Contains(t, plandem(t, endless(t, "--report", path)...).expect(36).stderr, "cannot write the report "+path)
	}
}

func TestTheReportNeverOverwritesAnInputOrThePlan(t *testing.T) {
	problem, start := writeFile(t, "p.pddl", readFile(t, plainProblem)), writeFile(t, "start", "(drive a c)\n")
	table, planPath := tolls(t), filepath.Join(t.TempDir(), "plan")
	for _, path := range []string{problem, start, strings.TrimPrefix(table, "table:")} {
		before := readFile(t, path)
		p := plandem(t, plainDomain, problem, "--estimator", table, "--start-plan", start, "--report", path).expect(36)
		assert.Contains(t, p.stderr, "refusing to overwrite")
		assert.Equal(t, before, readFile(t, path))
	}
	plandem(t, "validate", plainDomain, problem, start, "--report", start).expect(36)
	assert.Contains(t, plain(t, planPath, "--report", planPath).expect(36).stderr, "are both")
}

func TestAServicesRepliesReachTheResultAndTheReport(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			_, _ = fmt.Fprint(w, `{"protocol": 1, "name": "sampler", "levels": ["action"]}`)
			return
		}
		var requests []struct {
			ID, Attempt int
			Args        []string
		}
		assert.NoError(t, json.NewDecoder(r.Body).Decode(&requests))
		var replies []string
		for _, request := range requests {
			members := `"unknown": true`
			if request.Attempt == 2 && request.Args[1] == "b" {
				members = `"upper": 3, "data": "<b>", "also": [{"args": ["b", "c"], "upper": 4, "data": "` + strings.Repeat("é", 1000) + `"}]`
			}
			replies = append(replies, fmt.Sprintf(`{"id": %d, %s}`, request.ID, members))
		}
		_, _ = fmt.Fprint(w, "["+strings.Join(replies, ",")+"]")
	}))
	defer server.Close()
	path := filepath.Join(t.TempDir(), "plan.html")
	flags := []string{plainDomain, plainProblem, "--estimator", server.URL, "--report", path, "--json"}

	assert.Contains(t, plandem(t, flags...).expect(0).stdout, `"upper_bound":3,"level":1,"checked":true,"data":"<b>"`)
	assert.Regexp(t, `(?s)Volunteered.*&lt;b&gt;.*é… \(2002 bytes`, readFile(t, path))

	assert.Contains(t, plandem(t, append(flags, "--attempts", "1")...).expect(12).stdout, "raise --attempts above 1")
	assert.Contains(t, readFile(t, path), "1 of 1: unknown")
}

package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTextAndReportShowOptionalAndClashingGoals(t *testing.T) {
	for _, test := range []struct {
		name       string
		code       int
		text, page string
	}{
		{"goals-preferences", 0, "; forgone: m\n; penalty: 9 ", "Forgone: <code>m</code>"},
		{"goals-reward", 0, "; PDDL metric: 13\n", "includes -13 for preferences less rewards"},
		{"goals-conflict", 11, "; conflict: no plan meets (done mill) and (done quay)\n", "No plan meets <code>(done mill)</code> and <code>(done quay)</code>"},
	} {
		folder, path := filepath.Join("testdata", "estimator-cases", test.name), filepath.Join(t.TempDir(), "plan.html")
		domain, problem := filepath.Join(folder, "domain.pddl"), filepath.Join(folder, "problem.pddl")
		text := plandem(t, domain, problem, "--report", path).expect(test.code).stdout
		assert.Contains(t, text, test.text)
		assert.Contains(t, readFile(t, path), test.page)
		assert.NotContains(t, readFile(t, path), "NaN")
		if test.code == 0 {
			assert.Contains(t, plandem(t, "validate", domain, problem, writeFile(t, "plan", text)).expect(0).stdout, test.text)
		}
	}
}

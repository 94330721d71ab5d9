package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEveryOutputShowsTheValuesThatAStepReads(t *testing.T) {
	folder, page := filepath.Join("testdata", "estimator-cases", "function-from-table"), filepath.Join(t.TempDir(), "plan.html")
	table := writeFile(t, "times.csv", "from,to,lower,upper\na,b,12,13\nb,c,12,12\na,c,40,40\n")
	task := []string{filepath.Join(folder, "domain.pddl"), filepath.Join(folder, "problem.pddl"), "--estimator", "table:" + table}

	text := plandem(t, append(task, "--report", page, "--verbose")...).expect(0).stdout
	assert.Contains(t, text, "; (travel a b) is between 12 and 13\n")
	assert.Contains(t, readFile(t, page), "<code>(travel a b)</code> is 12 to 13")
	assert.Contains(t, plandem(t, append(task, "--json", "--table-for", "(travel ?a ?b)")...).expect(0).stdout, `"values":{"(travel b c)":[12,12]}`)

	validate := append([]string{"validate", "--verbose"}, task...)
	assert.Contains(t, plandem(t, append(validate, writeFile(t, "plan", text))...).expect(0).stdout, "; (travel b c) is exactly 12\n")
	assert.Contains(t, plandem(t, append([]string{"check"}, task...)...).expect(0).stdout, "level 1: ")
}

func TestATableOfValuesMustHaveEveryPlace(t *testing.T) {
	folder := filepath.Join("testdata", "estimator-cases", "function-from-table")
	table := "table:" + writeFile(t, "times.csv", ",a,b\na,0,12\nb,12,0\n")
	p := plandem(t, filepath.Join(folder, "domain.pddl"), filepath.Join(folder, "problem.pddl"), "--estimator", table)
	assert.Contains(t, p.expect(exitEstimator).stderr, "the table lacks c, which the task needs, as in (travel ")
}

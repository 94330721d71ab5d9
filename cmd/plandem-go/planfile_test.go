package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestThePlanFileHoldsThePlanAndNothingIsLeftBesideIt(t *testing.T) {
	path := writeFile(t, "plan", "(an older plan)\n")
	want := plain(t, path).expect(0).stdout
	assert.Equal(t, want, readFile(t, path))

	require.NoError(t, os.Remove(path))
	plain(t, "--plan-file", path, "--json").expect(0).reply()
	assert.Equal(t, want, readFile(t, path))
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	assert.Len(t, entries, 1)
}

func TestNoFileAppearsWithoutAPlan(t *testing.T) {
	folder := t.TempDir()
	domain, problem := caseFiles("exhausted")
	plandem(t, domain, problem, filepath.Join(folder, "plan")).expect(11)
	entries, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, entries)
}

func TestAPlanThatProvesInfeasibleIsTakenBack(t *testing.T) {
	closed := "table:" + writeFile(t, "closed.csv", "(drive * *),1,1,9\n(drive * *),2,infeasible\n")
	older, fresh := writeFile(t, "plan", "(an older plan)\n"), filepath.Join(t.TempDir(), "plan")
	for _, path := range []string{older, fresh} {
		plain(t, path, "--estimator", closed, "--within", "1.5").expect(11)
	}
	assert.Equal(t, "(an older plan)\n", readFile(t, older))
	assert.NoFileExists(t, fresh)
}

func TestAnUnwritablePlanFileIsReportedBeforeTheSearch(t *testing.T) {
	for _, path := range []string{t.TempDir(), filepath.Join(t.TempDir(), "missing", "plan"), filepath.Join(plainDomain, "plan")} {
		assert.Contains(t, plandem(t, endless(t, path)...).expect(36).stderr, "cannot write the plan file "+path)
	}
}

func TestThePlanFileNeverOverwritesAnInput(t *testing.T) {
	text := readFile(t, plainProblem)
	problem, another := writeFile(t, "p1.pddl", text), writeFile(t, "p2.pddl", "; next\n"+text)
	link := filepath.Join(t.TempDir(), "link")
	require.NoError(t, os.Link(problem, link))
	table, cache := tolls(t), filepath.Join(t.TempDir(), "answers.db")
	for _, path := range []string{problem, link, another, strings.TrimPrefix(table, "table:"), cache} {
		p := plandem(t, plainDomain, problem, path, "--estimator", table, "--cache", cache).expect(36)
		assert.Contains(t, p.stderr, "refusing to overwrite")
	}
	assert.Equal(t, text, readFile(t, problem))
	assert.Equal(t, "; next\n"+text, readFile(t, another))
}

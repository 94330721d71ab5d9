package suite_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/suite"
	"github.com/plandem-go/plandem/planner"
)

func folderWith(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

func newSweep(t *testing.T, request suite.Request) *suite.Sweep {
	request.Out = t.TempDir()
	sweep, err := suite.New(request)
	require.NoError(t, err)
	return sweep
}

func names(runs []suite.Run) (names []string) {
	for _, run := range runs {
		names = append(names, run.String())
	}
	return names
}

func TestFolderPairsProblemsWithTheirDomains(t *testing.T) {
	want := map[string]string{
		"a/p01.pddl":                  "a/domain.pddl",
		"a/p02.pddl":                  "a/p02-domain.pddl",
		"b/p01-airport1-p1.pddl":      "b/p01-domain.pddl",
		"c/p01.pddl":                  "c/domain_p01.pddl",
		"d/p01.pddl":                  "d/domain-p01.pddl",
		"e/instances/instance-3.pddl": "e/domains/domain-3.pddl",
		"f/instances/instance-1.pddl": "f/domain.pddl",
		"g/P1.PDDL":                   "g/Domain.PDDL",
	}
	files := map[string]string{"README.md": "", ".git/p.pddl": "", "a/._p01.pddl": ""}
	for problem, domain := range want {
		files[problem], files[domain] = "", ""
	}
	dir := folderWith(t, files)
	found := map[string]string{}
	for _, task := range newSweep(t, suite.Request{Suite: dir}).Tasks {
		domain, err := filepath.Rel(dir, task.Domain)
		require.NoError(t, err)
		found[task.Name] = filepath.ToSlash(domain)
	}
	assert.Equal(t, want, found)
}

const ownSuite = `{"version": 1, "tasks": "list.tsv", "algorithms": ["beauty", "auto"], "time_limit_seconds": 5, "memory_limit_mib": 100}`

func TestTaskListAsASpreadsheetSavesIt(t *testing.T) {
	dir := folderWith(t, map[string]string{
		"suite.json": "\uFEFF" + ownSuite, "d.pddl": "", "p.pddl": "",
		"list.tsv": "\uFEFFDomain\tProblem\tSeed\tL_star\tcost\r\nd.pddl\tp.pddl\t4\t12\t-\r\n\t\t\r\n\"d.pddl\"\tp.pddl\t0\t7.5\r\n",
	})
	sweep := newSweep(t, suite.Request{Suite: filepath.Join(dir, "suite.json")})
	assert.Equal(t, []string{"beauty on p.pddl, seed 0", "auto on p.pddl", "beauty on p.pddl, seed 4"}, names(sweep.Runs()))
	assert.Equal(t, new(7.5), sweep.Tasks[0].References[0].LStar)
	assert.Nil(t, sweep.Tasks[0].Cost)
}

func TestPeersAlternateWithOurRuns(t *testing.T) {
	sweep := newSweep(t, suite.Request{
		Suite: "smoke", Tasks: `/problem\.`, Algorithms: []string{"auto"}, Peers: []string{"other=go 'a b' f(1,2)"},
	})
	assert.Equal(t, []string{
		"auto on bartending/problem.pddl", "other on bartending/problem.pddl", "auto on lift/problem.pddl", "other on lift/problem.pddl",
	}, names(sweep.Runs()))
	assert.Equal(t, []string{"a b", "f(1,2)", "{domain}", "{problem}"}, sweep.Algorithms[1].Peer.Command[1:])
}

func TestShardsSplitASweepAndKeepInstancesWhole(t *testing.T) {
	runs := newSweep(t, suite.Request{Suite: "smoke", Seeds: "0-2,7"}).Runs()
	var joined []suite.Run
	owners := map[suite.Instance]int{}
	for index := 1; index <= 3; index++ {
		own := suite.Shard{Index: index, Count: 3}.Of(runs)
		assert.NotEmpty(t, own)
		for _, run := range own {
			assert.Contains(t, []int{0, index}, owners[run.Instance])
			owners[run.Instance] = index
		}
		joined = append(joined, own...)
	}
	assert.ElementsMatch(t, names(runs), names(joined))
}

func TestKeyFollowsWhatAResultDependsOn(t *testing.T) {
	key := func(problem string, request suite.Request) string {
		request.Suite = folderWith(t, map[string]string{"domain.pddl": "", "p.pddl": problem})
		return newSweep(t, request).Runs()[0].Key
	}
	plain := key("x", suite.Request{})
	assert.Equal(t, plain, key("x", suite.Request{Seeds: "3"}), "it takes no seed, and the folder may move")
	assert.NotEqual(t, plain, key("y", suite.Request{}))
	assert.NotEqual(t, plain, key("x", suite.Request{TimeLimit: time.Second}))
	assert.NotEqual(t, plain, key("x", suite.Request{Definitions: []string{"auto=--heuristic hmax"}}))
}

func TestSavedSweepHasTheSameRuns(t *testing.T) {
	sweep, dir := newSweep(t, suite.Request{Suite: "smoke"}), t.TempDir()
	require.NoError(t, sweep.Save(dir))
	opened, err := suite.Open(dir)
	require.NoError(t, err)
	require.Equal(t, names(sweep.Runs()), names(opened.Runs()))
	assert.Equal(t, sweep.Runs()[5].Key, opened.Runs()[5].Key)
}

func TestWrongRequestsNameTheirCause(t *testing.T) {
	own := func(text, list string) string {
		return filepath.Join(folderWith(t, map[string]string{"s.json": text, "list.tsv": list}), "s.json")
	}
	for cause, request := range map[string]suite.Request{
		"none of accuracy":      {Suite: "smok"},
		suite.PublicVariable:    {Suite: "paper"},
		"no task of smoke":      {Suite: "smoke", Tasks: "zebra"},
		"regular expression":    {Suite: "smoke", Tasks: "*.pddl"},
		"unknown algorithm":     {Suite: "smoke", Algorithms: []string{"beuty"}},
		"such as 0,3-5":         {Suite: "smoke", Seeds: "5-3"},
		"at most 10000":         {Suite: "smoke", Seeds: "0-2000000000"},
		"the sweep's to set":    {Suite: "smoke", Definitions: []string{"x=--seed 3"}},
		"one-word name":         {Suite: "smoke", Peers: []string{"planner.py --opt=1"}},
		"name is taken":         {Suite: "smoke", Peers: []string{"auto=go"}},
		"no-such-planner":       {Suite: "smoke", Peers: []string{"x=no-such-planner"}},
		"open quote":            {Suite: "smoke", Peers: []string{"x=go 'a"}},
		"one group":             {Suite: "smoke", EvaluationsPattern: `\d+`},
		"has no tasks":          {Suite: t.TempDir()},
		"has no domain file":    {Suite: folderWith(t, map[string]string{"p.pddl": ""})},
		"has version 2":         {Suite: own(`{"version": 2}`, "")},
		`unknown field "task"`:  {Suite: own(`{"version": 1, "task": ""}`, "")},
		"columns domain and":    {Suite: own(ownSuite, "domain,problem\n")},
		`line 2: cost is "ten"`: {Suite: own(ownSuite, "domain\tproblem\tcost\nd\tp\tten\n")},
	} {
		request.Out = t.TempDir()
		_, err := suite.New(request)
		assert.ErrorAs(t, err, new(*planner.UsageError), cause)
		assert.ErrorContains(t, err, cause)
	}
}

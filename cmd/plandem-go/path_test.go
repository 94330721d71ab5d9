package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	roadEdges = "from,to,lower\nEly,King's Lynn,10\nEly,King's Lynn,8\nKing's Lynn,Diss,10\nEly,ELY,12\nELY,Diss,12\nDiss,-,1\nRye,Ely,1\n"
	liveRoads = "from,to,cost\nEly,King's Lynn,9\nKing's Lynn,Diss,30\nEly,ELY,13\nELY,Diss,14\nDiss,-,1\nRye,Ely,1\n"
)

func TestPathPrintsItsNodes(t *testing.T) {
	edges := writeFile(t, "roads.csv", roadEdges)
	text := plandem(t, "path", edges, "Ely", "-").expect(exitSuccess).stdout
	require.True(t, strings.HasSuffix(text, "; cost = 19\nEly\nKing's Lynn\nDiss\n-\n"), text)
	require.Contains(t, plandem(t, "path", edges, "Ely", "Rye").expect(exitUnsolvable).stdout, "no path leads from Ely to Rye")
	require.Equal(t, json.Number("19"), plandem(t, "path", edges, "Diss", "Rye", "--both-ways", "--json").expect(exitSuccess).reply().Lower)
	require.Empty(t, plandem(t, "path", edges, "King's Lynn", "King's\u00a0Lynn", "--json").expect(exitSuccess).reply().Plan)
}

func TestPathWithATableAndACache(t *testing.T) {
	arguments := []string{
		"path", writeFile(t, "roads.csv", roadEdges), "Ely", "Diss", "--json", "--alg", "lazysp",
		"--estimator", "table:" + writeFile(t, "live.csv", liveRoads), "--cache", filepath.Join(t.TempDir(), "answers.db"),
	}
	require.Equal(t, "no_plan", plandem(t, append(arguments, "--max-calls", "2")...).expect(exitNotMet).reply().Status)
	run := plandem(t, arguments...).expect(exitSuccess)
	var route struct {
		Path  []string
		Edges []int
	}
	require.NoError(t, json.Unmarshal([]byte(run.stdout), &route))
	require.Equal(t, []string{"Ely", "ELY", "Diss"}, route.Path)
	require.Equal(t, []int{3, 4}, route.Edges)
	reply := run.reply()
	require.True(t, reply.Optimal)
	require.Equal(t, json.Number("27"), reply.Lower)
	require.Equal(t, []int64{2}, reply.Calls)
	require.Equal(t, []int64{2}, reply.CacheHits)
}

func TestPathRefusesWhatMakesNoSense(t *testing.T) {
	edges := writeFile(t, "roads.csv", roadEdges)
	for _, c := range []struct {
		code      int
		message   string
		arguments []string
	}{
		{exitBadInput, `roads.csv: the graph has no node "Dis"; did you mean`, []string{edges, "Ely", "Dis"}},
		{exitBadInput, `--lower names "km"`, []string{edges, "Ely", "Diss", "--lower", "km"}},
		{exitBadInput, "packed graph is damaged", []string{writeFile(t, "g", packedGraphMark+packedGraphVersion+"short"), "0", "1"}},
		{exitBadInput, "by a later version", []string{writeFile(t, "g", packedGraphMark+"2\n"), "0", "1"}},
		{exitUsage, "--heuristic lmcut needs PDDL", []string{edges, "Ely", "Diss", "--heuristic", "lmcut"}},
		{exitUsage, "--report does not apply to path", []string{edges, "Ely", "Diss", "--report", "r.html"}},
		{exitUsage, "missing TO", []string{edges, "Ely"}},
	} {
		require.Contains(t, plandem(t, append([]string{"path"}, c.arguments...)...).expect(c.code).stderr, c.message)
	}
}

package main

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

const tableCases = "testdata/table-cases"

func TestEveryTableCaseHolds(t *testing.T) { runCases(t, tableCases) }

// tableCase returns a case's task and its table as arguments, followed by more.
func tableCase(name string, more ...string) []string {
	folder := filepath.Join(tableCases, name)
	files := []string{filepath.Join(folder, "domain.pddl"), filepath.Join(folder, "problem.pddl")}
	return append(append(files, "--estimator", "table:"+filepath.Join(folder, "costs.csv")), more...)
}

func TestTheCacheFollowsTheTableFlags(t *testing.T) {
	assert.Contains(t, plandem(t, tableCase("ors-two-costs")...).expect(33).stderr, `"DURATION_H", "DIST_KM"; choose one with --table-cost`)
	cache := filepath.Join(t.TempDir(), "answers.db")
	for _, c := range [][3]string{
		{"dist_km", "(drive * ?from ?to)", "22"}, {"DURATION_H", "(drive * ?from ?to)", "0.375"}, {"dist_km", "(drive * ?to ?from)", "24"},
	} {
		p := plandem(t, tableCase("ors-two-costs", "--table-cost", c[0], "--table-for", c[1], "--cache", cache, "--json")...)
		assert.Equal(t, json.Number(c[2]), p.expect(0).reply().Lower)
	}
	assert.Contains(t, plain(t, "--table-cost", "km").expect(36).stderr, "applies only to a table: estimator")
}

func TestATableOfOneLevelIsSearchedLikePlainCosts(t *testing.T) {
	table := "table:" + writeFile(t, "costs.csv", "(drive * *),1,4,4\n")
	assert.Contains(t, plain(t, "--estimator", table, "--verbose").expect(0).stdout, "; strategy: A* ")
	assert.NotContains(t, plain(t, "--estimator", table, "--latency", "20ms", "--verbose").expect(0).stdout, "; strategy: A* ")
}

func TestAPairWithNoRouteIsNeverPriced(t *testing.T) {
	const omitted = "r5r-omitted-pairs"
	assert.Contains(t, plandem(t, tableCase(omitted)...).expect(0).stderr, "6 actions are infeasible")
	validate := func(plan string) *invocation {
		return plandem(t, append([]string{"validate"}, tableCase(omitted, writeFile(t, "plan", plan))...)...)
	}
	assert.Contains(t, validate("(drive van1 depot mill)\n(drive van1 mill farm)").expect(0).stdout, "42")
	byIsle := "(drive van1 depot isle)\n(drive van1 isle mill)\n(drive van1 mill farm)"
	assert.Contains(t, validate(byIsle).expect(31).stderr, "(drive van1 depot isle)")
	unasked := plandem(t, tableCase(omitted, "--max-calls", "0", "--start-plan", writeFile(t, "start", byIsle))...)
	assert.NotContains(t, unasked.stdout, "isle")
}

func TestAPlaceThatTheTableLacksIsRefused(t *testing.T) {
	whole := tableCase("atlas-triangle")
	plandem(t, append([]string{"check"}, whole...)...).expect(0)
	smaller := append(whole[:2:2], tableCase("arcgis-lines")[2:]...)
	for _, args := range [][]string{smaller, append([]string{"check"}, smaller...)} {
		assert.Contains(t, plandem(t, args...).expect(33).stderr, "the table lacks quarry, which the task needs")
	}
}

// caseWith runs a case's task on another table.
func caseWith(t *testing.T, name, table string, flags ...string) *invocation {
	return plandem(t, slices.Concat(tableCase(name)[:2], flags, []string{"--estimator", "table:" + writeFile(t, "costs.csv", table)})...)
}

func TestOneWayRoadsAreNeverMirroredInSilence(t *testing.T) {
	// pandas' spelling of an OSRM reply in which no road leaves the depot.
	const name, oneWay = "each-pair-once", ",farm,mill,depot\nfarm,0.0,60.0,120\nmill,,0.0,60\ndepot,,,0\n"
	assert.Contains(t, caseWith(t, name, oneWay).expect(0).stderr, "mirrored and hold both ways; set --table-ways to one")
	caseWith(t, name, oneWay, "--table-ways", "one").expect(11)
	caseWith(t, name, ",farm,mill,depot\nfarm,0.0,60.0,120\nmill,inf,0.0,60\ndepot,inf,inf,0\n").expect(11)
}

func TestFlagsSettleWhatATableLeavesOpen(t *testing.T) {
	for cost, args := range map[json.Number][]string{
		"28": tableCase("zero-for-no-road", "--table-zero", "no-route"),
		"0":  tableCase("zero-everywhere", "--table-zero", "cost"),
		"11": tableCase("each-pair-once", "--table-ways", "both"),
		"36": tableCase("each-pair-once", "--table-ways", "one"),
		"54": tableCase("durations-in-words", "--table-unit", "minutes"),
		"7":  append(tableCase("workbook")[:2:2], "--estimator", "table:"+filepath.Join(tableCases, "workbook", "costs.xlsx"), "--table-sheet", "sheet"),
	} {
		assert.Equal(t, cost, plandem(t, append(args, "--json")...).expect(0).reply().Lower, args)
	}
}

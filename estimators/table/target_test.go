package table

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
)

const (
	twoWays = "InputID,TargetID,h,km\na,b,1,10\nb,a,2,20\n"
	walk    = `(:action walk :parameters (?x ?y - place) :effect (is-port ?y))`
)

func TestTheActionAndTheDirection(t *testing.T) {
	const matrix = ",a,b\na,0,1\nb,2,0"
	moving := func(parameters, from, to string) string {
		return `(:action drive :parameters (?v - van ` + parameters + ` - place) :effect (and (not (at ?v ` + from + `)) (at ?v ` + to + `)))`
	}
	for name, c := range map[string]struct{ actions, text, pattern, expected string }{
		"by order":              {moving("?p ?q", "?p", "?q"), matrix, "", "1 | 2"},
		"by name":               {moving("?dest ?src", "?src", "?dest"), matrix, "", "2 | 1"},
		"by effect":             {moving("?q ?p", "?p", "?q"), matrix, "", "2 | 1"},
		"columns over order":    {moving("?a ?b", "?a", "?b"), "b,a,cost\na,b,1\nb,a,2", "", "2 | 1"},
		"columns choose":        {drive + walk, "from,to,cost\na,b,1\nb,a,2", "", "1 | 2"},
		"one name is too few":   {moving("?p ?q", "?p", "?q") + `(:action open :parameters (?to - place) :effect (is-port ?to))`, "from,to,cost\na,b,1\nb,a,2", "", "1 | 2"},
		"three keys":            {drive, "v,from,to,cost\nvan1,a,b,1\nvan2,a,b,5\nvan2,b,a,6", "", "1 | infeasible"},
		"levels":                {drive, "from,to,level,lower,upper\na,b,2,4,5\na,b,1,3,\nb,a,1,2,2", "", "3.. 2:4..5 nested | 2"},
		"pattern":               {drive + walk, matrix, "(drive * ?from ?to)", "1 | 2"},
		"pattern, reversed":     {drive + walk, matrix, "(DRIVE ?v ?to ?from)", "2 | 1"},
		"pattern, for another":  {drive + walk, matrix, "walk ?x ?y", " | "},
		"pattern, for both":     {drive + walk, matrix, "(walk ?from ?to) (drive * ?from ?to)", "1 | 2"},
		"pattern, for one van":  {drive, matrix, "(drive van2 ?from ?to)", " | "},
		"pattern names columns": {drive, "q,p,cost\na,b,1\nb,a,2", "(drive * ?p ?q)", "2 | 1"},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, c.expected, costs(t, mustMatch(t, taskOf(t, c.actions, "a b"), c.text, Options{For: c.pattern}), "a b"))
		})
	}
}

func TestAListOfOneParameter(t *testing.T) {
	task := taskOf(t, drive+`(:action open :parameters (?port - place) :effect (is-port ?port))`, "a b")
	table := mustMatch(t, task, "port,fee\na,3\nb,NA", Options{})
	assert.Equal(t, "1:3..3", spell(t, table, "open a"))
	assert.Equal(t, "1:infeasible", spell(t, table, "open b"))
	assert.Empty(t, spell(t, table, "drive van1 a b"))
}

func TestStaticPreconditionsStandInForTypes(t *testing.T) {
	const domain = `(define (domain d) (:predicates (van ?v) (at ?v ?p))
		(:action drive :parameters (?v ?p ?q) :precondition (and (van ?v) (at ?v ?p)) :effect (and (not (at ?v ?p)) (at ?v ?q))))`
	const problem = `(define (problem p) (:domain d) (:objects van1 a b) (:init (van van1) (at van1 a)) (:goal (at van1 b)))`
	task, _, err := pddl.Parse(t.Context(), pddl.Source{Name: "d", Data: []byte(domain)}, pddl.Source{Name: "p", Data: []byte(problem)})
	require.NoError(t, err)
	assert.Equal(t, "10 | 20", costs(t, mustMatch(t, task, twoWays, Options{Cost: "km"}), "a b"))
}

func TestRefusalsListTheChoices(t *testing.T) {
	task := taskOf(t, drive+walk, "a b")
	const chosen = "(drive * ?from ?to)"
	for _, c := range []struct {
		text    string
		options Options
		message string
	}{
		{twoWays, Options{Cost: "h"}, "t.csv: the table fits (drive * ?from ?to), (walk ?from ?to); choose with table.Options.For '(drive * ?from ?to)'"},
		{twoWays, Options{Cost: "miles", For: chosen}, `table.Options.Cost names "miles", but the columns beside the places are "h", "km"`},
		{twoWays, Options{For: "(driev * ?from ?to)"}, "did you mean drive?"},
		{twoWays, Options{For: "(drive ?from ?to)"}, "table.Options.For gives drive 2 arguments, and it takes 3"},
		{twoWays, Options{For: "(drive ?from ?to *)"}, "table.Options.For needs variables"},
		{twoWays, Options{For: "(drive * from to)"}, `table.Options.For has "from", which is no object`},
		{twoWays, Options{For: "()"}, "table.Options.For needs an action"},
		{",a,b\na,0,1\nb,2,0", Options{Cost: "a"}, "this table is a matrix"},
		{clean, Options{For: chosen}, "apply only to a list or a matrix"},
	} {
		_, err := match(t, task, c.text, c.options)
		assert.ErrorContains(t, err, c.message)
	}
}

func TestTheVersionFollowsTheColumnAndTheMapping(t *testing.T) {
	task := taskOf(t, drive+walk, "a b")
	versions := map[string]bool{}
	for _, options := range []Options{
		{Cost: "h", For: "(drive * ?from ?to)"}, {Cost: "km", For: "(drive * ?from ?to)"}, {Cost: "h", For: "(drive * ?to ?from)"},
		{Cost: "h", For: "(drive van1 ?from ?to)"}, {Cost: "h", For: "(walk ?from ?to)"}, {Cost: "H", For: "drive ?v ?from ?to"},
	} {
		versions[mustMatch(t, task, twoWays, options).Describe().Version] = true
	}
	assert.Len(t, versions, 5, "the last reading is the first again")
}

func cover(table *table, actions ...string) (warnings []string, err error) {
	diagnostics, err := table.Cover(func(yield func(string, []string) bool) {
		for _, action := range actions {
			if words := strings.Fields(action); !yield(words[0], words[1:]) {
				return
			}
		}
	})
	for _, diagnostic := range diagnostics {
		warnings = append(warnings, diagnostic.String())
	}
	return warnings, err
}

func TestPlacesThatOnlyOneSideHas(t *testing.T) {
	table := mustMatch(t, roundTask(t, "depot mill quarry"), "from,to,cost\ndepot,mill,1\ndepot,Quary,2", Options{})
	warnings, err := cover(table, "drive van1 depot mill", "drive van1 mill depot", "drive van2 mill depot", "drive van1 mill mill")
	require.NoError(t, err)
	assert.Equal(t, []string{
		`t.csv:3:7: warning: the label "Quary" matches no object; did you mean quarry?`,
		"t.csv: warning: 2 actions are infeasible: the table has no route for 1 pair, such as mill to depot; " +
			"no pair has its reverse, so set table.Options.Ways to both if the costs hold both ways",
	}, warnings)

	const refusal = "t.csv: the table lacks quarry, which the task needs, as in (drive van1 depot quarry)"
	_, err = cover(table, "drive van1 depot quarry")
	assert.ErrorContains(t, err, refusal)
	_, err = table.Estimate(t.Context(), []estimators.Request{{Level: 1, Action: "drive", Args: []string{"van1", "depot", "quarry"}}})
	assert.ErrorContains(t, err, refusal)
}

func TestLabelsWithDashesInArcGISNames(t *testing.T) {
	const ends = "depot mill-north"
	table := mustMatch(t, roundTask(t, ends), "Name,Total_Time\nDepot - Mill - North,1\nMill - North - Depot,2", Options{})
	assert.Equal(t, "1 | 2", costs(t, table, ends))
	_, err := match(t, roundTask(t, "a a-b b-c c"), "Name,Total_Time\nA - B - C,1\nA - C,1", Options{})
	assert.ErrorContains(t, err, `t.csv:2:1: "A - B - C" can be split into two places in several ways`)
}

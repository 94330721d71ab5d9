package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

const (
	smallMatrix = ",a,b\na,0,1\nb,2,0"
	// readsTravel and readsBoth are the ends of an action's precondition.
	readsTravel = "(<= (travel ?p ?q) 9)"
	readsBoth   = readsTravel + " (<= (drain ?p ?q) 9)"
)

// timedTask has an action of some name, and flights that no plane can make.
func timedTask(t *testing.T, action, reads, init string) *ast.Task {
	t.Helper()
	domain := `(define (domain d) (:types van plane place) (:predicates (at ?v - van ?p - place))
		(:functions (travel ?a ?b - place) (drain ?to ?from - place) (fare ?a ?b - place) (range ?v - van))
		(:action ` + action + ` :parameters (?v - van ?p ?q - place) :precondition (and (at ?v ?p) ` + reads + `) :effect (at ?v ?q))
		(:action fly :parameters (?x - plane ?v - van) :precondition (exists (?p - place) (< (fare ?p ?p) 9)) :effect (and)))`
	problem := `(define (problem p) (:domain d) (:objects van1 - van a b c - place) (:init (at van1 a) ` + init + `) (:goal (and)))`
	task, _, err := pddl.Parse(t.Context(), pddl.Source{Name: "d", Data: []byte(domain)}, pddl.Source{Name: "p", Data: []byte(problem)})
	require.NoError(t, err)
	return task
}

// values spells the answers about a value at every level of the table.
func values(t *testing.T, table *table, value string) string {
	t.Helper()
	var parts []string
	words := strings.Fields(value)
	for level := range table.Describe().Levels {
		answers, err := table.Estimate(t.Context(), []estimators.Request{{Level: level + 1, Function: words[0], Args: words[1:]}})
		require.NoError(t, err)
		switch answer := answers[0]; {
		case answer.Infeasible:
			parts = append(parts, "undefined")
		case answer.HasUpper:
			parts = append(parts, fmt.Sprint(answer.Lower, "..", answer.Upper))
		default:
			parts = append(parts, fmt.Sprint(answer.Lower, ".."))
		}
	}
	return strings.Join(parts, " ")
}

func TestEveryFormFillsAFunction(t *testing.T) {
	for text, want := range map[string]string{
		smallMatrix:                                       "1..1 | 2..2",
		",a,b\na,0,1\nb,NA,0":                             "1..1 | undefined",
		"from,to,minutes\na,b,1":                          "1..1 | undefined",
		"b,a,minutes\na,b,1\nb,a,2":                       "2..2 | 1..1",
		"from,to,km,Travel\na,b,7,1":                      "1..1 | undefined",
		"from,to,level,lower,upper\na,b,2,4,5\nb,a,1,2,3": "0.. 4..5 | 2..3 2..3",
		"function,level,lower,upper\n(travel * *),1,1,\n(travel a b),2,4,5": "1.. 4..5 | 1.. 1..",
		"travel a b,1,4,5": "4..5 | undefined",
	} {
		for _, action := range []string{"drive", "travel"} {
			table := mustMatch(t, timedTask(t, action, readsTravel, ""), text, Options{})
			assert.Equal(t, []string{"travel"}, table.Describe().Functions, text)
			assert.Empty(t, table.Describe().Actions, text)
			assert.Equal(t, want, values(t, table, "travel a b")+" | "+values(t, table, "travel b a"), text)
			assert.Empty(t, table.Unmatched())
		}
	}
}

func TestAFunctionOrAnActionIsChosen(t *testing.T) {
	const stated = "(= (travel a b) 7) (= (travel b a) 8)"
	for name, c := range map[string]struct{ reads, init, text, pattern, want string }{
		"no function is read":       {"", "", smallMatrix, "", "[] [drive]"},
		"the function has values":   {readsTravel, stated, smallMatrix, "", "[] [drive]"},
		"the function does not fit": {"(< (range ?v) 9)", "", smallMatrix, "", "[] [drive]"},
		"one of two has values":     {readsBoth, stated, smallMatrix, "", "[drain] []"},
		"named, with values":        {readsTravel, stated, smallMatrix, "(travel ?a ?b)", "[travel] []"},
		"named, of two":             {readsBoth, "", smallMatrix, "(drain ?a ?b)", "[drain] []"},
		"the action is named":       {readsTravel, "", smallMatrix, "(drive * ?a ?b)", "[] [drive]"},
		"rows of both kinds":        {readsTravel, "", header + "(travel * *),1,1,\n(drive * * *),1,1,", "", "[travel] [drive]"},
	} {
		description := mustMatch(t, timedTask(t, "drive", c.reads, c.init), c.text, Options{For: c.pattern}).Describe()
		assert.Equal(t, c.want, fmt.Sprint(description.Functions, description.Actions), name)
	}

	table := mustMatch(t, timedTask(t, "drive", readsTravel, stated), header+"(travel a b),1,3,4\n(travel a z),1,3,4", Options{})
	assert.Equal(t, "3..4", values(t, table, "travel a b"))
	assert.Equal(t, "8..8", values(t, table, "travel b a"), "as the PDDL has it")
	require.Len(t, table.Unmatched(), 1)
	assert.Contains(t, table.Unmatched()[0].Message, "(travel a z) at level 1 matches no value")
}

func TestColumnsFillTheFunctionsOfTheirNames(t *testing.T) {
	task := timedTask(t, "drive", readsBoth, "")
	table := mustMatch(t, task, "from,to,drain,travel\na,b,30,1\nb,a,NA,2", Options{})
	assert.Equal(t, []string{"travel", "drain"}, table.Describe().Functions)
	assert.Equal(t, "1..1", values(t, table, "travel a b"))
	assert.Equal(t, "30..30", values(t, table, "drain b a"), "its parameters are ?to and ?from")

	needing := func(name string, args ...string) ([]pddl.Diagnostic, error) {
		return table.Cover(func(yield func(string, []string) bool) { yield(name, args) })
	}
	warnings, err := needing("drain", "a", "b")
	require.NoError(t, err)
	require.Len(t, warnings, 1)
	assert.Equal(t, "1 value is undefined: the table has no route for 1 pair, such as b to a", strings.Split(warnings[0].Message, ";")[0])
	_, err = needing("travel", "a", "c")
	require.ErrorContains(t, err, "the table lacks c, which the task needs, as in (travel a c)")

	for pattern, message := range map[string]string{
		"":                 "the functions travel, drain have no values: name a list's columns after them, or choose one with table.Options.For '(travel ?a ?b)'",
		"(travle ?a ?b)":   "did you mean travel?",
		"(travel * ?a ?b)": "gives travel 3 arguments, and it takes 2",
	} {
		_, err = match(t, task, smallMatrix, Options{For: pattern})
		assert.ErrorContains(t, err, message)
	}
}

// sizedTask reads two functions of one argument.
func sizedTask(t *testing.T, init string) *ast.Task {
	t.Helper()
	domain := `(define (domain d) (:predicates (done ?t)) (:functions (size ?t) (secs ?t))
		(:action copy :parameters (?t) :precondition (< (size ?t) (secs ?t)) :effect (done ?t)))`
	problem := `(define (problem p) (:domain d) (:objects a b) (:init ` + init + `) (:goal (and)))`
	task, _, err := pddl.Parse(t.Context(), pddl.Source{Name: "d", Data: []byte(domain)}, pddl.Source{Name: "p", Data: []byte(problem)})
	require.NoError(t, err)
	return task
}

func coverOf(table *table, values ...string) ([]pddl.Diagnostic, error) {
	return table.Cover(func(yield func(string, []string) bool) {
		for _, value := range values {
			if words := strings.Fields(value); !yield(words[0], words[1:]) {
				return
			}
		}
	})
}

func TestTheColumnOfAFunctionsOneArgumentMayHaveAnyName(t *testing.T) {
	const wide = "tab,size,secs\na,13,2\nb,11,"
	table := mustMatch(t, sizedTask(t, ""), wide, Options{})
	assert.Equal(t, "11..11 2..2", values(t, table, "size b")+" "+values(t, table, "secs a"))
	warnings, err := coverOf(table, "secs a", "secs b")
	require.NoError(t, err)
	require.Len(t, warnings, 1)
	assert.Equal(t, "1 value is undefined: the table has no number for 1 object, such as b", warnings[0].Message)

	table = mustMatch(t, sizedTask(t, ""), wide, Options{For: "(size ?t)"})
	assert.Equal(t, []string{"size"}, table.Describe().Functions)
	assert.Equal(t, "13..13", values(t, table, "size a"))

	table = mustMatch(t, sizedTask(t, "(= (secs a) 1)"), "name,gigabytes\na,13\nb,11", Options{})
	assert.Equal(t, "11..11", values(t, table, "size b"))
}

func TestLaddersDoNotLeaveAValueOutInSilence(t *testing.T) {
	const sizes = header + "(size a),1,3,3\n(secs b),1,4,4"
	_, err := coverOf(mustMatch(t, sizedTask(t, ""), sizes, Options{}), "size a", "size b")
	require.ErrorContains(t, err, "the table lacks (size b), which the task needs")

	for init, text := range map[string]string{"(= (size b) 1)": sizes, "": sizes + "\n(size b),1,infeasible,"} {
		warnings, err := coverOf(mustMatch(t, sizedTask(t, init), text, Options{}), "size a", "size b", "copy a")
		require.NoError(t, err)
		assert.Empty(t, warnings)
	}

	routes := mustMatch(t, timedTask(t, "drive", readsTravel, ""), header+"(travel a b),1,3,4", Options{})
	warnings, err := coverOf(routes, "travel a a", "travel a b", "travel b a")
	require.NoError(t, err)
	require.Len(t, warnings, 1)
	assert.Contains(t, warnings[0].Message, "no row gives (travel b a), so it is undefined:")
}

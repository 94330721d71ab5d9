package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

const header = "action,level,lower,upper\n"

func mustParse(t testing.TB, text string) *table {
	t.Helper()
	table, err := parse("t.csv", []byte(text), Options{})
	require.NoError(t, err)
	return table
}

// spell gives an action's whole ladder, as "1:2..6 2:3.. nested".
func spell(t *testing.T, table *table, action string) string {
	t.Helper()
	words := strings.Fields(action)
	levels, nested := table.Ladder(words[0], words[1:])
	var parts []string
	for i, level := range levels {
		answers, err := table.Estimate(t.Context(), []estimators.Request{{Level: level, Action: words[0], Args: words[1:]}})
		require.NoError(t, err)
		assert.Equal(t, i == len(levels)-1, answers[0].Final)
		switch answer := answers[0]; {
		case answer.Infeasible:
			parts = append(parts, fmt.Sprintf("%d:infeasible", level))
		case answer.HasUpper:
			parts = append(parts, fmt.Sprintf("%d:%v..%v", level, answer.Lower, answer.Upper))
		default:
			parts = append(parts, fmt.Sprintf("%d:%v..", level, answer.Lower))
		}
	}
	if nested && len(levels) > 1 {
		parts = append(parts, "nested")
	}
	return strings.Join(parts, " ")
}

func TestTheMostSpecificRowWinsEachLevel(t *testing.T) {
	table := mustParse(t, header+`(drive van a b),3,30,31
(drive * * *),1,1,100
(drive * a b),1,20,50
(drive * a b),3,27,40
(drive * a c),2,0,10
(drive * a d),2,5,
(drive * a e),2,infeasible,
(drive * a f),1,Infeasible
(drive * a f),2,4,5
(wait),2,3,3
`)
	assert.Len(t, table.Describe().Levels, 3)
	for action, ladder := range map[string]string{
		"drive van a b":  "1:20..50 3:30..31 nested",
		"drive bike a b": "1:20..50 3:27..40 nested",
		"drive van b a":  "1:1..100",
		"drive van a c":  "1:1..100 2:0..10",
		"drive van a d":  "1:1..100 2:5..",
		"drive van a e":  "1:1..100 2:infeasible nested",
		"drive van a f":  "1:infeasible 2:4..5",
		"wait":           "2:3..3",
		"drive van a":    "",
		"load van":       "",
	} {
		assert.Equal(t, ladder, spell(t, table, action), action)
	}
	_, err := table.Estimate(t.Context(), []estimators.Request{{Level: 1, Action: "wait"}})
	assert.EqualError(t, err, "t.csv: no row gives (wait) at level 1")
}

func TestEquallySpecificRowsMustAgree(t *testing.T) {
	table := mustParse(t, header+"(go a *),1,1,2\n(go * b),1,3,4\n(go * c),1,1,2\n(go * d),1,7,8\n(go a d),1,5,6\n(go a d),1,5,6\n")
	assert.Equal(t, "1:1..2", spell(t, table, "go a c"))
	assert.Equal(t, "1:5..6", spell(t, table, "go a d"))
	_, nested := table.Ladder("go", []string{"a", "b"})
	assert.False(t, nested)
	_, err := table.Estimate(t.Context(), []estimators.Request{{Level: 1, Action: "go", Args: []string{"a", "b"}}})
	assert.ErrorContains(t, err, "t.csv:3: the row (go * b) and the row (go a *) on line 2 are equally specific and disagree on (go a b) at level 1")
}

func TestUnmatchedRowsAreNamed(t *testing.T) {
	table := mustParse(t, "Title\n\n"+header+"(go *),1,1\n(go a),1,2\n\n(og a),2,3\n")
	table.Ladder("go", []string{"a"})
	require.Len(t, table.Unmatched(), 1)
	assert.Equal(t, "t.csv:7:1: warning: the row (og a) at level 2 matches no action", table.Unmatched()[0].String())

	warnings := mustParse(t, largeTable(maxWarnings+5)).Unmatched()
	require.Len(t, warnings, maxWarnings+1)
	assert.Equal(t, "t.csv: warning: no action matches 5 further rows", warnings[maxWarnings].String())
}

func TestTheVersionFollowsTheContent(t *testing.T) {
	version := func(row string) string { return mustParse(t, header+row).Describe().Version }
	assert.Equal(t, version("(a),1,2\n"), version("(a),1,2\r\n"))
	assert.NotEqual(t, version("(a),1,2\n"), version("(a),1,3\n"))
}

func largeTable(rows int) string {
	var text strings.Builder
	text.WriteString(header)
	for i := range rows {
		fmt.Fprintf(&text, "(drive %s p%d q),1,%d.5,1e6\n", []string{"*", "van"}[i%2], i, i)
	}
	return text.String()
}

func BenchmarkHundredThousandRowsAndActions(b *testing.B) {
	const size = 100_000
	text := largeTable(size)
	for b.Loop() {
		table := mustParse(b, text)
		for i := range size {
			table.Ladder("drive", []string{"van", fmt.Sprint("p", i), "q"})
		}
		require.Empty(b, table.Unmatched())
	}
}

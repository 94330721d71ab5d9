package table

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// warningsOf joins the warnings of a run that may drive between any two places.
func warningsOf(t *testing.T, table *table, places string) string {
	t.Helper()
	var drives []string
	for from := range strings.FieldsSeq(places) {
		for to := range strings.FieldsSeq(places) {
			drives = append(drives, "drive van1 "+from+" "+to)
		}
	}
	warnings, err := cover(table, drives...)
	require.NoError(t, err)
	return strings.Join(warnings, "\n")
}

// pandas, openpyxl and XlsxWriter wrote these files. Those named ids-* number their places from 0.
func TestFilesThatToolsWrote(t *testing.T) {
	paths, err := filepath.Glob("testdata/exports/*")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, err := os.ReadFile(path)
			require.NoError(t, err)
			names := places
			if strings.HasPrefix(filepath.Base(path), "ids-") {
				names = "0 1 2"
			}
			assert.Equal(t, roads, costs(t, mustMatch(t, roundTask(t, names), string(data), Options{}), names))
		})
	}
}

func TestEveryGuessIsSaid(t *testing.T) {
	const (
		abc      = "a b c"
		once     = "from,to,km\na,b,1\na,c,2\nb,c,3"
		triangle = ",a,b,c\na,0.0,1.0,2\nb,,0.0,3\nc,,,0"
		chain    = ",a,b,c\na,0,1,0\nb,1,0,3\nc,0,3,0"
		both     = "1 2 | 1 3 | 2 3"
		forward  = "1 2 | infeasible 3 | infeasible infeasible"
	)
	for name, c := range map[string]struct {
		places, text   string
		options        Options
		costs, warning string
	}{
		"triangle":            {abc, triangle, Options{}, both, "mirrored and hold both ways"},
		"triangle, both":      {abc, triangle, Options{Ways: "both"}, both, ""},
		"triangle, one":       {abc, triangle, Options{Ways: "one"}, forward, "no route for 3 pairs"},
		"half of NA":          {abc, ",a,b,c\na,0,1,2\nb,NA,0,3\nc,NA,NA,0", Options{}, forward, "no pair has its reverse"},
		"half of NA, both":    {abc, ",a,b,c\na,0,1,2\nb,NA,0,3\nc,NA,NA,0", Options{Ways: "both"}, both, ""},
		"half of 0, both":     {abc, ",a,b,c\na,0,1,2\nb,0,0,3\nc,0,0,0", Options{Ways: "both", Zero: "no-route"}, both, ""},
		"once":                {abc, once, Options{}, forward, "if the costs hold both ways"},
		"once, both":          {abc, once, Options{Ways: "both"}, both, ""},
		"once, two patterns":  {abc, once, Options{For: "(drive * ?from ?to) (drive * ?to ?from)"}, both, ""},
		"own rows come first": {abc, once + "\nb,a,9\nc,a,inf", Options{Ways: "both"}, "1 2 | 9 3 | infeasible 3", "no route for 1 pair"},

		"zeros":             {abc, chain, Options{}, "1 0 | 1 3 | 0 3", "t.csv:2:7: warning: the cost is 0 for 2 pairs of different places, such as a to c"},
		"zeros are costs":   {abc, chain, Options{Zero: "cost"}, "1 0 | 1 3 | 0 3", ""},
		"zeros are no road": {abc, chain, Options{Zero: "no-route"}, "1 infeasible | 1 3 | infeasible 3", "no route for 2 pairs"},
		"zero in a list":    {"a b", "from,to,km\na,b,0\nb,a,1", Options{}, "0 | 1", "the cost is 0 for 1 pair"},
		"a bound of zero":   {"a b", "from,to,lower,upper\na,b,0,2\nb,a,0,", Options{Zero: "no-route"}, "0..2 | 0..", ""},

		"durations":    {"a b", ";a;b\na;0;1 hour 5 mins\nb;45m;0", Options{}, "3900 | 2700", `counted in seconds, so "1 hour 5 mins" costs 3900`},
		"in minutes":   {"a b", "A,B,trip\na,b,0:12:00\nb,a,1:00:30", Options{Unit: "minutes"}, "12 | 60.5", ""},
		"short clocks": {"a b", ",a,b\na,0:00,1:05\nb,0:30,0:00", Options{Unit: "minutes"}, "65 | 30", "as hours and minutes"},
		"rooms":        {"2d 1h", ",2d,1h\n2d,0,1\n1h,2,0", Options{}, "1 | 2", ""},

		"side only":           {abc, "a,0\nb,1,0\nc,2,3,0", Options{}, both, "the columns have no names"},
		"side only, total":    {abc, "a,0,1,2\nb,1,0,3\nc,2,3,0\nTotal,3,4,5", Options{}, both, "the columns have no names"},
		"first row closed":    {"1 2", "destination stop id,home,km\n1,2,\n2,1,4", Options{}, "4 | infeasible", "no route for 1 pair"},
		"top only":            {abc, "a,b,c\n0,1,2\n1,0,3\n2,3,0", Options{}, both, "the rows have no names"},
		"costs like places":   {"1 2", "i,j,w\n1,2,2\n2,1,1", Options{}, "2 | 1", `the columns "i", "j" are taken for the origin and the destination`},
		"cost first, guessed": {"1 2", "w,i,j\n7,1,2\n1,2,1", Options{}, "7 | 1", `the columns "i", "j" are taken`},
		"cost first":          {"1 2", "w,i,j\n2,1,2\n1,2,1", Options{Cost: "w"}, "2 | 1", ""},
		"numbers, no header":  {"0 1", "0,0,0\n0,1,5\n1,0,6\n1,1,0", Options{}, "5 | 6", "the table has no header"},
		"names and numbers":   {"depot 1 2", "depot,1,2\ndepot,2,1\n1,2,1", Options{}, "2 1 | infeasible 1 | infeasible infeasible", "the table has no header"},
		"points and vertices": {"1 2", "start_pid,end_pid,agg_cost\n-1,-2,5\n-2,-1,6\n1,-2,7\n-2,1,8", Options{}, "7 | 8", `"-1" matches no object`},
		"one column":          {"a b", "ID,b,far\na,4,5\nb,0,6\nnear,1,2\nthere,1,2", Options{}, "4 | infeasible", `"far" matches no object`},
		"spelt out":           {"muehle aarhus", ",Mühle,Århus\nMühle,0,1\nÅrhus,2,0", Options{}, "1 | 2", ""},
	} {
		t.Run(name, func(t *testing.T) {
			table := mustMatch(t, roundTask(t, c.places), c.text, c.options)
			assert.Equal(t, c.costs, costs(t, table, c.places))
			warnings := warningsOf(t, table, c.places)
			assert.Contains(t, warnings, c.warning)
			assert.Equal(t, c.warning == "", warnings == "", warnings)
		})
	}
}

func TestWhatCannotBeSettledIsRefused(t *testing.T) {
	const abc, list = "a b c", "from,to,time\n"
	for _, c := range []struct {
		places, text string
		options      Options
		message      string
	}{
		{abc, list + "a,b,0\nb,a,0\na,c,0", Options{}, "t.csv:2:5: every cost is 0"},
		{abc, ",a,b,c\na,0,0,0\nb,0,0,3\nc,0,3,0", Options{}, "4 of 6 pairs of different places cost 0, such as a to b"},
		{abc, list + "a,b,1 hour\nb,a,50", Options{}, `t.csv:3:5: expected a duration like the "1 hour" on line 2, found "50"`},
		{abc, list + "a,b,1:05:00\nb,a,45:10", Options{}, `"45:10" could be hours and minutes, or minutes and seconds`},
		{abc, "a,0,1,2\nb,1,0,far\nc,2,3,0", Options{}, `t.csv:2:7: expected a number, found "far"`},
		{abc, list + "#REF!,b,1\na,c,2\nc,b,1\nb,a,3", Options{}, `t.csv:2:1: "#REF!" is no object`},
		{abc, "action,level,lower\n(drive * a b),1,2\n#N/A,1,3", Options{}, `t.csv:3:1: expected an action, found the spreadsheet error "#N/A"`},
		{abc, list + "a,b,850 m", Options{}, `expected a number, found "850 m"`},
		{abc, list + "a,b,1", Options{Ways: "two"}, `table.Options.Ways needs one or both, not "two"`},
		{abc, list + "a,b,1", Options{Sheet: "x"}, "applies only to an .xlsx workbook"},
		{abc, list + "a,b,1", Options{For: "(drive * ?p ?q) (drive * ?q ?p)"}, "two patterns that both mean (drive * ?from ?to)"},
		{abc, "to,fee\na,1", Options{Ways: "both"}, "needs a table of origins and destinations"},
		{"1 2 3", "bus,site,shop,km\n1,1,2,5\n1,2,3,4", Options{}, `the columns "bus", "site", "shop" could all hold places`},
		{"0 1 2", "0,1,2\n1,0,2\n2,2,0", Options{}, "put the objects' names"},
		{"muhle muehle", "from,to,km\nMühle,muhle,1", Options{}, "fits both muhle and muehle"},
		{"mill bridge", ",Mühle,Brücke\nMühle,0,1\nBrücke,2,0", Options{}, `t.csv:2:1: the label "Mühle" matches none of the task's objects`},
		{"mill bridge", "A,B,km\nmill,Brige,1", Options{}, "did you mean bridge?"},
	} {
		_, err := match(t, roundTask(t, c.places), c.text, c.options)
		assert.ErrorContains(t, err, c.message, c.text)
	}
}

func TestSpellingsOfDurations(t *testing.T) {
	for text, expected := range map[string]float64{
		"1 day 10 hours": 122400, "1 hour 5 mins": 3900, "1 min": 60, "1h05": 3900, "1h5m30s": 3930, "1,5 h": 5400, "754s": 754,
		"2 Std. 3 Min.": 7380, "0:12:00": 720, "25:00:00": 90000, "1 day, 0:00:01.500000": 86401.5, "0 days 00:12:00": 720, "PT1H5M": 3900, "PT5M": 300, "P1D": 86400,
	} {
		seconds, form := parseDuration(text)
		assert.Equal(t, clearDuration, form, text)
		assert.Equal(t, expected, seconds, text)
	}
	for _, text := range []string{"12", "12 km", "5 mins 1 hour", "1 hour 5", "0:75:00", "1,234 min", "P1M", "PT", "5 ms", "2026-01-02 08:00:00", "-5 min"} {
		_, form := parseDuration(text)
		assert.Equal(t, noDuration, form, text)
	}
}

func TestEachReadingHasItsOwnVersion(t *testing.T) {
	all := []Options{{}, {Ways: "one"}, {Ways: "both"}, {Zero: "no-route"}, {Unit: "hours"}, {For: "(drive * ?from ?to) (drive * ?to ?from)"}}
	versions := map[string]bool{}
	for _, options := range all {
		versions[mustMatch(t, roundTask(t, "a b"), ",a,b\na,0,1h\nb,,0", options).Describe().Version] = true
	}
	assert.Len(t, versions, len(all))
}

// Small costs among numbered places are the hardest to tell apart.
func TestRandomTablesOfNumbersAreReadRight(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		size, first := 3+random.IntN(3), random.IntN(2)
		var names, expected []string
		var list, side, top string
		for from := range size {
			names = append(names, fmt.Sprint(first+from))
			var row, others []string
			for to := range size {
				cost := "0"
				if from != to {
					cost = fmt.Sprint(1 + random.IntN(6))
					others = append(others, cost)
				}
				row = append(row, cost)
				list += fmt.Sprintf("%d,%d,%s\n", first+from, first+to, cost)
			}
			expected = append(expected, strings.Join(others, " "))
			top += strings.Join(row, ",") + "\n"
			side += names[from] + "," + strings.Join(row, ",") + "\n"
		}
		places, header := strings.Join(names, " "), strings.Join(names, ",")+"\n"
		task := roundTask(t, places)
		for _, text := range []string{list, "i,j,w\n" + list, "level_0,level_1,0\n" + list, side, header + top, "," + header + side} {
			table, err := match(t, task, text, Options{})
			require.NoError(t, err, text)
			require.Equal(t, strings.Join(expected, " | "), costs(t, table, places), text)
		}
	}
}

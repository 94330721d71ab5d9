package table

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

const clean = header + "(drive * a b),1,2.5,1200\n(drive * a b),2,27,40.125\n"

func savedForms(t testing.TB) map[string]string {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(clean, ",", "\t"))
	require.NoError(t, err)
	return map[string]string{
		"clean":            clean,
		"mark and CRLF":    "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"UTF-16 and tabs":  utf16,
		"semicolons":       "sep=;\n" + strings.NewReplacer(",", ";", ".", ",", "1200", "1.200").Replace(clean),
		"upper case":       strings.ToUpper(clean),
		"title":            "Costs, 5\" wheels; lower is better,,,\n,,,\n" + clean,
		"blank rows":       strings.ReplaceAll(clean, "\n", "\n\n , ,,\n# a \"note\n"),
		"spaces":           strings.NewReplacer(",", " ,\u00a0", "(", " ( ", " a", "\u00a0 a").Replace(clean),
		"no header":        strings.TrimPrefix(clean, header),
		"no parentheses":   strings.NewReplacer("(", "", ")", "").Replace(clean),
		"bare first row":   "drive * a b,1,2.5,1200\n(drive * a b),2,27,40.125\n",
		"title like a row": "Week,3,2026\n" + clean,
		"numbered rows":    "#," + header + "1,(drive * a b),1,2.5,1200\n# a \"note\n2,(drive * a b),2,27,40.125\n",
		"joined files":     clean + "\ufeff" + clean,
		"quoted":           header + `"(drive * a b)", "1.0","2.5","1,200.00"` + "\n" + `"(drive * a b)","2",27,"40.125",,`,
		"quoted commas":    header + `(drive * a b),1,"2,5",1 200` + "\n" + `(drive * a b),2,2.7E+01,"40,1250"`,
		"other columns":    ",Upper bound,note,lower_bound,Action,Level\n0,1200,\"a\nb\",2.5,(drive * a b),1\n1,40.125,,27,(drive * a b),2\n",
	}
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for name, text := range savedForms(t) {
		t.Run(name, func(t *testing.T) {
			table := mustParse(t, text)
			assert.Equal(t, "1:2.5..1200 2:27..40.125 nested", spell(t, table, "drive van a b"))
			assert.Empty(t, table.Unmatched())
		})
	}
}

func TestALoneAmbiguousNumberFollowsTheSeparator(t *testing.T) {
	assert.Equal(t, "1:1.234..", spell(t, mustParse(t, "(a),1,1.234"), "a"))
	assert.Equal(t, "1:1.234..", spell(t, mustParse(t, "(a);1;1,234"), "a"))
}

func TestErrorsArePositioned(t *testing.T) {
	for text, message := range map[string]string{
		"":                              "t.csv: found no header",
		"drive van1 * *,1,x":            `t.csv:1:18: expected a number, found "x"`,
		"PK\x03\x04":                    "t.csv: the workbook is damaged",
		header:                          "t.csv: the table has a header but no rows",
		"action,lower\n(a),1":           `t.csv:1:1: the header has no column "level"`,
		"action,level,lower,lower":      `t.csv:1:20: the column "lower" appears in two places`,
		"action,level,lower,uper":       `t.csv:1:20: unknown column "uper"; did you mean upper?`,
		"Title\n" + header + "(a),1,x":  `t.csv:3:7: expected a number, found "x"`,
		"id," + header + "#1,(a),1,2":   "t.csv:2:1: this could be a comment or a row",
		header + "(a),1,NaN":            "t.csv:2:7: expected a number",
		header + "(a),1,0x10":           "t.csv:2:7: expected a number",
		header + "(a),1,1 2":            "t.csv:2:7: expected a number",
		header + "(a),1,,4":             "t.csv:2:7: expected a number, found an empty cell",
		header + "(a),1,-1":             `t.csv:2:7: the bound "-1" is negative`,
		header + "(a),1,5,4":            "t.csv:2:7: the lower bound 5 is above the upper bound 4",
		header + "(a),0,1":              "t.csv:2:5: expected a level from 1 to",
		header + "(a),1.5,1":            "t.csv:2:5: expected a level",
		header + "(a),1,2,5,3,5":        "t.csv:2:11: this row has more cells",
		header + "(a b,1,2":             "t.csv:2:1: expected an action",
		header + "(a ?x),1,2":           "t.csv:2:1: expected a name, or a lone *",
		header + "\"(a),1,2\n":          "t.csv:2:",
		header + "(a),1,infeasible,3":   "t.csv:2:18: an infeasible action has no upper bound",
		header + "(a),1,2\n(A),1,3":     "t.csv:3:1: line 2 gives (a) other bounds at level 1",
		header + `(a),1,"1,234"`:        `t.csv:2:7: "1,234" could mean 1234 or 1.234`,
		"(a);1;1.234":                   `t.csv:1:7: "1.234" could mean 1.234 or 1234`,
		"(a);1;1,5;2.5\n(b);1;1,234;\n": `t.csv:2:7: "1,234" could mean`,
	} {
		_, err := match(t, roundTask(t, places), text, Options{})
		assert.ErrorContains(t, err, message, text)
	}
	_, err := Read(filepath.Join(t.TempDir(), "missing.csv"), Options{})
	assert.ErrorContains(t, err, "missing.csv: cannot read the file")
}

func FuzzTable(f *testing.F) {
	for _, text := range savedForms(f) {
		f.Add([]byte(text))
	}
	for _, text := range exports {
		f.Add([]byte(text))
	}
	task := roundTask(f, places)
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := match(t, task, string(data), Options{})
		if err != nil {
			require.True(t, strings.HasPrefix(err.Error(), "t.csv:"), err)
			return
		} else if table.prices != nil {
			for _, entry := range table.prices[0].entries {
				require.True(t, 0 <= entry.lower && entry.lower <= entry.upper)
			}
			return
		}
		for _, row := range table.ladders.rows {
			words := strings.Split(row.pattern.text, " ")
			levels, _ := table.Ladder(words[0], words[1:])
			require.Contains(t, levels, row.level)
			require.GreaterOrEqual(t, row.answer.Lower, 0.0)
			require.True(t, !row.answer.HasUpper || row.answer.Lower <= row.answer.Upper)
		}
		require.Empty(t, table.Unmatched())
	})
}

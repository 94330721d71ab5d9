package pddl_test

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

func TestCases(t *testing.T) {
	warned := strings.Fields("no-metric duplicate-action-name undeclared-cost-function type-without-objects comma-after-type markdown-fence" +
		" number-inside-declaration idle-objects-of-unknown-type")
	rows := strings.Split(strings.TrimSpace(string(readSource(t, "testdata/cases/expected.tsv").Data)), "\n")
	for _, row := range rows[1:] {
		fields := strings.Split(row, "\t")
		t.Run(fields[0], func(t *testing.T) {
			_, warnings, err := pddl.Parse(t.Context(),
				readSource(t, "testdata/cases", fields[0], "domain.pddl"), readSource(t, "testdata/cases", fields[0], "problem.pddl"))
			if fields[1] != "31" || fields[0] == "negative-cost" { // only grounding tells whether that cost is used
				require.NoError(t, err)
				assert.Equal(t, slices.Contains(warned, fields[0]), len(warnings) > 0, warnings)
				return
			}
			for _, fault := range faultsOf(t, err) {
				assert.Equal(t, pddl.Invalid, fault.Severity)
			}
			assert.Regexp(t, fields[3], err.Error())
		})
	}
}

func TestHarmlessFormsMeanTheSame(t *testing.T) {
	plain, _, err := parseEdited(t, nil)
	require.NoError(t, err)
	for name, changes := range map[string]edits{
		"non-breaking spaces":    {" ", "\u00a0"},
		"wide spaces and tabs":   {"  ", "\u3000\t\u2009\f"},
		"zero-width characters":  {"road", "ro\u200bad", "(at", "\ufeff(\u200eat", "town", "to\u00adwn"},
		"typeset dashes":         {" - ", " – ", "total-cost", "total‑cost"},
		"full-width brackets":    {"(at a)", "（at a）"},
		"terminal colours":       {"(define", "\x1b[1;32m(define\x1b[0m\x1b[K"},
		"every bracket coloured": {"(", "\x1b[1m(\x1b[0m", ")", "\x1b[1m)\x1b[0m"},
		"ligatures":              {"define", "deﬁne"},
		"old Mac line ends":      {"\n", " ; remark (\r"},
		"DOS end mark":           {"(total-cost)))\n", "(total-cost)))\r\n\x1a"},
		"comment glued to name":  {"(at c)", "(at c;there\n)"},
		"comment at the end":     {"(total-cost)))\n", "(total-cost))) ; no line end"},
		"glued variables":        {" ?", "?"},
		"glued lists":            {" (", "("},
		"dash glued to name":     {" - town", "- town"},
		"dash glued to type":     {" - ", " -"},
		"dash glued to list":     {") - number", ")-number"},
		"glued keywords":         {"drive :parameters", "drive:parameters", ":adl :action", ":adl:action"},
		"needless requirements":  {":adl", ":adl :fluents :durative-actions :preferences :timed-initial-literals"},
		"types last":             {"(:types town)", "", "(toll ?a ?b)))))", "(toll ?a ?b)))) (:types town))"},
		"goal first":             {"(:goal (at c))", "", "(:domain d)", "(:goal (at c)) (:domain d)"},
		"effect first":           {":precondition (and (at ?a) (road ?a ?b))", "", "(toll ?a ?b)))", "(toll ?a ?b))) :precondition (and (at ?a) (road ?a ?b))"},
		"repeated sections":      {"town) (road", "town)) (:predicates (road", "a b c - town", "a - town) (:objects b c - town", "(at a)", "(at a)) (:init"},
		"repeated entries":       {"(at a)", "(at a) (at a) (= (toll a b) 2.0)", "a b c", "a b a c", "(:types town", "(:types town town object"},
		"no domain name":         {"(:domain d)", ""},
		"Lisp heading":           {"(define", "(in-package \"PDDL\")\n(define"},
		"undeclared total-cost":  {"(total-cost) - number", "", "(= (total-cost) 0)", ""},
		"bare total-cost":        {"(total-cost)", "total-cost"},
		"untyped functions":      {" - number", ""},
		"false atoms in init":    {"(at a)", "(at a) (not (at b)) (= a a) (not (= a b))"},
		"and in init":            {"(at a) (road a b)", "(and (at a) (road a b))"},
		"empty constraints":      {"(:goal", "(:constraints (and)) (:goal"},
		"either of one":          {"(?a ?b - town)", "(?a ?b - (either town town))"},
		"dash without names":     {"a b c - town", "a b c - town - object"},
	} {
		t.Run(name, func(t *testing.T) {
			task, warnings, err := parseEdited(t, changes)
			require.NoError(t, err)
			assert.Empty(t, warnings)
			assert.Equal(t, meaning(plain), meaning(task))
		})
	}
}

func TestNumberSpellings(t *testing.T) {
	for text, want := range map[string]string{
		"1e3": "1000", "1E+3": "1000", "25e-2": "1/4", ".5": "1/2", "+2": "2", "5.": "5", "010": "10", "-0.0": "0",
		"0.1": "1/10", "(/ 1 3)": "1/3", "(- 2)": "-2", "9007199254740993": "9007199254740993",
	} {
		task, _, err := parseEdited(t, edits{"(toll a b) 2", "(toll a b) " + text})
		require.NoError(t, err, text)
		assert.Equal(t, want, task.Functions[0].Values[0].Value.RatString(), text)
	}
	for _, text := range []string{"0x10", "1_000", "1/x", "1e", "1.2.3", "--1", "inf", "nan", "1e999999999999999999999", "1,5", "(+ 1 (toll b c))"} {
		_, _, err := parseEdited(t, edits{"(toll a b) 2", "(toll a b) " + text})
		assert.ErrorContains(t, err, "P:4:19: ", text)
	}
}

func TestCostArithmetic(t *testing.T) {
	task, _, err := parseEdited(t, edits{"(toll ?a ?b))", "(+ (* 2 (toll ?a ?b) 3) (/ 1 4) (- 5 2) (- 1)))"})
	require.NoError(t, err)
	value := task.Actions[0].Costs[0].Amount.Evaluate(func(*ast.Expression) *big.Rat { return big.NewRat(10, 1) })
	assert.Equal(t, "62.25", ast.FormatNumber(value))
}

func TestTypeHierarchies(t *testing.T) {
	for name, test := range map[string]struct {
		changes edits
		want    []int32
	}{
		"undeclared parent":    {edits{"types town", "types city - town", "c - town", "- town c - city"}, []int32{0, 1, 2}},
		"parent comes later":   {edits{"types town", "types port - city city - town town", "c - town", "- town c - port"}, []int32{0, 1, 2}},
		"either as parent":     {edits{"types town", "types port - (either quay town)", "c - town", "- town c - port"}, []int32{0, 1, 2}},
		"own parent":           {edits{"types town", "types town - town object - object"}, []int32{0, 1, 2}},
		"glued dash in types":  {edits{"types town", "types port- town", "c - town", "- town c - port"}, []int32{0, 1, 2}},
		"untyped object":       {edits{"c - town", "c - town d"}, []int32{0, 1, 2}},
		"supertype stays out":  {edits{"types town", "types town - place", "c - town", "c - town d - place"}, []int32{0, 1, 2}},
		"either as parameter":  {edits{"types town", "types town port", "(?a ?b - town)", "(?a ?b - (either port town))", "c - town", "c - town d e - port f"}, []int32{0, 1, 2, 3, 4}},
		"name ends with dash":  {edits{"c - town", "c d- e - town"}, []int32{0, 1, 2, 3, 4}},
		"one name, many roles": {edits{"road", "town", "c - town", "c town - town", "drive", "town"}, []int32{0, 1, 2, 3}},
	} {
		t.Run(name, func(t *testing.T) {
			task, warnings, err := parseEdited(t, test.changes)
			require.NoError(t, err)
			assert.Empty(t, warnings)
			assert.Equal(t, test.want, task.Types[task.Actions[0].Parameters[0].Type].Objects)
		})
	}
}

func TestUnusualAtoms(t *testing.T) {
	for want, changes := range map[string]edits{
		"(town b)":     {"(and (at ?a)", "(and (town ?a) (at ?a)"},
		"(at 10)":      {"a b c", "a b c 10", "(at a)", "(at 10)"},
		"(at 10 a)":    {"a b c", "a b c 10", "(at ", "(in ", "road", "at", "(in a)", "(at 10 a)"},
		"(assign a b)": {"road", "assign"},
		"(increase a)": {"(at ", "(increase "},
		"(at? a)":      {"(at ", "(at? "},
		"(at zürich)":  {"a b c", "a b c ZÜRICH", "(at a)", "(at zu\u0308rich)"},
		"(at x:1)":     {"a b c", "a b c x:1", "(at a)", "(at x:1)"},
	} {
		task, warnings, err := parseEdited(t, changes)
		require.NoError(t, err, want)
		assert.Empty(t, warnings)
		assert.Contains(t, meaning(task), want)
	}
}

func TestBothInOneFile(t *testing.T) {
	both := readSource(t, "testdata/cases/plain/domain.pddl")
	both.Data = append(both.Data, readSource(t, "testdata/cases/plain/problem.pddl").Data...)
	task, _, err := pddl.Parse(t.Context(), both, both)
	require.NoError(t, err)
	assert.Len(t, task.Init, 4)
}

func TestStrata(t *testing.T) {
	task, _, err := parseEdited(t, edits{"(:action", `(:derived (top) (imply (even) (base)))
		(:derived (even) (or (odd) (not (not (base))))) (:derived (odd) (and (even) (not (base))))
		(:derived (base) (forall (?t) (not (at ?t)))) (:action`})
	require.NoError(t, err)
	strata := map[string]int{}
	for _, predicate := range task.Predicates[2:] {
		assert.True(t, predicate.Derived)
		strata[predicate.Name] = predicate.Stratum
	}
	assert.Equal(t, map[string]int{"base": 0, "even": 1, "odd": 1, "top": 2}, strata)
}

func TestWarnings(t *testing.T) {
	for want, changes := range map[string]edits{
		"P:1:30: warning: the problem is for the domain e, but the domain given is d": {"(:domain d)", "(:domain e)"},
		"D:2:18: warning: unknown requirement :adll is ignored; did you mean :adl?":   {":adl", ":adll"},
		"D:8:40: warning: action costs are ignored":                                   {"(:metric minimize (total-cost))", ""},
		"P:6:3: warning: no action increases total-cost":                              {"(increase (total-cost) (toll ?a ?b))", ""},
		"D:7:28: warning: a is not among the domain's :constants":                     {"(and (at ?a)", "(and (at a)"},
		"P:2:26: warning: a is declared as both town and port":                        {"types town", "types town port", "c - town", "c - town a - port"},
		"P:3:14: warning: d is not of type town, which argument 1 of at":              {"c - town", "c - town d", "(at a)", "(at d)"},
		"D:7:28: warning: ?v is not of type town, which argument 1 of at":             {"types town", "types town van", "(?a ?b - town)", "(?a ?b - town ?v - van)", "(and (at ?a)", "(and (at ?v)"},
		"D:3:11: warning: object is the type of all objects":                          {"types town", "types object - town"},
		"P:2:26: warning: d-town is one name with no type":                            {"c - town", "c - town d-town"},
		"D:6:24: warning: action x repeats":                                           {"(:action", "(:action x) (:action x) (:action"},
	} {
		_, warnings, err := parseEdited(t, changes)
		require.NoError(t, err, want)
		if assert.Len(t, warnings, 1, want) {
			assert.Contains(t, warnings[0].String(), want)
		}
	}
}

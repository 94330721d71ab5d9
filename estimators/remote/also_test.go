package remote

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

// deliveredBy takes a reply as both a child and a service do.
func deliveredBy(t *testing.T, members string) (delivered []estimators.Answer, _ error) {
	t.Helper()
	e := newExchange(1, []estimators.Request{{Level: 1, Action: "go"}}, nil, func(_ int, answer estimators.Answer) { delivered = append(delivered, answer) })
	e.next(nil)
	reply, err := decodeLine([]byte(`{"id": 1, ` + members + "}"))
	require.NoError(t, err)
	err = e.accept(&reply)
	return delivered, err
}

func TestRepliesOfRealToolsAreRead(t *testing.T) {
	for members, want := range map[string]estimators.Answer{
		`"unknown": true`:                          {Unknown: true},
		`"unknown": true, "lower": 2, "given": []`: {Unknown: true, Lower: 2, Given: estimators.NewGiven()},
		`"upper": Infinity`:                        {Unknown: true},
		`"upper": Infinity, "guess": 0`:            {HasGuess: true},
		`"lower": 0, "upper": Infinity`:            {},
		`"lower": 0, "upper": 1e99`:                {Upper: 1e99, HasUpper: true},
		`"upper": 1e99`:                            {Unknown: true},
		`"upper": 6`:                               {Upper: 6, HasUpper: true},
		`"guess": 0, "also": [], "data": null`:     {HasGuess: true},
		`"lower": 1, "data": {"at": [0, "a, b]"]}`: {Lower: 1, Data: `{"at":[0,"a, b]"]}`},
	} {
		delivered, err := deliveredBy(t, members)
		require.NoError(t, err, members)
		require.Equal(t, []estimators.Answer{want}, delivered, members)
	}
	delivered, err := deliveredBy(t, `"infeasible": true, "also": [{"action": "back", "args": [], "level": 2.0, "upper": 3}, {"guess": 4}]`)
	require.NoError(t, err)
	require.Equal(t, []estimators.Volunteered{
		{Action: "back", Args: []string{}, Level: 2, Answer: estimators.Answer{Upper: 3, HasUpper: true}},
		{Answer: estimators.Answer{Guess: 4, HasGuess: true}},
	}, delivered[0].Also.Answers())

	_, err = deliveredBy(t, `"lower_bound": 1, "upper": 6`)
	require.ErrorContains(t, err, `has no "lower", and "lower_bound" means nothing`)
	require.Contains(t, string(toWire(1, estimators.Request{Retry: 1}, nil).appendTo(nil)), `"attempt":2`)
}

func TestFunctionsAreDescribedAskedAboutAndVolunteered(t *testing.T) {
	described, err := parseProfile([]byte(`{"protocol": 1, "name": "traffic", "functions": ["travel"], "ignores": {"travel": ["?v"]}, "levels": ["edge"]}`), nil)
	require.NoError(t, err)
	require.Equal(t, []string{"travel"}, described.Functions)
	require.Equal(t, map[string][]string{"travel": {"?v"}}, described.Ignores)

	request := estimators.Request{Level: 1, Function: "travel", Args: []string{"a", "b"}}
	require.Equal(t, "(travel a b) at level 1", request.String())
	require.JSONEq(t, `{"id": 7, "level": 1, "function": "travel", "args": ["a", "b"], "cost": 0, "state": []}`,
		string(toWire(7, request, described.Levels).appendTo(nil)))

	delivered, err := deliveredBy(t, `"lower": 1, "also": [{"function": "drain", "lower": 3}]`)
	require.NoError(t, err)
	require.Equal(t, []estimators.Volunteered{{Function: "drain", Answer: estimators.Answer{Lower: 3}}}, delivered[0].Also.Answers())
}

func TestAMalformedAlsoIsNamedAndItsReplyKept(t *testing.T) {
	for also, message := range map[string]string{
		`{"lower": 1}`:                                          "not a list of replies",
		`[{"lower": 1}, null]`:                                  `entry 2 of "also": it is null, not a reply`,
		`[{"args": ["a"]}]`:                                     `has no "lower"`,
		`[{"args": [1], "lower": 1}]`:                           "not a list of names",
		`[{"action": 3, "lower": 1}]`:                           "not a name",
		`[{"function": "", "lower": 1}]`:                        "not a name",
		`[{"action": "go", "function": "far", "lower": 1}]`:     "names both",
		`[{"level": 0, "lower": 1}]`:                            "not a whole number from 1",
		`[{"Args": ["a"], "lower": 1}]`:                         `it has the key "Args"`,
		`[{"lower": 1, "also": []}]`:                            "of its own",
		`[{"lower": 1, "guess": "plenty"}]`:                     "not a number",
		"[" + strings.Repeat("{},", estimators.MaxAlso) + "{}]": "above the limit of 100000",
	} {
		delivered, err := deliveredBy(t, `"lower": 5, "also": `+also)
		require.ErrorContains(t, err, message)
		require.Equal(t, []estimators.Answer{{Lower: 5}}, delivered)
	}
}

func TestKeysThatLookLikeSlipsAreNamed(t *testing.T) {
	for members, want := range map[string]string{
		`"uper": 2`:                                       `"uper" means nothing in the protocol and is ignored; did you mean "upper"?`,
		`"upperBound": 2`:                                 `did you mean "upper"?`,
		`"unkown": true`:                                  `did you mean "unknown"?`,
		`"also": [{"lower": 1, "gues": 2}]`:               `did you mean "guess"?`,
		`"also": [{"lower": 1, "levle": 2}]`:              `did you mean "level"?`,
		`"upper": 2, "uper": 3, "note": "", "seconds": 1`: "",
	} {
		var said string
		e := newExchange(1, []estimators.Request{{Level: 1, Action: "go"}}, nil, func(int, estimators.Answer) {})
		e.warnings = newWarnings(Options{Warn: func(message string) { said += message }})
		e.next(nil)
		reply, err := decodeLine([]byte(`{"id": 1, "lower": 1, ` + members + "}"))
		require.NoError(t, err)
		require.NoError(t, e.accept(&reply))
		require.Contains(t, said, want)
		require.Equal(t, want == "", said == "", members)
	}
}

package remote

import (
	"encoding/json"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

func TestRequestsOnTheWire(t *testing.T) {
	levels := []estimators.Scope{estimators.PerAction, estimators.PerEdge}
	for text, request := range map[string]estimators.Request{
		`{"id":7,"level":1,"action":"wait","args":[],"cost":12}`:                         {Level: 1, Action: "wait", Cost: 12},
		`{"id":7,"level":2,"action":"wait","args":[],"cost":0.5,"state":[]}`:             {Level: 2, Action: "wait", Cost: 0.5},
		`{"id":7,"level":2,"action":"go","args":["a\"b"],"cost":0,"state":["(at van)"]}`: {Level: 2, Action: "go", Args: []string{`a"b`}, State: []string{"(at van)"}},
	} {
		found, err := json.Marshal(toWire(7, request, levels))
		require.NoError(t, err)
		assert.Equal(t, text, string(found))
	}
}

func TestGoodReplies(t *testing.T) {
	for text, want := range map[string]estimators.Answer{
		`{"id": 7, "lower": 24, "upper": 31.5}`:                                   {Lower: 24, Upper: 31.5, HasUpper: true},
		`{"id": 7, "lower": 0, "upper": 0}`:                                       {HasUpper: true},
		`{"id": 7.0, "lower": 2e1, "final": true, "note": "hi"}`:                  {Lower: 20, Final: true},
		`{"id": 7, "lower": 1, "spread": [NaN, -Infinity], "note": "NaN \" NaN"}`: {Lower: 1},
		`{"id": 7, "lower": 1, "Lower": 2, "LOWER": "x"}`:                         {Lower: 1},
		`{"id": 7, "lower": 0.30000000000000004, "upper": 0.3}`:                   {Lower: 0.30000000000000004, Upper: 0.3, HasUpper: true},
		`{"id": 7, "lower": 1, "given": []}`:                                      {Lower: 1, Given: estimators.NewGiven()},
		`{"id": 7, "infeasible": true, "given": ["(not (free a))"]}`:              {Infeasible: true, Given: estimators.NewGiven("(not (free a))")},
		`{"id": 7, "infeasible": true}`:                                           {Infeasible: true},
		`{"id": 7, "lower": 1, "upper": Infinity}`:                                {Lower: 1},
		`{"id": 7, "lower": 1, "upper": null, "error": "", "final": false }`:      {Lower: 1},
	} {
		reply, err := decode[wireReply]([]byte(text))
		require.NoError(t, err)
		var answers []estimators.Answer
		e := newExchange(7, drives(1), nil, func(_ int, answer estimators.Answer) { answers = append(answers, answer) })
		e.next(nil)
		require.NoError(t, e.accept(&reply))
		assert.Equal(t, []estimators.Answer{want}, answers, text)
	}
}

func TestAKeyWithCapitalsIsReadAndNamedOnce(t *testing.T) {
	var heard []string
	child := start(t, Options{Warn: func(message string) { heard = append(heard, message) }}, "reply", `{"id": ID, "Lower": 4}`)
	requireDoubles(t, child, 3)
	requireDoubles(t, child, 3)
	require.Len(t, heard, 1)
	assert.Contains(t, heard[0], `"Lower" is read as "lower"`)
}

func TestDescriptions(t *testing.T) {
	found, err := parseProfile([]byte("\ufeff"+`{"protocol": 1, "name": "n", "version": 3, "levels": ["edge"],
		"floor": true, "nested": true, "actions": ["drive"], "author": NaN,
"ignores": {"drive": ["?v"]}, "latency": [0.02], "price": [0.5]}`), nil)
	require.NoError(t, err)
	assert.Equal(t, estimators.Description{
		Name: "n", Version: "3", Levels: []estimators.Scope{"edge"}, Floor: true, Nested: true, Actions: []string{"drive"},
		Ignores: map[string][]string{"drive": {"?v"}}, Latency: []time.Duration{20 * time.Millisecond}, Price: []float64{0.5},
	}, found.Description)

	for text, message := range map[string]string{
		`{"protocol": 1, "name": "n", "levels": ["edge"], "latency": [0, 1]}`: `"latency" needs one number for each level`,
		`{"protocol": 1, "name": "n", "levels": ["edge"], "price": [-1]}`:     `"price" has the negative number -1`,
		`{"protocol": 1, "name": "n", "levels": ["edge"], "batch": 1.5}`:      `"batch" is 1.5`,
		`{"protocol": 1, "name": "n", "levels": ["edge"], "ignores": ["?v"]}`: `"ignores" cannot be a JSON array`,
		`<html>`:                        "found: <html>",
		`{"name": "n"}`:                 "expected a description",
		`{"protocol": 2, "levels": 3}`:  "it speaks protocol 2, and this planner only protocol 1",
		`{"protocol": 1, "levels": 3}`:  `"levels" cannot be a JSON number`,
		`{"protocol": 1, "floor": "y"}`: `"floor" cannot be a JSON string`,
		`{"protocol": 1}`:               `has no "name"`,
		`{"protocol": 1, "name": "n"}`:  `has no "levels"`,
		`{"protocol": 1, "name": "n", "levels": ["action", "state"]}`: `level 2 as "state"`,
	} {
		_, err := parseProfile([]byte(text), nil)
		assert.ErrorContains(t, err, message)
	}
}

func FuzzDescription(f *testing.F) {
	f.Add([]byte(testDescription))
	f.Add([]byte(`{"protocol": "1", "name": "n", "version": null, "levels": ["edge"], "actions": []}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		if description, err := parseProfile(data, nil); err == nil {
			require.NotEmpty(t, description.Name)
			require.NotEmpty(t, description.Levels)
			require.Subset(t, []estimators.Scope{estimators.PerAction, estimators.PerEdge}, description.Levels)
		}
	})
}

func FuzzReplies(f *testing.F) {
	f.Add([]byte(`{"id": 2, "lower": 1, "upper": Infinity}` + "\n" + `{"id": 1, "infeasible": true}`))
	f.Add([]byte(`[{"id": 1, "lower": NaN}, {"id": 1, "lower": 2, "final": true}, {"id": 1e99, "error": "x"}]`))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, receive := range []func(*exchange, []byte) error{new(Child).receive, acceptArray} {
			delivered := map[int]bool{}
			e := newExchange(1, drives(2), nil, func(i int, answer estimators.Answer) {
				require.False(t, delivered[i] || math.IsNaN(answer.Lower) || math.IsNaN(answer.Upper))
				delivered[i] = true
			})
			e.appendArray(nil, 2, nil)
			if err := receive(e, data); err != nil {
				require.ErrorContains(t, err, "at level 1")
			} else {
				require.Len(t, delivered, e.received)
			}
		}
	})
}

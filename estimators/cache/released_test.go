package cache

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

// The second release stored the answers of releasedGivens in this file. Before that it
// stored one about the road from a to b, and forgot it. The file must never be written anew.
const releasedWithGivens = "testdata/30ad0ec.db"

var vans = estimators.Description{Name: "vans", Version: "2", Ignores: map[string][]string{"drive": {"?v"}}}

func drive(level int, to, cargo string) estimators.Request {
	request := estimators.Request{Level: level, Action: "drive", Args: []string{"?v", "a", to}, Cost: 2.5}
	if cargo != "" {
		request.State, request.Values = []string{"(in " + cargo + " van)"}, map[string]float64{"(fuel van)": 1.5, "(load van)": 2}
	}
	return request
}

var releasedGivens = []struct {
	estimators.Request
	estimators.Answer
}{
	{drive(1, "b", ""), estimators.Answer{Lower: 1, Upper: 20, HasUpper: true}},
	{drive(1, "c", ""), estimators.Answer{Lower: 0.1, Final: true}},
	{drive(2, "b", "books"), estimators.Answer{Lower: 3, Given: estimators.NewGiven("(in books ?v)", "(<= (fuel ?v) 3)")}},
	{drive(2, "b", "piano"), estimators.Answer{Infeasible: true, Given: estimators.NewGiven("(in piano ?v)")}},
	{drive(2, "b", "lamp"), estimators.Answer{Lower: 4}},
	{drive(2, "d", "books"), estimators.Answer{Lower: 5, Given: estimators.NewGiven()}},
}

func TestACacheOfTheSecondReleaseOpensWholeAndKeepsItsGivens(t *testing.T) {
	path := write(t, content(t, releasedWithGivens))
	c := open(t, path, 0)
	for _, stored := range releasedGivens {
		found, _, err := c.Lookup(vans, stored.Request)
		require.NoError(t, err)
		assert.Equal(t, stored.Answer, found)
	}
	assert.False(t, has(t, c, vans, drive(2, "b", "forgotten")))

	another := estimators.Answer{Lower: 9, Given: estimators.NewGiven("(heavy ?v)")}
	require.NoError(t, c.Store(vans, drive(2, "b", "books"), another))
	require.NoError(t, c.Close())
	answers, err := open(t, path, 0).LookupGiven(vans, drive(2, "b", ""))
	require.NoError(t, err)
	assert.Equal(t, []estimators.Answer{releasedGivens[2].Answer, releasedGivens[3].Answer, another}, answers)
}

package cache

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

func requireWithdrawn(t *testing.T, c *Cache, count int, estimator string, patterns ...string) {
	t.Helper()
	withdrawn, _, err := c.Withdraw(estimator, patterns...)
	require.NoError(t, err)
	require.Equal(t, count, withdrawn, patterns)
}

func TestWithdrawDropsWhatFitsAndNothingElse(t *testing.T) {
	path := filepath.Join(t.TempDir(), "answers.db")
	c, other := open(t, path, 0), estimators.Description{Name: "other"}
	shared := estimators.Request{Level: 2, Action: "drive", Args: []string{"?v", "a", "b"}, State: []string{"(at v a)"}}
	back := estimators.Request{Level: 1, Action: "drive", Args: []string{"?v", "b", "a"}}
	travel := estimators.Request{Level: 1, Function: "travel", Args: []string{"a", "b"}}
	for _, literal := range []string{"(wet)", "(not (wet))"} { // the first is set aside
		require.NoError(t, c.Store(traffic, shared, estimators.Answer{Given: estimators.NewGiven(literal)}))
		require.NoError(t, c.flush(false))
	}
	for _, request := range []estimators.Request{back, travel} {
		require.NoError(t, c.Store(traffic, request, answer(1)))
		require.NoError(t, c.Store(other, request, answer(1)))
	}

	requireWithdrawn(t, c, 0, "", "(drive a b)", "(travel b *)")
	requireWithdrawn(t, c, 2, "", "(DRIVE van7 a *)")
	requireWithdrawn(t, c, 1, "traffic", "travel")
	require.NoError(t, c.Close())

	c = open(t, path, 0)
	givens, err := c.LookupGiven(traffic, shared)
	require.NoError(t, err)
	require.Empty(t, givens)
	require.False(t, has(t, c, traffic, shared))
	require.False(t, has(t, c, traffic, travel))
	require.True(t, has(t, c, other, travel))
	require.True(t, has(t, c, traffic, back))
	require.EqualValues(t, formatVersion, content(t, path)[versionAt+3], "earlier releases still read it")
}

func TestWithdrawHidesTheAnswersOfEarlierReleases(t *testing.T) {
	path := write(t, content(t, "testdata/version1.db"))
	c := open(t, path, 0)
	gone := request(3)
	withdrawn, unnamed, err := c.Withdraw("", "(drive * 3)")
	require.NoError(t, err)
	require.Equal(t, []int{0, 8}, []int{withdrawn, unnamed})
	for range 2 {
		for i := range 8 {
			require.Equal(t, i != 3, has(t, c, traffic, request(i)))
		}
		require.NoError(t, c.Close())
		c = open(t, path, 0)
	}
	require.EqualValues(t, versionWithWithdrawals, content(t, path)[versionAt+3], "they would use the hidden answer")

	require.NoError(t, c.Store(traffic, gone, answer(3)))
	require.NoError(t, c.Close())
	requireAnswers(t, open(t, path, 0), 8)
}

func TestAHiddenGivenStaysHiddenBesideANewOne(t *testing.T) {
	c := open(t, write(t, content(t, releasedWithGivens)), 0)
	asked := releasedGivens[2].Request
	before, err := c.LookupGiven(vans, asked)
	require.NoError(t, err)
	require.NotEmpty(t, before)
	requireWithdrawn(t, c, 0, "vans", "drive")
	fresh := estimators.Answer{Lower: 1, Given: estimators.NewGiven("(new)")}
	require.NoError(t, c.Store(vans, asked, fresh))
	require.NoError(t, c.flush(false))
	after, err := c.LookupGiven(vans, asked)
	require.NoError(t, err)
	require.Equal(t, []estimators.Answer{fresh}, after)
}

package cache

import (
	"bytes"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

// The model is a list of what was stored, oldest first.
func TestStoreForgetAndReopenAgainstAPlainList(t *testing.T) {
	type question struct{ place, level, state, fuel int }
	type stored struct {
		question
		answer estimators.Answer
	}
	var model []stored
	random, path := rand.New(rand.NewPCG(1, 2)), filepath.Join(t.TempDir(), "c")
	givens := []estimators.Given{{}, estimators.NewGiven(), estimators.NewGiven("(heavy ?v)"), estimators.NewGiven("(load ?v n2)", "(<= (fuel ?v) 3)")}
	c := open(t, path, 0)
	for step := range 600 {
		q := question{random.IntN(2), 1 + random.IntN(2), random.IntN(3), random.IntN(2)}
		r := request(q.place)
		r.Level, r.State, r.Values = q.level, []string{strconv.Itoa(q.state)}, map[string]float64{"(fuel van)": float64(q.fuel)}
		var exact estimators.Answer
		var wanted []estimators.Answer
		for _, s := range model {
			if s.question == q {
				exact = s.answer
			}
			if s.place == q.place && s.level == q.level && s.answer.Given.IsSet() {
				wanted = append(wanted, s.answer)
			}
		}
		found, ok, err := c.Lookup(traffic, r)
		require.NoError(t, err)
		require.Equal(t, exact, found, step)
		require.Equal(t, exact != estimators.Answer{}, ok, step)
		all, err := c.LookupGiven(traffic, r)
		require.NoError(t, err)
		require.Equal(t, wanted, all, step)

		switch move := random.IntN(40); move {
		case 0:
			require.NoError(t, c.Forget(traffic, r))
			model = slices.DeleteFunc(model, func(s stored) bool { return s.place == q.place })
		case 1, 2:
			require.NoError(t, c.Close())
			c = open(t, path, 0)
		default:
			a := answer(step)
			a.Given = givens[move%len(givens)]
			require.NoError(t, c.Store(traffic, r, a))
			isReplaced := func(s stored) bool {
				return s.question == q && (!s.answer.Given.IsSet() || s.answer.Given == a.Given)
			}
			model = append(slices.DeleteFunc(model, isReplaced), stored{q, a})
		}
	}
}

func TestAnswersWithAGivenExpireAndHaveChecksums(t *testing.T) {
	path := filled(t, "c", 0)
	c := open(t, path, time.Hour)
	require.NoError(t, c.Store(traffic, request(0), estimators.Answer{Given: estimators.NewGiven("(load ?v n2)")}))
	require.NoError(t, c.flush(false))
	c.now = func() time.Time { return time.Now().Add(2 * time.Hour) }
	answers, err := c.LookupGiven(traffic, request(0))
	require.NoError(t, err)
	assert.Empty(t, answers)
	require.NoError(t, c.Close())
	assert.ErrorContains(t, c.Store(traffic, request(0), answer(0)), "closed")

	_, err = Open(write(t, bytes.ReplaceAll(content(t, path), []byte("?v n2"), []byte("?v n3"))), Options{})
	assert.ErrorContains(t, err, "checksum")
}

func TestAnExpiredAnswerIsReplacedWhateverItsGiven(t *testing.T) {
	path := filled(t, "c", 0)
	c := open(t, path, time.Hour)
	require.NoError(t, c.Store(traffic, request(0), estimators.Answer{Lower: 1, Given: estimators.NewGiven("(old)")}))
	require.NoError(t, c.flush(false))
	c.now = func() time.Time { return time.Now().Add(2 * time.Hour) }
	fresh := estimators.Answer{Lower: 2, Given: estimators.NewGiven("(new)")}
	require.NoError(t, c.Store(traffic, request(0), fresh))
	require.NoError(t, c.Close())

	answers, err := open(t, path, 0).LookupGiven(traffic, request(0))
	require.NoError(t, err)
	assert.Equal(t, []estimators.Answer{fresh}, answers)
}

// The file is what the first release saved in planning examples/delivery. It must never be written anew.
const released = "testdata/released.db"

var (
	delivery   = estimators.Description{Name: "delivery", Version: "1", Ignores: map[string][]string{"drive": {"?van"}}}
	firstDrive = estimators.Request{Level: 1, Action: "drive", Args: []string{"van", "depot", "mill"}, Cost: 120}
)

// requireReleased also checks that every row of the released file reads the same in c.
func requireReleased(t *testing.T, c *Cache) {
	t.Helper()
	found, _, err := c.Lookup(delivery, firstDrive)
	require.NoError(t, err)
	require.Equal(t, estimators.Answer{Lower: 64, Upper: 393, HasUpper: true}, found)

	original, err := openDatabase(released, access{readOnly: true})
	require.NoError(t, err)
	defer func() { assert.NoError(t, original.db.Close()) }()
	all, err := original.db.Prepare(allAnswers)
	require.NoError(t, err)
	rows := 0
	require.NoError(t, eachEntry(all, func(want entry) {
		found, _, err := c.file.read(want.id)
		require.NoError(t, err)
		require.Equal(t, want, found)
		rows++
	}))
	require.Equal(t, 148, rows)
}

func TestAReleasedCacheOpensWholeAndTakesGivens(t *testing.T) {
	path := write(t, content(t, released))
	c := open(t, path, 0)
	conditional := estimators.Answer{Lower: 1, Given: estimators.NewGiven("(at ?van depot)")}
	require.NoError(t, c.Store(traffic, request(0), conditional))
	require.NoError(t, c.Close())

	c = open(t, path, 0)
	requireReleased(t, c)
	answers, err := c.LookupGiven(traffic, request(0))
	require.NoError(t, err)
	assert.Equal(t, []estimators.Answer{conditional}, answers)
}

func TestForgettingReachesAnswersStoredWithTheIgnoredArgument(t *testing.T) {
	path := write(t, content(t, released))
	c := open(t, path, 0)
	masked, other := firstDrive, firstDrive
	masked.Args, other.Args = []string{"?van", "depot", "mill"}, []string{"?van", "mill", "depot"}
	require.NoError(t, c.Store(delivery, other, answer(1)))
	require.NoError(t, c.Forget(delivery, masked))
	require.NoError(t, c.Close())

	c = open(t, path, 0)
	assert.False(t, has(t, c, delivery, firstDrive))
	assert.True(t, has(t, c, delivery, other))
}

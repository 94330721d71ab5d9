package cache

import (
	"bytes"
	"database/sql"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
)

var traffic = estimators.Description{Name: "traffic", Version: "1"}

func request(i int) estimators.Request {
	return estimators.Request{Level: 3, Action: "drive", Args: []string{"van", strconv.Itoa(i)}, Cost: 12, State: []string{"(at van a)"}}
}

func answer(i int) estimators.Answer {
	return estimators.Answer{Lower: float64(i) + 0.1, Upper: float64(i) + 0.7, HasUpper: i&1 != 0, Final: i&2 != 0, Infeasible: i&4 != 0}
}

func open(t testing.TB, path string, ttl time.Duration) *Cache {
	t.Helper()
	c, err := Open(path, Options{TTL: ttl})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, c.Close()) })
	return c
}

// filled returns the path of a closed cache with the first n answers.
func filled(t testing.TB, name string, n int) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	c := open(t, path, 0)
	for i := range n {
		require.NoError(t, c.Store(traffic, request(i), answer(i)))
	}
	require.NoError(t, c.Close())
	return path
}

func requireAnswers(t testing.TB, c *Cache, n int) {
	t.Helper()
	for i := range n {
		stored, found, err := c.Lookup(traffic, request(i))
		require.NoError(t, err)
		require.True(t, found, i)
		require.Equal(t, answer(i), stored)
	}
}

func has(t *testing.T, c *Cache, estimator estimators.Description, request estimators.Request) bool {
	t.Helper()
	_, found, err := c.Lookup(estimator, request)
	require.NoError(t, err)
	return found
}

func content(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func write(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "cache.db")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

func TestAnswersLastInOneFileOfAnyName(t *testing.T) {
	names := []string{"cache.db", "a b#c%20&é'.db"}
	if runtime.GOOS != "windows" {
		names = append(names, "what?mode=ro", ":memory:", "file:x")
	}
	for _, name := range names {
		path := filled(t, name, 8)
		t.Chdir(filepath.Dir(path))
		requireAnswers(t, open(t, name, 0), 8)
		files, err := os.ReadDir(".")
		require.NoError(t, err)
		require.Len(t, files, 1)
		assert.NotEmpty(t, content(t, name))
	}
}

func TestAnswersAreVisibleBeforeAndAfterTheyAreWritten(t *testing.T) {
	c := open(t, write(t, nil), 0)
	for i := range maxUnsaved + 10 {
		require.NoError(t, c.Store(traffic, request(i), answer(i)))
	}
	requireAnswers(t, c, maxUnsaved+10)
}

// The fixture must never be written anew: it stands for the files that users have.
func TestFormatVersion1StillOpens(t *testing.T) {
	requireAnswers(t, open(t, write(t, content(t, "testdata/version1.db")), 0), 8)
}

func TestEveryPartOfTheQuestionIsInTheKey(t *testing.T) {
	c := open(t, filled(t, "c", 1), 0)
	require.True(t, has(t, c, traffic, request(0)))
	for part, change := range map[string]func(*estimators.Description, *estimators.Request){
		"name":     func(d *estimators.Description, _ *estimators.Request) { d.Name = "other" },
		"version":  func(d *estimators.Description, _ *estimators.Request) { d.Version = "2" },
		"boundary": func(d *estimators.Description, _ *estimators.Request) { d.Name, d.Version = "traffic1", "" },
		"level":    func(_ *estimators.Description, r *estimators.Request) { r.Level = 2 },
		"action":   func(_ *estimators.Description, r *estimators.Request) { r.Action = "fly" },
		"args":     func(_ *estimators.Description, r *estimators.Request) { r.Args = []string{"van0"} },
		"cost":     func(_ *estimators.Description, r *estimators.Request) { r.Cost = 12.5 },
		"state":    func(_ *estimators.Description, r *estimators.Request) { r.State = nil },
		"lists": func(_ *estimators.Description, r *estimators.Request) {
			r.Args, r.State = append(r.Args, r.State...), nil
		},
	} {
		estimator, question := traffic, request(0)
		change(&estimator, &question)
		assert.False(t, has(t, c, estimator, question), part)
	}
}

func TestAnswersExpire(t *testing.T) {
	path := filled(t, "c", 2)
	c := open(t, path, time.Hour)
	assert.True(t, has(t, c, traffic, request(0)))
	c.now = func() time.Time { return time.Now().Add(2 * time.Hour) }
	assert.False(t, has(t, c, traffic, request(0)))
	require.NoError(t, c.Store(traffic, request(0), answer(0)))
	require.NoError(t, c.flush(false))
	assert.True(t, has(t, c, traffic, request(0)))
	assert.False(t, has(t, c, traffic, request(1)))
	require.NoError(t, c.Close())
	requireAnswers(t, open(t, path, 0), 2)
}

func afterSQL(t *testing.T, data []byte, statements string) []byte {
	t.Helper()
	path := write(t, data)
	db, err := sql.Open("sqlite", path)
	require.NoError(t, err)
	_, err = db.Exec(statements)
	require.NoError(t, err)
	require.NoError(t, db.Close())
	return content(t, path)
}

func withChangedBound(good []byte) []byte {
	id := keyOf(traffic, request(5))
	stored := entry{id: id, answer: answer(5)}.record()
	before := append(id[:], stored[:upperAt]...)
	return bytes.ReplaceAll(good, before, append(id[:], make([]byte, upperAt)...))
}

func TestDamagedAndForeignFilesAreReportedAndLeftUntouched(t *testing.T) {
	good := content(t, filled(t, "c", 500))
	scribbled := bytes.Clone(good)
	copy(scribbled[3*4096:], bytes.Repeat([]byte{0xff}, 4096))
	for name, bad := range map[string]struct {
		data    []byte
		message string
	}{
		"text":          {[]byte("(define (domain d))"), "not a cache"},
		"foreign":       {afterSQL(t, nil, "PRAGMA journal_mode = wal; CREATE TABLE answers (x)"), "another program's database"},
		"newer":         {afterSQL(t, good, "PRAGMA user_version = 3"), "format version 3"},
		"no table":      {afterSQL(t, good, "DROP TABLE answers"), "damaged"},
		"short header":  {good[:50], "damaged"},
		"half":          {good[:len(good)/2], "damaged"},
		"short end":     {good[:len(good)-100], "damaged"},
		"scribbled":     {scribbled, "damaged"},
		"changed bound": {withChangedBound(good), "checksum"},
	} {
		path := write(t, bad.data)
		_, err := Open(path, Options{})
		assert.ErrorContains(t, err, bad.message, name)
		assert.ErrorContains(t, err, path, name)
		assert.True(t, bytes.Equal(bad.data, content(t, path)), name)
		files, err := os.ReadDir(filepath.Dir(path))
		require.NoError(t, err)
		assert.Len(t, files, 1, name)
	}
}

func TestDamageFoundLaterStopsAllWriting(t *testing.T) {
	path := filled(t, "c", 500)
	c := open(t, path, 0)
	damaged := afterSQL(t, withChangedBound(content(t, path)), "VACUUM")
	require.NoError(t, os.WriteFile(path, damaged, 0o600))
	_, _, err := c.Lookup(traffic, request(5))
	assert.ErrorContains(t, err, "damaged")
	assert.ErrorContains(t, c.Store(traffic, request(501), answer(0)), "damaged")
	assert.ErrorContains(t, c.Close(), "damaged")
	assert.True(t, bytes.Equal(damaged, content(t, path)))
}

func TestPathsThatCannotHoldACache(t *testing.T) {
	_, err := Open(t.TempDir(), Options{})
	assert.ErrorContains(t, err, "not a regular file")
	_, err = Open(filepath.Join(t.TempDir(), "missing", "c"), Options{})
	assert.ErrorIs(t, err, os.ErrNotExist)
}

func BenchmarkLookup(b *testing.B) {
	c := open(b, filled(b, "c", 20_000), 0)
	for i := 0; b.Loop(); i++ {
		if _, found, _ := c.Lookup(traffic, request(i%20_000)); !found {
			b.Fatal("an answer is missing")
		}
	}
}

func BenchmarkStore(b *testing.B) {
	c := open(b, filled(b, "c", 0), 0)
	for i := 0; b.Loop(); i++ {
		if err := c.Store(traffic, request(i), answer(i)); err != nil {
			b.Fatal(err)
		}
	}
}

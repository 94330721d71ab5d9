package results_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

var whole suite.Shard

func record(key string, second int64) *results.Record {
	return &results.Record{Version: results.Version, RunKey: key, Finished: time.Unix(second, 0).UTC()}
}

func write(t *testing.T, dir string, shard suite.Shard, records ...*results.Record) {
	log, err := results.OpenLog(dir, shard)
	require.NoError(t, err)
	for _, record := range records {
		require.NoError(t, log.Append(record))
	}
	require.NoError(t, log.Close())
}

func mainText(t *testing.T, dir string) string {
	text, err := os.ReadFile(filepath.Join(dir, "results.jsonl"))
	require.NoError(t, err)
	return string(text)
}

func TestATornLastLineLosesOnlyItself(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, whole, record("a", 1), record("b", 2))
	text := mainText(t, dir)
	for end := strings.Index(text, "\n") + 1; end <= len(text); end++ {
		require.NoError(t, os.WriteFile(filepath.Join(dir, "results.jsonl"), []byte(text[:end]), 0o644))
		write(t, dir, whole, record("c", 3))
		set, err := results.Load(dir)
		require.NoError(t, err)
		want := []string{"a", "c"}
		if end >= len(text)-1 {
			want = []string{"a", "b", "c"}
		}
		require.Equal(t, want, slices.Sorted(maps.Keys(set)), "cut at %d", end)
	}
}

func TestForeignOrDamagedFileIsReportedAndLeftAlone(t *testing.T) {
	for text, cause := range map[string]string{"{\"vers\n{\"torn": "line 1", "{\"version\": 2}\n": "version 2"} {
		dir := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(dir, "results.jsonl"), []byte(text), 0o644))
		_, err := results.OpenLog(dir, whole)
		require.ErrorContains(t, err, cause)
		assert.Equal(t, text, mainText(t, dir))
	}
}

func TestOneWriterPerFile(t *testing.T) {
	dir := t.TempDir()
	log, err := results.OpenLog(dir, whole)
	require.NoError(t, err)
	_, err = results.OpenLog(dir, whole)
	require.ErrorContains(t, err, "another sweep")
	write(t, dir, suite.Shard{Index: 1, Count: 2})
	require.NoError(t, log.Close())
}

func TestMergeCopiesEachNewerRecordOnce(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, whole, record("a", 1), record("b", 5))
	write(t, dir, suite.Shard{Index: 1, Count: 2}, record("a", 2), record("b", 3))
	write(t, dir, suite.Shard{Index: 2, Count: 2}, record("c", 4))
	for range 2 {
		log, err := results.OpenLog(dir, whole)
		require.NoError(t, err)
		set, err := results.Merge(dir, log)
		require.NoError(t, err)
		require.NoError(t, log.Close())
		assert.Equal(t, results.Set{"a": record("a", 2), "b": record("b", 5), "c": record("c", 4)}, set)
		assert.Equal(t, 4, strings.Count(mainText(t, dir), "\n"))
	}
}

func TestANewBuildRepeatsOurRunsButNoPeers(t *testing.T) {
	ours, peer := &suite.Algorithm{}, &suite.Algorithm{Peer: &suite.Peer{}}
	runs := []suite.Run{{Key: "ours", Algorithm: ours}, {Key: "peer", Algorithm: peer}, {Key: "unmade", Algorithm: peer}}
	old := &results.Record{Origin: results.Origin{Build: "old"}}
	set := results.Set{"ours": old, "peer": old}
	assert.Equal(t, runs[2:], set.Pending(runs, "old"))
	assert.Equal(t, []suite.Run{runs[0], runs[2]}, set.Pending(runs, "new"))
}

package cache

import (
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/moby/sys/mountinfo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func isOpenHere(t *testing.T, path string) bool {
	descriptors, err := filepath.Glob("/proc/self/fd/*")
	require.NoError(t, err)
	for _, descriptor := range descriptors {
		if target, _ := os.Readlink(descriptor); target == path {
			return true
		}
	}
	return false
}

// requireLockSurvives holds a write lock while something else uses the file.
func requireLockSurvives(t *testing.T, db *sql.DB, path string, meanwhile func()) {
	t.Helper()
	observer, err := os.Open(path)
	require.NoError(t, err)
	defer func() { _ = observer.Close() }()
	tx, err := db.Begin()
	require.NoError(t, err)
	require.True(t, hasLock(observer))
	meanwhile()
	require.True(t, hasLock(observer))
	require.NoError(t, tx.Rollback())
	require.False(t, hasLock(observer))
}

func TestASecondCacheOnAFileLeavesTheLocksOfTheFirst(t *testing.T) {
	path := filled(t, "c", 2)
	link := filepath.Join(t.TempDir(), "link")
	require.NoError(t, os.Symlink(path, link))
	first := open(t, path, 0)
	requireLockSurvives(t, first.file.db, path, func() {
		for _, name := range []string{path, link} {
			second := open(t, name, 0)
			requireAnswers(t, second, 2)
			require.NoError(t, second.Close())
		}
	})
	require.NoError(t, first.Close())
	assert.False(t, isOpenHere(t, path))
}

func TestARefusedDatabaseKeepsItsProgramsLocks(t *testing.T) {
	path := filepath.Join(t.TempDir(), "theirs.db")
	db, err := sql.Open("sqlite", "file:"+path+"?_txlock=immediate")
	require.NoError(t, err)
	_, err = db.Exec("CREATE TABLE orders (id)")
	require.NoError(t, err)
	requireLockSurvives(t, db, path, func() {
		_, err := Open(path, Options{})
		require.ErrorContains(t, err, "another program's database")
	})
	require.NoError(t, db.Close())
	filled(t, "c", 0)
	assert.False(t, isOpenHere(t, path), "the next cache closes what was left open")
}

func TestLocksThatHoldOnOneMachineCountAsNone(t *testing.T) {
	path := filled(t, "c", 2)
	var status unix.Stat_t
	require.NoError(t, unix.Stat(path, &status))
	t.Cleanup(func() { readMounts = mountinfo.GetMounts })
	for mount, lockless := range map[string]bool{
		"nfs host:/data rw,vers=3,hard,nolock,proto=tcp,local_lock=all": true,
		"nfs4 host:/data rw,vers=4.2,hard,local_lock=posix":             true,
		"lustre host@tcp:/data rw,localflock,lazystatfs":                true,
		"nfs host:/data rw,vers=3,hard,local_lock=flock":                false,
		"nfs4 host:/data rw,vers=4.2,hard,local_lock=none":              false,
		"lustre host@tcp:/data rw,flock,lazystatfs":                     false,
	} {
		table := "30 1 999:9 / /other rw - nfs host:/other rw,nolock\n" +
			fmt.Sprintf("31 1 %d:%d / /data rw shared:1 - %s\n", unix.Major(status.Dev), unix.Minor(status.Dev), mount)
		readMounts = func(filter mountinfo.FilterFunc) ([]*mountinfo.Info, error) {
			return mountinfo.GetMountsFromReader(strings.NewReader(table), filter)
		}
		warned := false
		c, err := Open(path, Options{Warn: func(string) { warned = true }})
		require.NoError(t, err)
		tx, err := c.file.db.Begin()
		require.NoError(t, err)
		_, err = os.Stat(path + ".lock")
		assert.Equal(t, []bool{lockless, lockless}, []bool{warned, err == nil}, mount)
		require.NoError(t, tx.Rollback())
		require.NoError(t, c.Close())
	}
}

package cache

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// obeyPermissions makes file modes bind this goroutine even as root. Its thread ends with the test.
func obeyPermissions(t *testing.T) {
	runtime.LockOSThread()
	header, sets := unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, [2]unix.CapUserData{}
	require.NoError(t, unix.Capset(&header, &sets[0]))
}

func openWithWarning(t *testing.T, path, warning string) *Cache {
	var heard string
	c, err := Open(path, Options{Warn: func(message string) { heard = message }})
	require.NoError(t, err)
	assert.Contains(t, heard, warning)
	return c
}

func TestAReadOnlyCacheIsRead(t *testing.T) {
	obeyPermissions(t)
	for _, modes := range [][2]os.FileMode{{0o400, 0o700}, {0o600, 0o500}} {
		path := write(t, content(t, released))
		require.NoError(t, os.Chmod(path, modes[0]))
		require.NoError(t, os.Chmod(filepath.Dir(path), modes[1]))
		c := openWithWarning(t, path, "read-only")
		requireReleased(t, c)
		answers, err := c.LookupGiven(delivery, firstDrive)
		require.NoError(t, err)
		assert.Empty(t, answers)
		require.NoError(t, c.Store(traffic, request(0), answer(0)))
		require.NoError(t, c.Forget(delivery, firstDrive))
		assert.False(t, has(t, c, delivery, firstDrive))
		require.NoError(t, c.Close())
		assert.Equal(t, content(t, released), content(t, path))
		require.NoError(t, os.Chmod(filepath.Dir(path), 0o700))
	}
}

// refuseLocks makes every file lock of this process fail, as on NFS with no lock daemon.
func refuseLocks(t *testing.T, errno unix.Errno) {
	const load, jumpIfEqual = unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, unix.BPF_JMP | unix.BPF_JEQ
	const callAt, secondArgumentAt = 0, 24
	filter := []unix.SockFilter{
		{Code: load, K: callAt},
		{Code: jumpIfEqual, K: unix.SYS_FCNTL, Jf: 4},
		{Code: load, K: secondArgumentAt},
		{Code: jumpIfEqual, K: unix.F_SETLK, Jt: 1},
		{Code: jumpIfEqual, K: unix.F_GETLK, Jf: 1},
		{Code: unix.BPF_RET, K: unix.SECCOMP_RET_ERRNO | uint32(errno)},
		{Code: unix.BPF_RET, K: unix.SECCOMP_RET_ALLOW},
	}
	runtime.LockOSThread()
	require.NoError(t, unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
	program := unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	if _, _, err := unix.Syscall(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, unix.SECCOMP_FILTER_FLAG_TSYNC, uintptr(unsafe.Pointer(&program))); err != 0 {
		t.Skip("this system has no seccomp filters: ", err)
	}
}

func TestAFileSystemWithoutLocks(t *testing.T) {
	const variable = "PLANDEM_TEST_LOCK_ERROR"
	errnos := map[string]unix.Errno{"ENOLCK": unix.ENOLCK, "ENOSYS": unix.ENOSYS}
	errno, inner := errnos[os.Getenv(variable)]
	if !inner { // a filter lasts for life, so each gets a process
		for name := range errnos {
			t.Setenv(variable, name)
			output, err := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$").CombinedOutput()
			require.NoError(t, err, string(output))
			if strings.Contains(string(output), "SKIP") {
				t.Skip(string(output))
			}
		}
		return
	}
	refuseLocks(t, errno)
	path := filled(t, "c", 8)
	c := openWithWarning(t, path, "has no file locks")
	requireAnswers(t, c, 8)
	require.NoError(t, c.Close())

	obeyPermissions(t)
	require.NoError(t, os.Chmod(path, 0o400))
	requireAnswers(t, open(t, path, 0), 8)
}

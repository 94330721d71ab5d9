//go:build unix

package cache

import (
	"errors"
	"os"
	"syscall"
)

// refusesLocks tries a lock on a byte that SQLite leaves alone. SQLite itself would
// take ENOLCK for another process's lock, and wait.
func refusesLocks(file *os.File) bool {
	err := syscall.FcntlFlock(file.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_RDLCK, Len: 1})
	if err == nil {
		_ = syscall.FcntlFlock(file.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_UNLCK, Len: 1})
	}
	return errors.Is(err, syscall.ENOLCK) || errors.Is(err, errors.ErrUnsupported)
}

//go:build unix

package cache

import (
	"errors"
	"os"
	"syscall"
)

// lacksLocks tries a lock on a byte that SQLite leaves alone. SQLite itself would
// take ENOLCK for another process's lock, and wait. Closing the file unlocks it.
func lacksLocks(file *os.File) bool {
	err := syscall.FcntlFlock(file.Fd(), syscall.F_SETLK, &syscall.Flock_t{Type: syscall.F_RDLCK, Len: 1})
	return errors.Is(err, syscall.ENOLCK) || errors.Is(err, errors.ErrUnsupported)
}

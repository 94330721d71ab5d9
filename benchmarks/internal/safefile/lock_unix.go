//go:build unix

package safefile

import (
	"errors"
	"os"
	"syscall"
)

// TryLock takes a lock that lasts until the file is closed, and reports false
// if another has it. A file system without locks lets everyone through.
func TryLock(file *os.File) bool {
	return !errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
